/* Limits of linear and nonlinear stability of one row of weights of a classical method. */
#ifndef EXPINT_ANALYSIS_STABILITY_H
#define EXPINT_ANALYSIS_STABILITY_H

#include "expint/check.h"
#include "expint/methods/method.h"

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
