/* The error measures of Fekete, Conde and Shadid. */
#ifndef EXPINT_ANALYSIS_CLASSICAL_H
#define EXPINT_ANALYSIS_CLASSICAL_H

#include "expint/methods/trees.h"

/* Fills the report's b2, b_inf, c2 and c_inf, from the trees up to two nodes above the lower order.
 * Returns the 2-norm of that order's leading error terms. */
double xp_measure_pair(const xp_tree_errors *lower, const xp_tree_errors *higher,
                       expint_classical_report *report);

#endif
