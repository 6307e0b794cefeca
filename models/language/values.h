/* Scalars and vectors, with the operators and functions of model files. */
#ifndef MODELS_LANGUAGE_VALUES_H
#define MODELS_LANGUAGE_VALUES_H

#include "models/equations/space.h"
#include "models/language/tokens.h"

typedef struct {
    pair entries[3]; /* a scalar is the first */
    bool is_vector;
    bool is_solenoidal; /* it is known to be */
} value;

/* An operator or a function, where it is applied. */
typedef struct {
    graph *graph;
    const model_space *space;
    const token *word;
    const value *operands;
    size_t count;
} application;

static inline value scalar_value(pair z) {
    return (value){.entries = {z}};
}

static inline int entry_count(const model_space *space, const value *v) {
    return v->is_vector ? space->dimensions : 1;
}

/* operators.c */
value apply_operator(const application *a);

/* functions.c */
value apply_function(const application *a);

/* The function whose name is nearest. */
const char *nearest_function(const char *name);

#endif
