/* The distinct values of a diagonal: a spectral A has few, one for each |k|^2. */
#ifndef EXPINT_OPERATORS_DISTINCT_H
#define EXPINT_OPERATORS_DISTINCT_H

#include "expint/algebra/system.h"

typedef struct {
    size_t count;
    double *re, *im; /* padded with zeros to a stride; im is null for a real diagonal */
    uint32_t *index; /* of each entry's value; null if the values are simply the entries */
} xp_distinct;

/* Either part may be null, for zeros. Merges equal values only where that pays. */
expint_status xp_distinct_init(xp_distinct *distinct, size_t size, const double *re,
                               const double *im, xp_system *system);

#endif
