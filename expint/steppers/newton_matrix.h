/* The Jacobian J of A y + F, dense or banded, and the factors of I - gamma J. For several stages
 * that are solved together, gamma is a matrix, and the product is Kronecker's. */
#ifndef EXPINT_STEPPERS_NEWTON_MATRIX_H
#define EXPINT_STEPPERS_NEWTON_MATRIX_H

#include "expint/algebra/system.h"

typedef struct xp_newton_matrix xp_newton_matrix;

expint_status xp_newton_matrix_create(xp_system *system, size_t stages, xp_newton_matrix **matrix);

expint_status xp_newton_matrix_evaluate(xp_newton_matrix *matrix, double t, const double *y);

/* With gamma = factor times the weights, given by rows. False if I - gamma J is singular. */
bool xp_newton_matrix_factor(xp_newton_matrix *matrix, double factor, const double *weights);

/* Replaces x, a state vector for each stage, by the solution of (I - gamma J) solution = x. */
void xp_newton_matrix_solve(xp_newton_matrix *matrix, double *const *x);

#endif
