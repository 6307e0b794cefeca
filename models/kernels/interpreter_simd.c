#include "expint/base/simd.h"
#include "models/kernels/interpreter.h"

#define EACH_VECTOR(result)                                                                        \
    for (size_t i = 0; i < count; i += LANES)                                                      \
        vec_store(out + i, result);                                                                \
    return
#define AT(array) vec_load((array) + i)

XP_INLINE void take_step(operation op, size_t count, const double *a, const double *b,
                         const double *c, double *out) {
    switch (op) {
    case OP_ADD:
        EACH_VECTOR(AT(a) + AT(b));
    case OP_SUBTRACT:
        EACH_VECTOR(AT(a) - AT(b));
    case OP_MULTIPLY:
        EACH_VECTOR(AT(a) * AT(b));
    case OP_DIVIDE:
        EACH_VECTOR(AT(a) / AT(b));
    case OP_ADD_PRODUCT:
        EACH_VECTOR(vec_add_product(AT(c), AT(a), AT(b)));
    case OP_SUB_PRODUCT:
        EACH_VECTOR(vec_sub_product(AT(c), AT(a), AT(b)));
    case OP_SQRT:
        EACH_VECTOR(vec_sqrt(AT(a)));
    case OP_AND:
        EACH_VECTOR((vec)((vec_bits)AT(a) & (vec_bits)AT(b)));
    case OP_STORE:
        EACH_VECTOR(AT(a));
    default:
        /* A function of y or z keeps its arguments along a row. A zero may differ in its sign. */
        for (size_t i = 0; i < count;) {
            const double x = a[i], y = b[i], value = operation_apply(op, x, y);
            do
                out[i++] = value;
            while (i < count && a[i] == x && b[i] == y && x != 0 && y != 0);
        }
    }
}

static void run(const interpreted *code, const double *pool, const double *const *bases,
                size_t count) {
    _Alignas(64) double slots[SLOT_DOUBLES];
    const size_t block = xp_least(code->block, count);
    for (size_t slot = 0; slot < code->uniform_count; slot++) {
        int64_t bits = 0; /* it may be a mask, which arithmetic could change */
        memcpy(&bits, pool + code->uniforms[slot], sizeof bits);
        for (size_t i = 0; i < block; i += LANES)
            vec_store(slots + slot * code->block + i, (vec)(bits | (vec_bits){0}));
    }
    double *at[BASES + 1];
    at[BASE_SLOTS] = slots;
    for (size_t first = 0; first < count; first += block) {
        for (unsigned left = code->bases; left != 0; left &= left - 1)
            at[__builtin_ctz(left)] = (double *)bases[__builtin_ctz(left)] + first;
        for (const interpreted_step *s = code->steps; s < code->steps + code->count; s++)
            take_step(s->op, xp_least(block, count - first), at[s->in[0].base] + s->in[0].offset,
                      at[s->in[1].base] + s->in[1].offset, at[s->in[2].base] + s->in[2].offset,
                      at[s->out.base] + s->out.offset);
    }
}

const interpreter_kernels XP_VARIANT(interpreter_kernels) = {run};
