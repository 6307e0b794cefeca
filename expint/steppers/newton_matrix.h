/* The Jacobian J of A y + F, dense or banded, and the factors of I - gamma J. */
#ifndef EXPINT_STEPPERS_NEWTON_MATRIX_H
#define EXPINT_STEPPERS_NEWTON_MATRIX_H

#include "expint/algebra/system.h"

typedef struct xp_newton_matrix xp_newton_matrix;

/* Sets *matrix even if it then fails. */
expint_status xp_newton_matrix_create(xp_system *system, xp_newton_matrix **matrix);
void xp_newton_matrix_free(xp_newton_matrix *matrix);

expint_status xp_newton_matrix_evaluate(xp_newton_matrix *matrix, double t, const double *y);

/* False if I - gamma J is singular. */
bool xp_newton_matrix_factor(xp_newton_matrix *matrix, double gamma);

/* Replaces a state vector x by the solution of (I - gamma J) solution = x. */
void xp_newton_matrix_solve(xp_newton_matrix *matrix, double *x);

#endif
