/* A caller may change its equation wherever it has asked the integrator to stop. */
#ifndef EXPINT_CHANGES_H
#define EXPINT_CHANGES_H

#include "expint/integrator.h"

expint_status xp_changes_init(expint *integrator);

/* Drops what the stepper carries of F, and asks for xp_follow_changes before the next step. */
void xp_expect_changes(expint *integrator);

/* Between steps: builds the stepper anew if A is not what it was. */
expint_status xp_follow_changes(expint *integrator);

#endif
