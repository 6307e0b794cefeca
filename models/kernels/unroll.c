#include "models/kernels/unroll.h"

#include "expint/base/machine.h"

/* Older ones are not worth a register. */
enum { MOST_SEARCHED = 192 };

static uint32_t key_of(const instruction *at) {
    return (uint32_t)at->shift + 61 * (uint32_t)at->plane +
           4099 * (uint32_t)(at->base + at->operands[0]);
}

/* An instruction that reads memory, or the same one from before. */
static int unroll_read(unrolling *u, instruction read) {
    const uint32_t key = key_of(&read);
    const size_t oldest = u->shared_count - xp_least(u->shared_count, MOST_SEARCHED);
    for (size_t i = u->shared_count; i-- > oldest;)
        if (u->shared[i].key == key &&
            memcmp(&u->bytecode.code[u->shared[i].value], &read, sizeof read) == 0)
            return u->shared[i].value;
    const int value = bytecode_append(u->workspace, &u->bytecode, read);
    *APPEND(u->workspace, u->shared, u->shared_count) = (shared_value){key, value};
    return value;
}

int unroll_number(unrolling *u, double value) {
    const size_t entry = bytecode_add_to_pool(u->workspace, &u->bytecode, value);
    return unroll_read(u, reading(OP_UNIFORM, BASE_POOL, entry, 0));
}

static int shuffle(unrolling *u, int low, int high, int lanes) {
    return low == u->zero && high == u->zero ? u->zero : unroll_read(u, aligning(low, high, lanes));
}

static int load_block(unrolling *u, instruction from, int first) {
    if (first < 0 || first >= u->size)
        return u->zero;
    if (u->state && from.base == BASE_STATE)
        return u->state[from.plane * u->blocks + first / u->lanes];
    from.shift = first;
    return unroll_read(u, from);
}

/* The entries from `first` on, out of the two blocks that hold them. With four lanes, a shuffle by
 * one works within each half, so an odd start lies between the two even ones beside it. */
static int load(unrolling *u, instruction from, int first) {
    const int beyond = (first % u->lanes + u->lanes) % u->lanes;
    if (beyond == 0)
        return load_block(u, from, first);
    const bool in_halves = u->lanes == 4 && beyond % 2 == 1;
    const int lanes = in_halves ? 1 : beyond, low = load(u, from, first - lanes);
    return shuffle(u, low, load(u, from, first - lanes + (in_halves ? 2 : u->lanes)), lanes);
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
        bytecode_add_to_pool(w, &u.bytecode, p->pool[i]);
    u.zero = unroll_number(&u, 0);
    u.mask = unroll_read(&u, reading(OP_STREAM, BASE_POOL, 0, (int)u.bytecode.pool_count));
    for (int lane = 0; lane < lanes; lane++)
        bytecode_add_to_pool(w, &u.bytecode, lane < u.size % lanes ? with_bits(UINT64_MAX) : 0);
    return u;
}

static void store(unrolling *u, instruction to, int block) {
    const int first = block * u->lanes;
    if (first + u->lanes > u->size)
        to.operands[0] =
            bytecode_put(u->workspace, &u->bytecode, OP_AND, to.operands[0], u->mask, NO_VALUE);
    to.shift += first;
    if (u->out)
        u->out[to.plane * u->blocks + block] = to.operands[0];
    else
        bytecode_append(u->workspace, &u->bytecode, to);
}

void unroll_block(unrolling *u, int block) {
    const bytecode *p = u->original;
    int *values = SCRATCH(u->workspace, int, p->count);
    for (size_t i = 0; i < p->count; i++) {
        instruction next = p->code[i];
        for (int j = 0; j < 3; j++)
            next.operands[j] = next.operands[j] == NO_VALUE ? NO_VALUE : values[next.operands[j]];
        if (next.op == OP_STORE)
            store(u, next, block);
        else if (next.op == OP_STREAM)
            values[i] = load(u, next, block * u->lanes + next.shift);
        else if (next.op == OP_UNIFORM)
            values[i] = unroll_read(u, next);
        else
            values[i] = bytecode_append(u->workspace, &u->bytecode, next);
    }
}
