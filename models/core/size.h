/* How large a state is, so that tolerances and ranges need not depend on its units. */
#ifndef MODELS_CORE_SIZE_H
#define MODELS_CORE_SIZE_H

#include "models/core/model.h"

/* The largest modulus of an entry. Of several fields, which may differ in their units, the smallest
 * counts, and a mean that is a fixed entry counts only as a last resort. All ranks that share the
 * state call it together. */
double state_size(const model *m, const double *y);

/* Likewise, with each field at least as large as the model expects it to become. Also gives the
 * size of the largest field, with its mean. */
double starting_size(const model *m, const double *y, double *largest);

/* Fills in the size of each field, and returns that of the fixed entries. */
double field_sizes(const model *m, const double *y, double sizes[MODEL_MAX_FIELDS]);

/* A power of 1024 within a factor of 32 of the size. */
double unit_of_size(double size);

/* Transforms spread the rounding of the largest entries over all, so the size of a seed that will
 * grow must count as at least this share of where it saturates. */
#define LEAST_SHARE_OF_SIZE 1e-6

#endif
