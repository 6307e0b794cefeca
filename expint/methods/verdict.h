/* Whether a tableau's weights are fit to run. */
#ifndef EXPINT_METHODS_VERDICT_H
#define EXPINT_METHODS_VERDICT_H

#include "expint/methods/method.h"

/* Finds the orders that the tableau does not state, and any fault or caveat. */
expint_status xp_judge_weights(expint_method *method, expint_error *error);

#endif
