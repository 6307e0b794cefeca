/* How a state lies in memory, as expint.h describes it. */
#ifndef EXPINT_BASE_SHAPE_H
#define EXPINT_BASE_SHAPE_H

#include "expint/expint.h"

typedef struct {
    size_t size, stride, components;
    bool is_complex;
    size_t planes, length; /* the doubles of a state, gaps included */
} xp_shape;

xp_shape xp_shape_of(size_t size, size_t components, bool is_complex);

#endif
