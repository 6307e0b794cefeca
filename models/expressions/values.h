/* Scalars and vectors, with the operators, functions and constants of the language. */
#ifndef MODELS_EXPRESSIONS_VALUES_H
#define MODELS_EXPRESSIONS_VALUES_H

#include "models/expressions/tokens.h"
#include "models/graph/pairs.h"

#include <complex.h>

typedef struct {
    pair entries[3]; /* a scalar is the first */
    bool is_vector;
    bool is_solenoidal; /* it is known to be */
} value;

struct model_space;

/* An operator or a function, where it is applied. */
typedef struct {
    graph *graph;
    const token *word;
    const value *operands;
    size_t count;
    int dimensions;                  /* of the box, which alone needs the rest; else 0 */
    const struct model_space *space; /* null while its defaults are read */
    pair (*filter)(graph *g, const struct model_space *space, pair symbol, pair f);
    expression mark; /* the factor that explicit() gives its argument; null for none */
} application;

static inline value scalar_value(pair z) {
    return (value){.entries = {z}};
}

static inline int entry_count(int dimensions, const value *v) {
    return v->is_vector ? dimensions : 1;
}

/* operators.c */
value apply_operator(const application *a);

/* functions.c */
value apply_function(const application *a);

/* Null after the last. */
const char *function_name(size_t index);

/* The function whose name is nearest. */
const char *nearest_function(const char *name);

/* pi, i or j, in any letter case; 0 for another name. */
double complex constant_named(const char *name);

#endif
