/* The limit of a symbol as k goes to 0, from its series in |k|. */
#ifndef MODELS_EQUATIONS_SYMBOL_LIMITS_H
#define MODELS_EQUATIONS_SYMBOL_LIMITS_H

#include "models/graph/graph.h"

typedef enum {
    HAS_LIMIT,
    HAS_NO_LIMIT, /* a pole, or a value that depends on the direction */
    LIMIT_IS_UNKNOWN
} limit_kind;

/* The limit may depend on the time. A comparison counts with its value at k = 0. */
limit_kind limit_at_origin(graph *g, int dimensions, expression symbol, expression *limit);

#endif
