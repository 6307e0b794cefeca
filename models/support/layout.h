/* Where the entries of an array lie in a block of memory, counted in words of 8 bytes. */
#ifndef MODELS_SUPPORT_LAYOUT_H
#define MODELS_SUPPORT_LAYOUT_H

#include <stddef.h>

enum { LAYOUT_AXES = 3 };

typedef struct {
    size_t count, pitch;
} layout_axis;

/* The first axis runs slowest. With none, it is a single word. */
typedef struct {
    size_t first;
    int rank;
    layout_axis axes[LAYOUT_AXES];
} array_layout;

static inline array_layout layout_of_word(size_t at) {
    return (array_layout){.first = at};
}

/* `count` arrays like `inner`, each `pitch` after the one before. */
array_layout layout_repeat(size_t count, size_t pitch, array_layout inner);

static inline array_layout layout_of_line(size_t first, size_t count) {
    return layout_repeat(count, 1, layout_of_word(first));
}

/* The same counts with no gaps, from word 0. */
array_layout layout_packed(array_layout layout);

size_t layout_entries(array_layout layout);

/* The counts are those of `to`. In `from`, a pitch of 0 repeats a value. */
void layout_copy(void *to_block, array_layout to, const void *from_block, array_layout from);

#endif
