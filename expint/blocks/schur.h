/* The Schur form of a small matrix. There may be millions of them, and LAPACK would spend most of
 * its time on being called. */
#ifndef EXPINT_BLOCKS_SCHUR_H
#define EXPINT_BLOCKS_SCHUR_H

#include "expint/base/complex_numbers.h"
#include "expint/expint.h"

#include <math.h>

/* A = V T W, with W V = 1 and T upper triangular. All are n x n, by rows. */
typedef struct {
    size_t n;
    double complex *t, *v, *w;
    double *sizes;   /* of the terms that make up each entry of T, and so of its rounding */
    double *scratch; /* of the same length */
} xp_schur;

/* Within a factor of sqrt 2 of the modulus. */
static inline double xp_size_of(double complex z) {
    return fabs(creal(z)) + fabs(cimag(z));
}

typedef struct {
    double norm; /* of A in the units that balance it */
    /* By this factor the rounding of the form, back in the given units, can exceed that of A. It is
     * large for a loop of couplings of which one is very weak. */
    double amplification;
} xp_balance;

/* False if the iteration does not converge. */
bool xp_find_schur_form(const double complex *a, const xp_schur *form, xp_balance *balance);

#endif
