/* Levenberg and Marquardt's method on a problem. The conditions repeat each other many times over,
 * which general optimisers cannot bear, and damped least squares can. */
#ifndef SRC_DERIVE_DESCENT_H
#define SRC_DERIVE_DESCENT_H

#include "src/derive/problem.h"

typedef struct {
    problem *problem;
    size_t count; /* of variables */
    bool *is_fixed;
    double *values, *trial_values, *jacobian;
    double *normal, *factors, *gradient, *trial;
    double *tangents; /* `freedom` orthonormal vectors, along which the equalities hold */
    size_t freedom;
} descent;

expint_status descent_init(descent *d, problem *p, expint_error *error);

/* Moves x to a nearby point that meets all constraints, and tells whether it got there. */
bool descent_project(descent *d, double *x);

/* The same, by way of a minimum of the terms. */
bool descent_minimise(descent *d, double *x);

void descent_find_tangents(descent *d, const double *x);

/* Leaves J'J of the terms in the lower triangle of `normal`. */
void descent_find_curvature(descent *d, const double *x);

#endif
