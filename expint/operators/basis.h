/* Coordinates in which A is diagonal or, for the Schur form, triangular. */
#ifndef EXPINT_OPERATORS_BASIS_H
#define EXPINT_OPERATORS_BASIS_H

#include "expint/algebra/system.h"

#include <complex.h>

typedef struct xp_basis xp_basis;

struct xp_basis {
    xp_system *system;
    expint_phi_way kind;
    xp_shape shape; /* of the coordinates */
    const double *eigenvalues, *eigenvalues_imag;
    expint_status (*to_basis)(xp_basis *basis, const double *state, double *coordinates);
    expint_status (*from_basis)(xp_basis *basis, const double *coordinates, double *state);
    /* Null unless triangular: adds the strictly upper part, applied to a state, to coordinates. */
    void (*add_coupling)(xp_basis *basis, const double *state, double *coordinates);
    double *real_block;
    double complex *complex_block;
};

/* The problem's own transforms. */
xp_basis xp_given_basis(xp_system *system);

/* From LAPACK. Unless `triangular` is allowed, to_basis is null for an A that is not normal. */
expint_status xp_computed_basis(xp_system *system, bool triangular, xp_basis *basis);

#endif
