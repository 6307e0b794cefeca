#include "models/kernels/program.h"

#include <string.h>

typedef struct {
    workshop *workshop;
    program program;
    int size, lanes;
    int *shared; /* the loads and shuffles so far */
    size_t shared_count;
    int zero;
} unrolling;

static int put_shared(unrolling *u, instruction next) {
    for (size_t i = u->shared_count; i-- > 0;)
        if (memcmp(&u->program.code[u->shared[i]], &next, sizeof next) == 0)
            return u->shared[i];
    const int value = program_append(u->workshop, &u->program, next);
    return *APPEND(u->workshop, u->shared, u->shared_count) = value;
}

static int put_in_pool(unrolling *u, double value) {
    *APPEND(u->workshop, u->program.pool, u->program.pool_count) = value;
    return (int)u->program.pool_count - 1;
}

static int shuffle(unrolling *u, int low, int high, int lanes) {
    return low == u->zero && high == u->zero
               ? u->zero
               : put_shared(u, (instruction){OP_ALIGN, {low, high, NO_VALUE}, 0, 0, lanes});
}

/* With four lanes, a shuffle by one works within each half, on the result of one by two. */
static int load(unrolling *u, instruction from, int first) {
    const int beyond = (first % u->lanes + u->lanes) % u->lanes;
    if (beyond == 0) {
        from.shift = first;
        return first < 0 || first >= u->size ? u->zero : put_shared(u, from);
    }
    const bool in_halves = u->lanes == 4 && beyond % 2 == 1;
    const int start = first - (in_halves ? 1 : beyond), low = load(u, from, start);
    return shuffle(u, low, load(u, from, start + (in_halves ? 2 : u->lanes)),
                   in_halves ? 1 : beyond);
}

static int mask_of_last(unrolling *u) {
    const int first = (int)u->program.pool_count;
    for (int lane = 0; lane < u->lanes; lane++)
        put_in_pool(u, lane < u->size % u->lanes ? with_bits(UINT64_MAX) : 0);
    return put_shared(
        u, (instruction){OP_STREAM, {NO_VALUE, NO_VALUE, NO_VALUE}, BASE_POOL, 0, first});
}

program program_unroll(workshop *w, const program *p, size_t size, int lanes) {
    unrolling u = {w, *p, (int)size, lanes, NULL, 0, 0};
    u.program.count = u.program.pool_count = 0;
    u.program.reach = 0;
    for (size_t i = 0; i < p->pool_count; i++)
        put_in_pool(&u, p->pool[i]);
    u.zero = put_shared(
        &u, (instruction){
                OP_UNIFORM, {NO_VALUE, NO_VALUE, NO_VALUE}, BASE_POOL, put_in_pool(&u, 0), 0});
    const int mask = mask_of_last(&u);
    int *values = SCRATCH(w, int, p->count);
    for (int first = 0; first < u.size; first += lanes) {
        for (size_t i = 0; i < p->count; i++) {
            instruction next = p->code[i];
            for (int j = 0; j < 3; j++)
                next.operands[j] =
                    next.operands[j] == NO_VALUE ? NO_VALUE : values[next.operands[j]];
            if (next.op == OP_STORE && first + lanes > u.size)
                next.operands[0] = program_append(
                    w, &u.program,
                    (instruction){OP_AND, {next.operands[0], mask, NO_VALUE}, 0, 0, 0});
            next.shift += next.op == OP_STORE ? first : 0;
            values[i] = next.op == OP_STREAM    ? load(&u, next, first + next.shift)
                        : next.op == OP_UNIFORM ? put_shared(&u, next)
                                                : program_append(w, &u.program, next);
        }
    }
    return u.program;
}
