#ifndef EXPINT_INTEGRATOR_H
#define EXPINT_INTEGRATOR_H

#include "expint/control.h"

struct expint {
    xp_system system;
    xp_stepper *stepper;
    xp_control control;
    double t, carry; /* the time, and what rounding has left out of it */
    double h;        /* of the next attempt; 0 until the first is chosen */
    int rung;
    xp_step last;
};

/* Sets the size of the next attempt: at most h and the cap, and on the ladder if there is one. */
void xp_propose(expint *integrator, double h);

/* Copies the integrator's description of a failure to the caller's. */
expint_status xp_report(const expint *integrator, expint_status status, expint_error *error);

#endif
