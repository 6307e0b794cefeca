/* The value of an expression at single places, where a kernel would not be worth making. */
#ifndef MODELS_GRAPH_SAMPLER_H
#define MODELS_GRAPH_SAMPLER_H

#include "models/graph/graph.h"

typedef struct {
    expression e;
    size_t a, b;
} sampled_node;

typedef struct {
    sampled_node *nodes; /* operands first */
    double *values;
    size_t count;
} sampler;

/* Gives the value of a leaf that is no constant. */
typedef double (*leaf_reader)(expression e, const void *context);

sampler sampler_create(graph *g, expression e);
double sample(const sampler *s, leaf_reader read, const void *context);

/* Whether it has a value at single places, which an operator on modes has not. */
bool is_pointwise(graph *g, expression e);

/* After a sample that was not finite: the operation that made it so. */
expression sampler_culprit(const sampler *s);

#endif
