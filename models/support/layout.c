#include "models/support/layout.h"

#include <string.h>

enum { WORD = 8 };

array_layout layout_repeat(size_t count, size_t pitch, array_layout inner) {
    array_layout outer = {inner.first, inner.rank + 1, {{count, pitch}}};
    memcpy(outer.axes + 1, inner.axes, (LAYOUT_AXES - 1) * sizeof *inner.axes);
    return outer;
}

array_layout layout_packed(array_layout layout) {
    size_t pitch = 1;
    layout.first = 0;
    for (int d = layout.rank - 1; d >= 0; d--) {
        layout.axes[d].pitch = pitch;
        pitch *= layout.axes[d].count;
    }
    return layout;
}

size_t layout_entries(array_layout layout) {
    size_t entries = 1;
    for (int d = 0; d < layout.rank; d++)
        entries *= layout.axes[d].count;
    return entries;
}

static array_layout with_all_axes(array_layout layout) {
    while (layout.rank < LAYOUT_AXES)
        layout = layout_repeat(1, 0, layout);
    return layout;
}

static size_t byte_of(const array_layout *layout, size_t i, size_t j, size_t k) {
    const layout_axis *axes = layout->axes;
    return WORD * (layout->first + i * axes[0].pitch + j * axes[1].pitch + k * axes[2].pitch);
}

void layout_copy(void *to_block, array_layout to, const void *from_block, array_layout from) {
    to = with_all_axes(to);
    from = with_all_axes(from);
    for (size_t i = 0; i < to.axes[0].count; i++)
        for (size_t j = 0; j < to.axes[1].count; j++)
            for (size_t k = 0; k < to.axes[2].count; k++)
                memcpy((char *)to_block + byte_of(&to, i, j, k),
                       (const char *)from_block + byte_of(&from, i, j, k), WORD);
}
