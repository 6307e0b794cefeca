/* NumPy's .npy files, of versions 1 to 3. */
#ifndef SRC_FORMATS_NPY_H
#define SRC_FORMATS_NPY_H

#include "src/formats/array.h"

#define NPY_MAGIC "\x93NUMPY"

/* The bytes must outlive the array. Sets *array even if it then fails. */
expint_status npy_open(const unsigned char *bytes, size_t count, const char *name,
                       number_array **array, expint_error *error);

#endif
