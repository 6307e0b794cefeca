/* One pass gives out the registers. Where none is free, the value that is needed last gives way
 * (Belady's rule). */
#include "models/kernels/native.h"

#include "expint/base/machine.h"

#include <limits.h>
#include <string.h>
#include <sys/mman.h>

enum { MOST_REGISTERS = 32, NEVER = INT_MAX, MOST_FRAME_BYTES = 1 << 16 };

/* A value already in memory needs no store, so it gives way as if needed this much later. */
enum { STORE_COST = 8 };

typedef struct {
    operand home;    /* in memory, if it has one */
    int in_register; /* or NO_VALUE */
    int next_use;
    int use_after[3]; /* the next use of each of its operands */
} value_state;

typedef struct {
    const assembler *target;
    machine_code code;
    function_frame frame;
    value_state *values;
    int held[MOST_REGISTERS]; /* the value in each */
    /* A bit for each register: those that hold a value, and the operands of the instruction in
     * hand. */
    uint32_t occupied, locked;
    const pitches *pitch;
    int32_t *idle_slots;
    size_t idle_count;
    bool has_failed;
} assembly;

static operand in_memory(assembly *a, const instruction *at) {
    function_frame *frame = &a->frame;
    size_t which = 0;
    while (which < frame->pointers && frame->base_of[which] != at->base)
        which++;
    frame->base_of[which] = at->base;
    frame->pointers += which == frame->pointers;
    frame->moving |= at->base == BASE_POOL ? 0 : 1U << which;
    const bool is_scalar = at->op == OP_UNIFORM;
    const double bytes =
        8 * ((double)at->plane * (is_scalar ? 1 : (double)a->pitch->of[at->base]) + at->shift);
    a->has_failed = a->has_failed || bytes > INT32_MAX;
    return (operand){a->has_failed ? 0 : (int32_t)bytes, (int16_t)which, true, is_scalar};
}

static void evict(assembly *a, int r) {
    value_state *v = &a->values[a->held[r]];
    if (!v->home.is_memory) {
        int32_t *top = &a->frame.stack_bytes;
        const int32_t slot = a->idle_count > 0 ? a->idle_slots[--a->idle_count] : *top;
        *top += slot == *top ? 8 * a->code.lanes : 0;
        v->home = (operand){slot, STACK_POINTER, .is_memory = true};
        a->target->store(&a->code, r, v->home);
    }
    v->in_register = NO_VALUE;
    a->occupied &= ~(UINT32_C(1) << r);
}

static int free_register(assembly *a) {
    int choice = __builtin_ctzll(~(uint64_t)a->occupied);
    if (choice < a->target->registers) {
        a->frame.registers = choice < a->frame.registers ? a->frame.registers : choice + 1;
        return choice;
    }
    long farthest = -1;
    for (int r = 0; r < a->target->registers; r++) {
        if (a->locked >> r & 1)
            continue;
        const value_state *v = &a->values[a->held[r]];
        const long distance = v->next_use + (v->home.is_memory ? (long)STORE_COST : 0);
        if (distance > farthest) {
            farthest = distance;
            choice = r;
        }
    }
    evict(a, choice);
    return choice;
}

static void hold(assembly *a, int r, int value) {
    a->held[r] = value;
    a->occupied |= UINT32_C(1) << r;
    a->values[value].in_register = r;
}

/* It stays there for the instruction in hand. */
static int in_register(assembly *a, int value) {
    int r = a->values[value].in_register;
    if (r == NO_VALUE) {
        r = free_register(a);
        hold(a, r, value);
        a->target->load(&a->code, r, a->values[value].home);
    }
    a->locked |= UINT32_C(1) << r;
    return r;
}

static bool is_loaded(const assembly *a, int value) {
    return a->values[value].in_register != NO_VALUE;
}

static bool dies(const assembly *a, int value) {
    return a->values[value].next_use == NEVER;
}

/* A value that is read once need not pass through a register. */
static operand anywhere(assembly *a, int value) {
    const operand home = a->values[value].home;
    if (!is_loaded(a, value) &&
        (home.is_scalar ? a->target->reads_scalars : a->target->reads_vectors && dies(a, value)))
        return home;
    return vector_register(in_register(a, value));
}

static void release_dead(assembly *a, const instruction *at) {
    for (int j = 0; j < 3 && at->operands[j] != NO_VALUE; j++) {
        value_state *v = &a->values[at->operands[j]];
        if (v->next_use != NEVER)
            continue;
        if (v->in_register != NO_VALUE) {
            a->locked &= ~(UINT32_C(1) << v->in_register);
            a->occupied &= ~(UINT32_C(1) << v->in_register);
        }
        if (v->home.is_memory && v->home.number == STACK_POINTER)
            a->idle_slots[a->idle_count++] = v->home.offset;
        v->in_register = NO_VALUE;
        v->home.is_memory = false;
    }
}

/* The register of an operand that dies here will do. A spill must not take a slot that this very
 * instruction still reads, so slots are freed only after the choice. */
static int target_for(assembly *a, const instruction *at) {
    for (int j = 0; j < 3 && at->operands[j] != NO_VALUE; j++)
        if (dies(a, at->operands[j]) && is_loaded(a, at->operands[j]))
            return a->values[at->operands[j]].in_register;
    return free_register(a);
}

/* sum +- left right. The instruction overwrites the sum or the left factor, so it takes one that
 * dies here, or else a copy of the sum. Only its last operand may lie in memory. */
static int put_fused(assembly *a, const instruction *at) {
    int left = at->operands[0], right = at->operands[1];
    const int sum = at->operands[2];
    const bool swaps = dies(a, sum) ? !is_loaded(a, left) : !dies(a, left);
    if (swaps) {
        left = right;
        right = at->operands[0];
    }
    const int first = in_register(a, left);
    if (!dies(a, sum) && dies(a, left) && a->target->fuse_into_factor) {
        const int second = in_register(a, right);
        a->target->fuse_into_factor(&a->code, at->op, first, second, anywhere(a, sum));
        return first;
    }
    int target = in_register(a, sum);
    const operand last = anywhere(a, right);
    if (!dies(a, sum)) {
        const operand original = vector_register(target);
        target = free_register(a);
        a->target->load(&a->code, target, original);
    }
    a->target->operate(&a->code, at->op, target, first, last);
    return target;
}

/* Not the larger of two: where one is NaN, that gives the second. */
static bool commutes(operation op) {
    return op == OP_ADD || op == OP_MULTIPLY || op == OP_AND;
}

static int put_binary(assembly *a, const instruction *at) {
    const bool swaps = commutes(at->op) && !is_loaded(a, at->operands[0]);
    const int first = in_register(a, at->operands[swaps]);
    const operand last = anywhere(a, at->operands[!swaps]);
    const int target = target_for(a, at);
    a->target->operate(&a->code, at->op, target, first, last);
    return target;
}

static int put_in_registers(assembly *a, const instruction *at) {
    const int first = in_register(a, at->operands[0]),
              second = at->op == OP_ALIGN ? in_register(a, at->operands[1]) : first,
              target = target_for(a, at);
    if (at->op == OP_ALIGN)
        a->target->align(&a->code, target, first, second, at->shift);
    else
        a->target->operate(&a->code, OP_SQRT, target, 0, vector_register(first));
    return target;
}

static int put_instruction(assembly *a, const instruction *at) {
    switch (at->op) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_LARGER:
    case OP_AND:
        return put_binary(a, at);
    case OP_ADD_PRODUCT:
    case OP_SUB_PRODUCT:
        return put_fused(a, at);
    case OP_SQRT:
    case OP_ALIGN:
        return put_in_registers(a, at);
    case OP_STORE: {
        const int from = in_register(a, at->operands[0]);
        a->target->store(&a->code, from, in_memory(a, at));
        return NO_VALUE;
    }
    default:
        a->has_failed = true;
        return NO_VALUE;
    }
}

static void find_uses(assembly *a, const bytecode *p) {
    for (size_t i = 0; i < p->count; i++)
        a->values[i] = (value_state){.in_register = NO_VALUE, .next_use = NEVER};
    for (size_t i = p->count; i-- > 0;) {
        const int *operands = p->code[i].operands;
        for (int j = 0; j < 3 && operands[j] != NO_VALUE; j++)
            a->values[i].use_after[j] = a->values[operands[j]].next_use;
        for (int j = 0; j < 3 && operands[j] != NO_VALUE; j++)
            a->values[operands[j]].next_use = (int)i;
    }
}

static void put_body(assembly *a, const bytecode *p) {
    find_uses(a, p);
    for (int i = 0; i < (int)p->count && !a->has_failed; i++) {
        const instruction *at = &p->code[i];
        if (is_reading(at)) {
            if (!dies(a, i))
                a->values[i].home = in_memory(a, at);
            continue;
        }
        a->locked = 0;
        for (int j = 0; j < 3 && at->operands[j] != NO_VALUE; j++) {
            a->values[at->operands[j]].next_use = a->values[i].use_after[j];
            if (is_loaded(a, at->operands[j]))
                in_register(a, at->operands[j]);
        }
        const int target = put_instruction(a, at);
        release_dead(a, at);
        if (target != NO_VALUE && !dies(a, i))
            hold(a, target, i);
    }
}

typedef struct {
    void *start;
    size_t bytes;
} mapping;

static void unmap(void *block) {
    const mapping *m = block;
    if (m->start)
        munmap(m->start, m->bytes);
}

/* The memory is never writable and executable at once. */
static bool map_code(mapping *m, const unsigned char *bytes, size_t count) {
    char *start = mmap(NULL, count, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (start == MAP_FAILED)
        return false;
    *m = (mapping){memcpy(start, bytes, count), count};
    __builtin___clear_cache(start, start + count);
    return mprotect(start, count, PROT_READ | PROT_EXEC) == 0;
}

bool native_is_allowed(void) {
    static _Atomic int verdict;
    if (verdict == 0) {
        mapping trial = {NULL, 0};
        verdict = map_code(&trial, &(unsigned char){0}, 1) ? 1 : -1;
        unmap(&trial);
    }
    return verdict > 0;
}

const assembler *native_assembler(void) {
#if defined(__aarch64__) && defined(__AARCH64EL__)
    return &NEON_ASSEMBLER;
#else
    const xp_instruction_set set = xp_instructions();
    return set == XP_AVX512 ? &AVX512_ASSEMBLER : set == XP_AVX2 ? &AVX2_ASSEMBLER : NULL;
#endif
}

machine_code native_assemble(workspace *w, const assembler *target, const bytecode *p,
                             pitches pitch, const double *pool, bool loops) {
    const size_t usual_bytes = 6 * p->count;
    assembly a = {
        .target = target,
        .code = {w, target->lanes, SCRATCH(w, unsigned char, usual_bytes), 0, usual_bytes},
        .frame = {.base_of = {0, 1, 2, 3}, .pointers = PASSED_POINTERS, .pool = pool},
        .values = SCRATCH(w, value_state, p->count),
        .pitch = &pitch,
        .idle_slots = SCRATCH(w, int32_t, p->count)};
    machine_code whole = {.workspace = w, .lanes = target->lanes};
    put_body(&a, p);
    if (a.has_failed || a.frame.stack_bytes > MOST_FRAME_BYTES ||
        a.code.count > target->longest_loop)
        return whole;
    a.frame.moving = loops ? a.frame.moving : 0;
    target->enter(&whole, &a.frame);
    const size_t body = whole.count;
    memcpy(code_extend(&whole, a.code.count), a.code.bytes, a.code.count);
    target->leave(&whole, &a.frame, body);
    return whole;
}

native_code native_install(machine_code code) {
    native_code function = NULL;
    mapping *m = code.count > 0 ? workspace_keep_with(code.workspace, sizeof *m, unmap) : NULL;
    if (m && map_code(m, code.bytes, code.count))
        memcpy(&function, &m->start, sizeof function);
    return function;
}
