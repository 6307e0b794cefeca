/* One pass gives out the registers. Where none is free, the value that is needed last gives way
 * (Belady's rule). */
#include "models/kernels/native.h"

#include "models/kernels/x86.h"

#include <limits.h>
#include <string.h>
#include <sys/mman.h>

enum { MOST_REGISTERS = 32, NEVER = INT_MAX, MOST_FRAME_BYTES = 1 << 16 };

/* A value already in memory needs no store, so it gives way as if needed this much later. */
enum { STORE_COST = 8 };

/* The first four are arguments, as are R8, the list of bases, and R9, the count. */
enum { PASSED = 4 };
static const x86_register POINTERS[BASES + 1] = {RDI, RSI, RDX, RCX, RAX, R10,
                                                 R11, RBX, R12, R13, R14};

typedef struct {
    x86_operand home; /* in memory, if it has one */
    int in_register;  /* or NO_VALUE */
    int next_use;
    int use_after[3]; /* the next use of each of its operands */
} value_state;

typedef struct {
    x86_code code;
    value_state *values;
    int held[MOST_REGISTERS], registers; /* the value in each, or NO_VALUE */
    uint32_t locked;                     /* the operands of the instruction in hand */
    int base_of[BASES + 1];              /* for each pointer */
    size_t base_count;
    unsigned used; /* a bit for each pointer */
    int32_t frame_bytes, *idle_slots;
    size_t idle_count;
    bool has_failed;
} assembly;

static x86_operand in_memory(assembly *a, const instruction *at, pitches pitch) {
    size_t which = 0;
    while (which < a->base_count && a->base_of[which] != at->base)
        which++;
    a->base_of[which] = at->base;
    a->base_count += which == a->base_count;
    a->used |= 1U << which;
    const bool is_scalar = at->op == OP_UNIFORM;
    const double bytes =
        8 * ((double)at->plane * (is_scalar ? 1 : (double)pitch.of[at->base]) + at->shift);
    a->has_failed = a->has_failed || bytes > INT32_MAX;
    return (x86_operand){(int)POINTERS[which], true, is_scalar, a->has_failed ? 0 : (int32_t)bytes};
}

static void evict(assembly *a, int r) {
    value_state *v = &a->values[a->held[r]];
    if (!v->home.is_memory) {
        const int32_t slot = a->idle_count > 0 ? a->idle_slots[--a->idle_count] : a->frame_bytes;
        a->frame_bytes += slot == a->frame_bytes ? 8 * a->code.lanes : 0;
        v->home = (x86_operand){RSP, true, false, slot};
        x86_vector(&a->code, OP_STORE, r, 0, v->home);
    }
    v->in_register = a->held[r] = NO_VALUE;
}

static int free_register(assembly *a) {
    int choice = 0;
    long farthest = -1;
    for (int r = 0; r < a->registers; r++) {
        if (a->locked >> r & 1)
            continue;
        if (a->held[r] == NO_VALUE)
            return r;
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
    a->values[value].in_register = r;
}

/* It stays there for the instruction in hand. */
static int in_register(assembly *a, int value) {
    int r = a->values[value].in_register;
    if (r == NO_VALUE) {
        r = free_register(a);
        hold(a, r, value);
        x86_load(&a->code, r, a->values[value].home);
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
static x86_operand anywhere(assembly *a, int value) {
    const x86_operand home = a->values[value].home;
    if (!is_loaded(a, value) && (home.is_scalar ? a->code.lanes == 8 : dies(a, value)))
        return home;
    return (x86_operand){.number = in_register(a, value)};
}

static void release_dead(assembly *a, const instruction *at) {
    for (int j = 0; j < 3 && at->operands[j] != NO_VALUE; j++) {
        value_state *v = &a->values[at->operands[j]];
        if (v->next_use != NEVER)
            continue;
        if (v->in_register != NO_VALUE) {
            a->locked &= ~(UINT32_C(1) << v->in_register);
            a->held[v->in_register] = NO_VALUE;
        }
        if (v->home.is_memory && v->home.number == RSP)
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
    if (!dies(a, sum) && dies(a, left)) {
        const int second = in_register(a, right);
        x86_fuse_into_factor(&a->code, at->op, first, second, anywhere(a, sum));
        return first;
    }
    int target = in_register(a, sum);
    const x86_operand last = anywhere(a, right);
    if (!dies(a, sum)) {
        const x86_operand original = {.number = target};
        x86_load(&a->code, target = free_register(a), original);
    }
    x86_vector(&a->code, at->op, target, first, last);
    return target;
}

/* Not the larger of two: where one is NaN, that gives the second. */
static bool commutes(operation op) {
    return op == OP_ADD || op == OP_MULTIPLY || op == OP_AND;
}

static int put_binary(assembly *a, const instruction *at) {
    const bool swaps = commutes(at->op) && !is_loaded(a, at->operands[0]);
    const int first = in_register(a, at->operands[swaps]);
    const x86_operand last = anywhere(a, at->operands[!swaps]);
    const int target = target_for(a, at);
    x86_vector(&a->code, at->op, target, first, last);
    return target;
}

static int put_in_registers(assembly *a, const instruction *at) {
    const int first = in_register(a, at->operands[0]),
              second = at->op == OP_ALIGN ? in_register(a, at->operands[1]) : first,
              target = target_for(a, at);
    if (at->op == OP_ALIGN)
        x86_align(&a->code, target, first, second, at->shift);
    else
        x86_vector(&a->code, OP_SQRT, target, 0, (x86_operand){.number = first});
    return target;
}

static int put_instruction(assembly *a, const instruction *at, pitches pitch) {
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
        x86_vector(&a->code, OP_STORE, from, 0, in_memory(a, at, pitch));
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

static void put_body(assembly *a, const bytecode *p, pitches pitch) {
    find_uses(a, p);
    for (int r = 0; r < a->registers; r++)
        a->held[r] = NO_VALUE;
    for (int i = 0; i < (int)p->count && !a->has_failed; i++) {
        const instruction *at = &p->code[i];
        if (is_reading(at)) {
            if (!dies(a, i))
                a->values[i].home = in_memory(a, at, pitch);
            continue;
        }
        a->locked = 0;
        for (int j = 0; j < 3 && at->operands[j] != NO_VALUE; j++) {
            a->values[at->operands[j]].next_use = a->values[i].use_after[j];
            if (is_loaded(a, at->operands[j]))
                in_register(a, at->operands[j]);
        }
        const int target = put_instruction(a, at, pitch);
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
    void *start = mmap(NULL, count, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return false;
    *m = (mapping){memcpy(start, bytes, count), count};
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

native_code native_make(workspace *w, const bytecode *p, pitches pitch, const double *pool,
                        int lanes, bool loops) {
    assembly a = {.code = {w, lanes, NULL, 0},
                  .values = SCRATCH(w, value_state, p->count),
                  .registers = 4 * lanes,
                  .base_of = {0, 1, 2, 3},
                  .base_count = PASSED,
                  .idle_slots = SCRATCH(w, int32_t, p->count)};
    put_body(&a, p, pitch);
    if (a.has_failed || a.frame_bytes > MOST_FRAME_BYTES)
        return NULL;
    x86_code whole = {w, lanes, NULL, 0};
    x86_enter(&whole, POINTERS, a.base_count, a.frame_bytes);
    for (size_t i = PASSED; i < a.base_count; i++) {
        if (a.base_of[i] == BASE_POOL)
            x86_set_pointer(&whole, POINTERS[i], pool);
        else
            x86_load_pointer(&whole, POINTERS[i], R8, 8 * a.base_of[i]);
    }
    const size_t start = whole.count;
    x86_append(&whole, &a.code);
    if (loops) {
        for (size_t i = 0; i < a.base_count; i++)
            if (a.base_of[i] != BASE_POOL && a.used >> i & 1)
                x86_add(&whole, POINTERS[i], 8 * lanes);
        x86_add(&whole, R9, -lanes);
        x86_repeat_from(&whole, start);
    }
    x86_leave(&whole, POINTERS, a.base_count);
    mapping *m = workspace_keep_with(w, sizeof *m, unmap);
    native_code function = NULL;
    if (map_code(m, whole.bytes, whole.count))
        memcpy(&function, &m->start, sizeof function);
    return function;
}
