/* One loop, which the compiler specialises for each kind of weight, task and number of inputs. */
#include "expint/algebra/sums.h"
#include "expint/base/simd.h"

/* Sums of more inputs share a kernel that does not unroll them. */
enum { UNROLLED = 7 };

typedef struct {
    xp_weight_kind kind;
    xp_sum_task task;
    bool is_complex;
    int count; /* 0: as the sum says */
} traits;

typedef struct {
    vec rtol, atol, largest, sum;
    const double *factors;
} running_norm;

XP_INLINE cvec load_entry(bool is_complex, const double *state, size_t at, size_t at_imag) {
    return (cvec){vec_load(state + at), is_complex ? vec_load(state + at_imag) : vec_all(0)};
}

XP_INLINE void store_entry(bool is_complex, double *state, size_t at, size_t at_imag, cvec value) {
    vec_store(state + at, value.re);
    if (is_complex)
        vec_store(state + at_imag, value.im);
}

XP_INLINE running_norm start_norm(const xp_space *space) {
    return (running_norm){
        vec_all(space->rtol), vec_all(space->atol), {0}, {0}, space->atol_factors};
}

/* Where a square overflows or underflows, the sum of the parts stands in for the modulus. */
XP_INLINE vec larger_modulus(cvec before, cvec after) {
    const vec squared = vec_max(cvec_squared(before), cvec_squared(after));
    return vec_choose((squared > 0) & (squared < INFINITY), vec_sqrt(squared),
                      vec_abs(after.re) + vec_abs(after.im));
}

XP_INLINE void add_to_norm(running_norm *norm, bool is_complex, size_t at, cvec before, cvec after,
                           cvec error) {
    const vec size =
        is_complex ? larger_modulus(before, after) : vec_max(vec_abs(before.re), vec_abs(after.re));
    const vec atol = norm->factors ? norm->atol * vec_load(norm->factors + at) : norm->atol;
    const cvec ratio = cvec_scale(1 / vec_add_product(atol, norm->rtol, size), error);
    const vec squared = is_complex ? cvec_squared(ratio) : ratio.re * ratio.re;
    norm->largest = vec_max(norm->largest, squared);
    /* An infinite state would scale its own error to zero; size * 0 makes it NaN instead. */
    norm->sum += vec_add_product(squared, size, vec_all(0));
}

XP_INLINE xp_norm finish_norm(const running_norm *norm) {
    return (xp_norm){vec_largest(norm->largest), vec_total(norm->sum)};
}

XP_INLINE cvec add_weighted(traits is, cvec sum, const double *weights, size_t index, double h,
                            cvec value) {
    if (is.kind == XP_PER_COMPLEX_ENTRY)
        return cvec_add_product(sum, cvec_load(weights + 2 * index * XP_BLOCK, XP_BLOCK), value);
    return cvec_add_scaled(sum,
                           is.kind == XP_PER_ENTRY ? vec_load(weights + index * XP_BLOCK)
                                                   : vec_all(h * weights[index]),
                           value);
}

XP_INLINE xp_norm sum_entries(traits is, const xp_sum *sum, const double *restrict weights,
                              const double *diagonal, size_t first, size_t entries) {
    const xp_space *space = sum->space;
    const size_t stride = space->shape.stride, block_size = sum->block_size;
    const size_t count = (size_t)(is.count > 0 ? is.count : sum->count);
    const bool per_entry = is.kind == XP_PER_ENTRY || is.kind == XP_PER_COMPLEX_ENTRY;
    const double h = space->h;
    double *const out = space->vectors[sum->out];
    const double *const start = space->vectors[sum->inputs[0]];
    const double *const stage = space->vectors[sum->stage];
    running_norm norm = start_norm(space);
    for (size_t i = 0; i < entries; i += LANES) {
        /* Hiding these stops the compiler from keeping a pointer for each part of each input, which
         * takes longer to set up than a few dozen entries take to sum. */
        size_t at = first + i, at_imag = at + stride;
        __asm__("" : "+r"(at), "+r"(at_imag));
        const double *here =
            per_entry ? weights + i / XP_BLOCK * block_size + i % XP_BLOCK : weights;
        const cvec before = load_entry(is.is_complex, start, at, at_imag);
        cvec error = {{0}, {0}};
        cvec total = per_entry ? add_weighted(is, error, here, 0, h, before) : before;
#pragma GCC unroll 8
        for (size_t j = 1; j < count; j++) {
            double *input = space->vectors[sum->inputs[j]];
            cvec value = load_entry(is.is_complex, input, at, at_imag);
            if (is.kind == XP_SCALAR_COMPLETING && j == count - 1) {
                value = cvec_add_scaled(value, vec_load(diagonal + i),
                                        load_entry(is.is_complex, stage, at, at_imag));
                store_entry(is.is_complex, input, at, at_imag, value);
            }
            total = add_weighted(is, total, here, j, h, value);
            if (is.task != XP_COMBINE)
                error = add_weighted(is, error, here, count + j - 1, h, value);
        }
        if (is.task == XP_NORM)
            total = load_entry(is.is_complex, out, at, at_imag);
        else
            store_entry(is.is_complex, out, at, at_imag, total);
        if (is.task != XP_COMBINE)
            add_to_norm(&norm, is.is_complex, at, before, total, error);
    }
    return is.task == XP_COMBINE ? (xp_norm){0, 0} : finish_norm(&norm);
}

/* clang-format off */
#define KERNEL_NAME(kind, task, is_complex, count) sum_##kind##_##task##_##is_complex##_##count
#define DEFINE_KERNEL(kind, task, is_complex, count)                                               \
    static xp_norm KERNEL_NAME(kind, task, is_complex, count)(                                     \
        const xp_sum *sum, const double *weights, const double *diagonal, size_t first, size_t n) {\
        return sum_entries((traits){kind, task, is_complex, count}, sum, weights, diagonal, first, \
                           n);                                                                     \
    }
#define LIST_KERNEL(kind, task, is_complex, count)                                                 \
    [kind][task][is_complex][count] = KERNEL_NAME(kind, task, is_complex, count),
#define EACH_COUNT(DO, ...)                                                                        \
    DO(__VA_ARGS__, 0) DO(__VA_ARGS__, 2) DO(__VA_ARGS__, 3) DO(__VA_ARGS__, 4)                    \
    DO(__VA_ARGS__, 5) DO(__VA_ARGS__, 6) DO(__VA_ARGS__, 7)
#define EACH_TASK(DO, kind, is_complex)                                                            \
    EACH_COUNT(DO, kind, XP_COMBINE, is_complex)                                                   \
    EACH_COUNT(DO, kind, XP_COMBINE_AND_NORM, is_complex)                                          \
    EACH_COUNT(DO, kind, XP_NORM, is_complex)
#define EACH_KERNEL(DO)                                                                            \
    EACH_TASK(DO, XP_PER_ENTRY, 0) EACH_TASK(DO, XP_PER_ENTRY, 1)                                  \
    EACH_TASK(DO, XP_PER_COMPLEX_ENTRY, 1)                                                         \
    EACH_TASK(DO, XP_SCALAR, 0) EACH_TASK(DO, XP_SCALAR, 1)                                        \
    EACH_TASK(DO, XP_SCALAR_COMPLETING, 0) EACH_TASK(DO, XP_SCALAR_COMPLETING, 1)

EACH_KERNEL(DEFINE_KERNEL)

static const xp_sum_kernel KERNELS[XP_WEIGHT_KINDS][XP_SUM_TASKS][2][UNROLLED + 1] = {
    EACH_KERNEL(LIST_KERNEL)
};
/* clang-format on */

static xp_sum_kernel pick(xp_weight_kind kind, xp_sum_task task, bool is_complex, int count) {
    return KERNELS[kind][task][is_complex][count >= 2 && count <= UNROLLED ? count : 0];
}

XP_INLINE xp_norm norm_of(bool is_complex, const xp_space *space, const double *before,
                          const double *after, const double *error) {
    const size_t stride = space->shape.stride;
    running_norm norm = start_norm(space);
    for (size_t plane = 0; plane < space->shape.length; plane += is_complex ? 2 * stride : stride)
        for (size_t at = plane; at < plane + stride; at += LANES)
            add_to_norm(&norm, is_complex, at, load_entry(is_complex, before, at, at + stride),
                        load_entry(is_complex, after, at, at + stride),
                        load_entry(is_complex, error, at, at + stride));
    return finish_norm(&norm);
}

static xp_norm norm(const xp_space *space, const double *before, const double *after,
                    const double *error) {
    return space->shape.is_complex ? norm_of(true, space, before, after, error)
                                   : norm_of(false, space, before, after, error);
}

static void blend(size_t count, double a, const double *x, double b, const double *y, double *out) {
    for (size_t i = 0; i < count; i += LANES)
        vec_store(out + i, vec_add_product(b == 0 ? vec_all(0) : b * vec_load(y + i), vec_all(a),
                                           vec_load(x + i)));
}

const xp_sum_kernels XP_VARIANT(xp_sums) = {pick, norm, blend};
