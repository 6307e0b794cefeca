/* An array of numbers in a file of any format, read as doubles a block at a time. */
#ifndef SRC_FORMATS_ARRAY_H
#define SRC_FORMATS_ARRAY_H

#include "src/formats/h5.h"

typedef struct number_array number_array;

struct number_array {
    char name[PATH_MAX + 128]; /* in messages */
    h5_extent shape;
    h5_extent chunk; /* the least that can be read at once; zeros for any */
    bool is_complex;
    bool holds_integers, is_unwritten; /* known only of HDF5 */
    /* Fills `out` with the last axis running fastest, and with both parts of each complex number.
     */
    expint_status (*read)(const number_array *a, h5_extent start, h5_extent count, double *out,
                          expint_error *error);
    void (*release)(number_array *a); /* what it holds, if not null */
};

void array_free(number_array *a);

static inline size_t extent_entries(h5_extent extent) {
    size_t entries = 1;
    for (int d = 0; d < extent.rank; d++)
        entries *= extent.at[d];
    return entries;
}

/* How each number, or each part of a complex one, is stored. */
typedef struct {
    char kind; /* f, i or u */
    size_t bytes;
    bool is_swapped;
} number_type;

bool number_type_is_known(number_type type);

/* An array in memory that it does not own. */
typedef struct {
    number_array base;
    const unsigned char *bytes;
    size_t pitches[H5_MAX_RANK]; /* in bytes */
    number_type type;
} memory_array;

/* With its `read` set; null without memory. */
memory_array *memory_array_create(const char *name);

#endif
