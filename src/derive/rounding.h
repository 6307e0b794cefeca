/* Turns the free variables of a solution into short fractions, and lets the others follow. */
#ifndef SRC_DERIVE_ROUNDING_H
#define SRC_DERIVE_ROUNDING_H

#include "src/derive/descent.h"

expint_status round_solution(descent *d, double *x, expint_error *error);

#endif
