/* The cheap way to a value inside an exponential step replaces each phi_k(Z) of the weights by
 * theta^k phi_k(theta Z). The error control does not see its error. */
#ifndef EXPINT_STEPPERS_INSIDE_FORMULA_H
#define EXPINT_STEPPERS_INSIDE_FORMULA_H

#include "expint/steppers/stepper.h"

/* Whether that formula exists, and stays within a few tolerances where the ends of the step do. */
bool xp_inside_formula_serves(const xp_stepper *stepper);

#endif
