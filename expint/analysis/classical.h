/* The error measures of Fekete, Conde and Shadid, and the limits of stability. */
#ifndef EXPINT_ANALYSIS_CLASSICAL_H
#define EXPINT_ANALYSIS_CLASSICAL_H

#include "expint/methods/trees.h"

/* Fills the report's b2, b_inf, c2 and c_inf, from the trees up to two nodes above the lower order.
 * Returns the 2-norm of that order's leading error terms. */
double xp_measure_pair(const xp_tree_errors *lower, const xp_tree_errors *higher,
                       expint_classical_report *report);

/* Fills the report's ssp, r_psi and the four deltas, given its order. */
expint_status xp_find_stability(const expint_method *method, int row,
                                expint_classical_report *report, expint_error *error);

/* Only delta_real and delta_imag. */
expint_status xp_find_axis_limits(const expint_method *method, int row,
                                  expint_classical_report *report, expint_error *error);

/* (stages + 1)^2 numbers, none of which is negative if the SSP coefficient is at least r. */
expint_status xp_find_ssp_margins(const expint_method *method, int row, double r, double *margins,
                                  expint_error *error);

#endif
