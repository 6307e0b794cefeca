/* Real expressions as a graph in which equal expressions are the same node. Each constructor folds
 * constants, drops zeros and ones, and puts a constant factor first. */
#ifndef MODELS_GRAPH_GRAPH_H
#define MODELS_GRAPH_GRAPH_H

#include "models/graph/operations.h"
#include "models/graph/workspace.h"

enum { UNIFORM_TIME, UNIFORM_SEED, UNIFORM_WEIGHT, UNIFORMS };

/* Only coordinate_along, wavenumber_along and direction_of count on the order x, y, z. */
typedef enum {
    PLACE_X,
    PLACE_Y,
    PLACE_Z,
    PLACE_SHELL,
    PLACE_SHELL_K,
    PLACE_KX,
    PLACE_KY,
    PLACE_KZ,
    PLACE_K_SQUARED,
    PLACE_MULTIPLICITY, /* how many modes a stored one stands for */
    PLACES
} place_kind;

/* The vectors that a field can belong to. */
enum { OF_STATE, OF_OTHER };

/* What a node depends on. */
enum {
    ON_TIME = 1, /* or any other uniform */
    ON_POSITION = 2,
    ON_WAVENUMBER = 4,
    ON_FIELDS = 8,             /* or streams */
    ON_FIELDS_BY_FUNCTION = 16 /* so it is no polynomial in them */
};

/* Under k -> -k. */
typedef enum { EVEN, ODD, MIXED } parity;

/* Bits of a node's powers. */
enum { GIVEN_TERMS = 1 << 0, LINEAR_TERMS = 1 << 1, QUADRATIC_TERMS = 1 << 2 };

enum { HIGHEST_POWER = 31, HIGHEST_DEGREE = 255, MOST_GIVEN_FACTORS = 8 };
enum { HIGHEST_WHOLE_EXPONENT = 64 };

typedef struct node node;

struct node {
    operation op;
    int base, index, shift; /* of a leaf: its vector or array, which one, and how many shells on */
    double value;
    const node *a, *b;

    uint32_t id;   /* above those of its operands */
    text_place at; /* where it was first needed */
    unsigned depends;
    uint32_t powers; /* bit d: it has a term of degree d in the fields, or above for the last */
    int degree[3]; /* in each direction, its modes reach this many times as far as the kept ones */
    int depth;
    parity parity;
    bool is_kept; /* it has no modes but the kept ones */
};

typedef const node *expression;

typedef struct memo_entry memo_entry;

typedef struct {
    workspace *workspace;
    expression zero, one;
    expression *nodes;
    memo_entry *memo;
    size_t count, capacity, memo_count, memo_capacity;
    unsigned passes;
    bool is_literal; /* no rewrite is made that only saves work */
} graph;

graph *graph_create(workspace *w);

expression constant(graph *g, double value);
expression leaf(graph *g, operation op, int base, int index, int shift);

static inline expression uniform(graph *g, int which) {
    return leaf(g, OP_UNIFORM, 0, which, 0);
}

static inline expression at_place(graph *g, place_kind which) {
    return leaf(g, OP_PLACE, 0, (int)which, 0);
}

static inline expression coordinate_along(graph *g, int direction) {
    return at_place(g, (place_kind)(PLACE_X + direction));
}

static inline expression wavenumber_along(graph *g, int direction) {
    return at_place(g, (place_kind)(PLACE_KX + direction));
}

static inline expression stream(graph *g, int base, size_t plane) {
    return leaf(g, OP_STREAM, base, (int)plane, 0);
}

expression add(graph *g, expression a, expression b);
expression subtract(graph *g, expression a, expression b);
expression scale(graph *g, double factor, expression a);
expression multiply(graph *g, expression a, expression b);
expression divide(graph *g, expression a, expression b);
expression power(graph *g, expression a, expression b);

/* Any operation; b is null for a function of one argument. */
expression apply(graph *g, operation op, expression a, expression b);

/* The field with the modes s(k) b_k for an even symbol s, and i s(k) b_k for an odd one. */
expression filter(graph *g, expression symbol, bool is_odd, expression b);
expression kept(graph *g, expression b);

static inline expression partial(graph *g, int direction, expression f) {
    return filter(g, wavenumber_along(g, direction), true, f);
}

static inline expression laplacian(graph *g, expression f) {
    return scale(g, -1, filter(g, at_place(g, PLACE_K_SQUARED), false, f));
}

/* Like `like`, with other operands. */
expression rebuild(graph *g, expression like, expression a, expression b);

/* The constant factor of e, with the rest in *core. */
double peel(const graph *g, expression e, expression *core);

static inline bool is_constant(expression e) {
    return e->op == OP_CONSTANT;
}

static inline bool is_place(expression e, place_kind which) {
    return e->op == OP_PLACE && e->index == (int)which;
}

static inline bool is_coordinate(expression e) {
    return is_place(e, PLACE_X) || is_place(e, PLACE_Y) || is_place(e, PLACE_Z);
}

static inline bool is_wavenumber_component(expression e) {
    return is_place(e, PLACE_KX) || is_place(e, PLACE_KY) || is_place(e, PLACE_KZ);
}

/* Of a coordinate, or of a component of the wavenumber. */
static inline int direction_of(expression e) {
    return e->index - (is_coordinate(e) ? PLACE_X : PLACE_KX);
}

static inline bool acts_on_modes(expression e) {
    return e->op == OP_FILTER || e->op == OP_KEPT;
}

static inline bool depends_only_on(expression e, unsigned allowed) {
    return (e->depends & ~allowed) == 0;
}

static inline bool is_uniform_in_space(expression e) {
    return !(e->depends & (ON_FIELDS | ON_POSITION));
}

/* A pass can keep one result for each node. Passes may run inside each other. */
unsigned graph_new_pass(graph *g);
const void *graph_recall(const graph *g, unsigned pass, expression e);
const void *graph_remember(graph *g, unsigned pass, expression e, const void *result);

/* Returns the replacement of a node, or null to rebuild it from its rewritten operands. */
typedef expression (*rewriter)(graph *g, expression e, const void *context);

/* Calls that share a rule and a context may share a pass. */
expression rewrite_in(graph *g, unsigned pass, expression e, rewriter rule, const void *context);
expression rewrite(graph *g, expression e, rewriter rule, const void *context);

/* Whether e(-k) = e(k) or -e(k) follows from the same of its operands; MIXED if neither does. A
 * function of one argument has b = a. */
parity parity_of(operation op, parity a, parity b);

/* At k = 0. */
expression at_origin(graph *g, expression symbol);

#endif
