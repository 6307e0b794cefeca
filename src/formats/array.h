/* An array of numbers in a file of any format, read as doubles a block at a time. */
#ifndef SRC_FORMATS_ARRAY_H
#define SRC_FORMATS_ARRAY_H

#include "src/formats/h5.h"

#include <stdlib.h>

typedef struct number_array number_array;

struct number_array {
    char name[PATH_MAX + 128]; /* in messages */
    h5_extent shape;
    h5_extent chunk; /* the least that can be read at once; zeros for any */
    bool is_complex;
    bool holds_integers, is_unwritten; /* known only of HDF5 */
    bool may_have_gaps;                /* they are then read as NaN, and else refused */
    /* Fills `out` with the last axis running fastest, and both parts of each complex number. */
    expint_status (*read)(const number_array *a, h5_extent start, h5_extent count, double *out,
                          expint_error *error);
    void (*release)(number_array *a); /* what it holds, if not null */
};

static inline void array_free(number_array *a) {
    if (a && a->release)
        a->release(a);
    free(a);
}

/* npy.c: NumPy's .npy files, of versions 1 to 3. The bytes must outlive the array. Sets *array even
 * if it then fails. */
#define NPY_MAGIC "\x93NUMPY"
expint_status npy_open(const unsigned char *bytes, size_t count, const char *name,
                       number_array **array, expint_error *error);

/* h5_array.c: a dataset that exists. Sets *array even if it then fails. */
expint_status h5_array_open(const h5_file *file, const char *name, number_array **array);

/* What the file calls an axis of that, by label or dimension scale, in lower case; else empty. */
void h5_array_label(const number_array *a, int axis, char label[32]);

#endif
