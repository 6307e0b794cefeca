/* The loop of attempts that makes one accepted step. */
#ifndef EXPINT_DRIVE_H
#define EXPINT_DRIVE_H

#include "expint/integrator.h"

/* Sets the size of the next attempt: at most h and the cap, and on the ladder if there is one. */
void xp_propose(expint *integrator, double h);

#endif
