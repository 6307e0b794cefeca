/* Expressions in streams and uniforms as a list of instructions, each of which sets one value. The
 * interpreter and native code do just these operations, and so give the same bits. */
#ifndef MODELS_KERNELS_BYTECODE_H
#define MODELS_KERNELS_BYTECODE_H

#include "models/graph/graph.h"

#include <string.h>

/* A stream lies in one of the arrays that a call passes. BASE_POOL holds the bytecode's numbers. */
enum { BASES = 10, BASE_POOL = BASES, NO_VALUE = -1 };

/* Those of a slope: F(state), with arrays of known values. */
enum { BASE_STATE = OF_STATE, BASE_OTHER = OF_OTHER, BASE_OUT, BASE_TABLES, BASES_OF_A_SLOPE };

typedef struct {
    operation op;
    int operands[3]; /* earlier instructions, or NO_VALUE */
    /* OP_STREAM and OP_STORE: entry + shift of that plane. OP_UNIFORM: entry `plane` of the base.
     * OP_ALIGN: by `shift` lanes. */
    int base, plane, shift;
} instruction;

/* pool[out] = op(pool[a], pool[b]) */
typedef struct {
    operation op;
    size_t out, a, b;
} pool_step;

typedef struct bytecode {
    instruction *code;
    double *pool; /* begins with the uniforms */
    pool_step *steps;
    size_t count, pool_count, step_count;
    bool has_uniforms;
    int reach; /* the longest shift */
} bytecode;

typedef struct {
    expression value;
    int base;
    size_t plane;
} bytecode_output;

/* In place, a store may overwrite any stream, so the stores come last. */
bytecode bytecode_build(graph *g, const bytecode_output *outputs, size_t count, bool is_in_place);

/* A mask for OP_AND. */
static inline double with_bits(uint64_t bits) {
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Returns its entry. */
size_t bytecode_add_to_pool(workspace *w, bytecode *p, double value);

/* Returns the new value. */
int bytecode_append(workspace *w, bytecode *p, instruction next);

static inline int bytecode_put(workspace *w, bytecode *p, operation op, int a, int b, int c) {
    return bytecode_append(w, p, (instruction){.op = op, .operands = {a, b, c}});
}

static inline instruction reading(operation op, int base, size_t plane, int shift) {
    return (instruction){op, {NO_VALUE, NO_VALUE, NO_VALUE}, base, (int)plane, shift};
}

static inline instruction storing(int value, int base, size_t plane, int shift) {
    return (instruction){OP_STORE, {value, NO_VALUE, NO_VALUE}, base, (int)plane, shift};
}

/* The vector that starts that many lanes into the pair low, high. */
static inline instruction aligning(int low, int high, int lanes) {
    return (instruction){OP_ALIGN, {low, high, NO_VALUE}, 0, 0, lanes};
}

/* Such a value needs no work: it lies in memory already. */
static inline bool is_reading(const instruction *at) {
    return at->op == OP_STREAM || at->op == OP_UNIFORM;
}

/* A copy that outlasts the workspace's job. */
const bytecode *bytecode_keep(workspace *w, const bytecode *p);

#endif
