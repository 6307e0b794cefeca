/* What an integrator holds. */
#ifndef EXPINT_INTEGRATOR_H
#define EXPINT_INTEGRATOR_H

#include "expint/control.h"

#include <float.h>

struct expint {
    xp_system system;
    xp_stepper *stepper;
    xp_control control;
    double t, carry; /* the time, and what rounding has left out of it */
    double h;        /* the length of the next attempt; 0 until the first is chosen */
    int rung;
    xp_step last;
    bool has_stepped;                         /* since it was created, whatever was restored */
    bool may_have_changed, knows_linear_part; /* see changes.c */
    uint64_t linear_part;
    uint64_t look_at;  /* the count of steps at which to look for a cancellation, */
    double look_above; /* or before a step longer than this */
    char cancellation[320];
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

/* changes.c */
expint_status xp_changes_init(expint *integrator);

/* Drops what the stepper carries of F, and asks for xp_follow_changes before the next step. */
void xp_expect_changes(expint *integrator);

/* Between steps: builds the stepper anew if A is not what it was. */
expint_status xp_follow_changes(expint *integrator);

/* cancellation.c: before a step towards `limit`, while vectors[XP_NEXT] holds the start of the
 * last. */
expint_status xp_look_for_cancellation(expint *integrator, double limit);

/* Rounding may cost this many tolerances. */
enum { XP_ROUNDING_ALLOWED = 50 };

/* Most tolerances rule it out; the others are checked at one step in 16. */
static inline bool xp_rounding_is_due(const xp_system *system, double h) {
    return system->progress.steps % 16 == 0 &&
           DBL_EPSILON * (h + 2 * fabs(system->options.start_time)) >
               XP_ROUNDING_ALLOWED * system->options.rtol * h;
}

/* rounding.c: after an attempt; it overwrites vectors[XP_STAGE]. */
expint_status xp_check_rounding(xp_stepper *stepper, const xp_step *step);

#endif
