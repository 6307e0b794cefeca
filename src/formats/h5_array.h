/* A dataset that any program wrote, as an array: its type, storage and packing are checked first.
 */
#ifndef SRC_FORMATS_H5_ARRAY_H
#define SRC_FORMATS_H5_ARRAY_H

#include "src/formats/array.h"

/* The dataset must exist. Sets *array even if it then fails. */
expint_status h5_array_open(const h5_file *file, const char *name, number_array **array);

/* What the file calls an axis, by a label or a dimension scale, in lower case; else empty. */
void h5_array_label(const number_array *a, int axis, char label[32]);

#endif
