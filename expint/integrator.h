/* What an integrator holds. */
#ifndef EXPINT_INTEGRATOR_H
#define EXPINT_INTEGRATOR_H

#include "expint/control.h"

struct expint {
    xp_system system;
    xp_stepper *stepper;
    xp_control control;
    double t, carry; /* the time, and what rounding has left out of it */
    double h;        /* the length of the next attempt; 0 until the first is chosen */
    int rung;
    xp_step last;
    bool has_stepped;                         /* since it was created, whatever was restored */
    bool may_have_changed, knows_linear_part; /* see changes.h */
    uint64_t linear_part;
};

/* Sets the size of the next attempt: at most h and the cap, and on the ladder if there is one. */
void xp_propose(expint *integrator, double h);

/* Copies the integrator's description of a failure to the caller's. */
static inline expint_status xp_report(const expint *integrator, expint_status status,
                                      expint_error *error) {
    if (status != EXPINT_OK && error)
        *error = integrator->system.error;
    return status;
}

#endif
