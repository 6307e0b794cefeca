/* Derivatives and degrees of expressions. */
#ifndef MODELS_GRAPH_CALCULUS_H
#define MODELS_GRAPH_CALCULUS_H

#include "models/graph/graph.h"

/* de/dt, with each part of the state changing as its entry of `rates`, shifted along with it. */
expression derivative_along(graph *g, expression e, const expression *rates);

expression derivative_by(graph *g, expression e, expression by_leaf);

/* The same expression, that many shells on. */
expression shifted(graph *g, expression e, int shells);

/* With -k for k. */
expression mirrored(graph *g, expression symbol);

typedef struct {
    expression given, linear, rest; /* of degree 0, 1, and all else */
} graded;

/* e = given + linear + rest, by degree in the fields. Whatever depends on one of `varying` counts
 * towards the rest. */
graded grade(graph *g, expression e, unsigned varying);

#endif
