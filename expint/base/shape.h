/* How a state lies in memory, as expint.h describes it. */
#ifndef EXPINT_BASE_SHAPE_H
#define EXPINT_BASE_SHAPE_H

#include "expint/expint.h"

typedef struct {
    size_t size, stride, components;
    bool is_complex;
    size_t planes, length; /* the doubles of a state, gaps included */
} xp_shape;

static inline xp_shape xp_shape_of(size_t size, size_t components, bool is_complex) {
    xp_shape shape = {.size = size,
                      .stride = expint_stride(size),
                      .is_complex = is_complex,
                      .components = components > 0 ? components : 1};
    shape.planes = shape.components * (is_complex ? 2 : 1);
    shape.length = shape.planes * shape.stride;
    return shape;
}

#endif
