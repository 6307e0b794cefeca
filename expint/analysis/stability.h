/* Limits of linear and nonlinear stability of one row of weights of a classical method. */
#ifndef EXPINT_ANALYSIS_STABILITY_H
#define EXPINT_ANALYSIS_STABILITY_H

#include "expint/check.h"
#include "expint/methods/method.h"

/* Fills the report's ssp, r_psi and the four deltas, given its order. */
expint_status xp_find_stability(const expint_method *method, int row,
                                expint_classical_report *report, expint_error *error);

#endif
