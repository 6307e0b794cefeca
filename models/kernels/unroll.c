#include "models/kernels/unroll.h"

/* Older ones are not worth a register. */
enum { MOST_SEARCHED = 192 };

int unroll_read(unrolling *u, instruction read) {
    for (size_t i = u->shared_count; i-- > 0 && u->shared_count - i <= MOST_SEARCHED;)
        if (memcmp(&u->bytecode.code[u->shared[i]], &read, sizeof read) == 0)
            return u->shared[i];
    const int value = bytecode_append(u->workspace, &u->bytecode, read);
    return *APPEND(u->workspace, u->shared, u->shared_count) = value;
}

static size_t put_in_pool(unrolling *u, double value) {
    *APPEND(u->workspace, u->bytecode.pool, u->bytecode.pool_count) = value;
    return u->bytecode.pool_count - 1;
}

int unroll_number(unrolling *u, double value) {
    return unroll_read(u, reading(OP_UNIFORM, BASE_POOL, put_in_pool(u, value), 0));
}

static int shuffle(unrolling *u, int low, int high, int lanes) {
    return low == u->zero && high == u->zero
               ? u->zero
               : unroll_read(u, (instruction){OP_ALIGN, {low, high, NO_VALUE}, 0, 0, lanes});
}

/* With four lanes, a shuffle by one works within each half, on the result of one by two. */
static int load(unrolling *u, instruction from, int first) {
    const int beyond = (first % u->lanes + u->lanes) % u->lanes;
    if (beyond == 0) {
        from.shift = first;
        return first < 0 || first >= u->size ? u->zero
               : u->state && from.base == BASE_STATE
                   ? u->state[from.plane * u->blocks + first / u->lanes]
                   : unroll_read(u, from);
    }
    const bool in_halves = u->lanes == 4 && beyond % 2 == 1;
    const int start = first - (in_halves ? 1 : beyond), low = load(u, from, start);
    return shuffle(u, low, load(u, from, start + (in_halves ? 2 : u->lanes)),
                   in_halves ? 1 : beyond);
}

unrolling unroll_start(workspace *w, const bytecode *p, size_t size, int lanes) {
    unrolling u = {.workspace = w,
                   .original = p,
                   .bytecode = *p,
                   .size = (int)size,
                   .lanes = lanes,
                   .blocks = ((int)size + lanes - 1) / lanes};
    u.bytecode.count = u.bytecode.pool_count = 0;
    u.bytecode.reach = 0;
    for (size_t i = 0; i < p->pool_count; i++)
        put_in_pool(&u, p->pool[i]);
    u.zero = unroll_number(&u, 0);
    u.mask = unroll_read(&u, reading(OP_STREAM, BASE_POOL, 0, (int)u.bytecode.pool_count));
    for (int lane = 0; lane < lanes; lane++)
        put_in_pool(&u, lane < u.size % lanes ? with_bits(UINT64_MAX) : 0);
    return u;
}

void unroll_block(unrolling *u, int block) {
    const bytecode *p = u->original;
    const int first = block * u->lanes;
    int *values = SCRATCH(u->workspace, int, p->count);
    for (size_t i = 0; i < p->count; i++) {
        instruction next = p->code[i];
        for (int j = 0; j < 3; j++)
            next.operands[j] = next.operands[j] == NO_VALUE ? NO_VALUE : values[next.operands[j]];
        if (next.op == OP_STORE && first + u->lanes > u->size)
            next.operands[0] = bytecode_put(u->workspace, &u->bytecode, OP_AND, next.operands[0],
                                            u->mask, NO_VALUE);
        next.shift += next.op == OP_STORE ? first : 0;
        if (next.op == OP_STORE && u->out)
            u->out[next.plane * u->blocks + block] = next.operands[0];
        else
            values[i] = next.op == OP_STREAM    ? load(u, next, first + next.shift)
                        : next.op == OP_UNIFORM ? unroll_read(u, next)
                                                : bytecode_append(u->workspace, &u->bytecode, next);
    }
}
