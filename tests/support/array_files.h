/* Arrays as other programs write them. */
#ifndef TESTS_SUPPORT_ARRAY_FILES_H
#define TESTS_SUPPORT_ARRAY_FILES_H

#include "src/formats/array.h"
#include "tests/support/cases.h"

/* The values are in C's order, with both parts of each if `descr` is complex. Returns the path. */
const char *put_npy(const char *path, const char *descr, bool in_fortran_order, h5_extent shape,
                    const double *values);

/* Stores values of the type `held`, and returns the open dataset. */
hid_t put_dataset(hid_t file, const char *name, hid_t stored, hid_t held, h5_extent shape,
                  hid_t creation, const void *values);
void put_real_dataset(hid_t file, const char *name, h5_extent shape, const double *values);
void put_attribute(hid_t object, const char *name, double value);
hid_t create_h5(const char *path);

#endif
