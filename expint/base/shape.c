#include "expint/base/shape.h"

xp_shape xp_shape_of(size_t size, size_t components, bool is_complex) {
    xp_shape shape = {.size = size,
                      .stride = expint_stride(size),
                      .is_complex = is_complex,
                      .components = components > 0 ? components : 1};
    shape.planes = shape.components * (is_complex ? 2 : 1);
    shape.length = shape.planes * shape.stride;
    return shape;
}
