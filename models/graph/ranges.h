/* Interval arithmetic: bounds that an expression cannot leave, however narrow its features are. */
#ifndef MODELS_GRAPH_RANGES_H
#define MODELS_GRAPH_RANGES_H

#include "models/graph/sampler.h"

#include <math.h>

typedef struct {
    double low, high;
} range;

static const range ANY_VALUE = {-INFINITY, INFINITY}, NO_NEGATIVE_VALUE = {0, INFINITY};

/* Gives the range of a leaf that is no constant. */
typedef range (*range_reader)(expression e, const void *context);

typedef struct {
    sampler nodes;
    range *ranges;
} range_finder;

range_finder range_finder_create(graph *g, expression e);

/* One that outlasts the graph. */
range_finder range_finder_keep(graph *g, expression e);

/* To rounding, and leaving out where the expression is not defined. */
range range_of(const range_finder *finder, range_reader read, const void *context);

#endif
