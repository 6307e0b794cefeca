/* The choice of step sizes. It works on base-2 logarithms, which turns powers into products. */
#ifndef EXPINT_CONTROL_H
#define EXPINT_CONTROL_H

#include "expint/steppers/stepper.h"

enum { XP_RUNGS_PER_OCTAVE = 4 };

/* log2 of the factor on h = offset + gains . (log2 E, log2 E1, log2 E2), within limits. */
typedef struct {
    double offset, gains[3], least, most;
} xp_control_law;

typedef struct {
    xp_control_law first, accepted, rejected;
    bool per_unit_step, is_cautious;
    /* If the law has no memory: the squared errors at and below which it asks for at least -1, 0, 1
     * and 2 rungs more. Else zeros. */
    double edges[4];
    double history[2]; /* log2 E1 and log2 E2; or the second is a cautious one's tally */
    bool has_history;
} xp_control;

/* `lower_order` is that of the less accurate solution of the pair. */
void xp_control_init(xp_control *control, const expint_options *options, int lower_order);

/* At the limit of stability the error leaps from step to step, and shorter steps keep it low at no
 * cost. So a tally rises with each rejection and falls with each other step; it stands still if one
 * in 50 is rejected. Returns log2 of the factor by which the errors are then taken to be larger. */
static inline double xp_caution(double *tally, bool accepted) {
    const double forgiven = 1, most = 7;
    *tally = fmax(0, fmin(most, *tally + (accepted ? -1.0 / 49 : 1)));
    return fmax(0, *tally - forgiven);
}

/* log2 of the factor for the next attempt, given the scaled error squared, which may be NaN. */
static inline double xp_control_update(xp_control *control, double squared_error, bool accepted) {
    const double least_squared = 1e-20;
    if (isnan(squared_error))
        return log2(0.1);
    const xp_control_law *law = !accepted              ? &control->rejected
                                : control->has_history ? &control->accepted
                                                       : &control->first;
    const double known =
        law->offset + law->gains[1] * control->history[0] + law->gains[2] * control->history[1];
    const double log_error =
        0.5 * log2(squared_error > least_squared ? squared_error : least_squared);
    const double caution = control->is_cautious ? xp_caution(&control->history[1], accepted) : 0;
    const double change = known + law->gains[0] * (log_error + caution);
    if (accepted && !control->is_cautious) {
        control->history[1] = control->history[0];
        control->history[0] = log_error;
        control->has_history = true;
    }
    return change < law->least ? law->least : change > law->most ? law->most : change;
}

/* 2^(rung / XP_RUNGS_PER_OCTAVE) */
double xp_rung_size(int rung);

/* A first step after Hairer, Norsett and Wanner. It uses the stepper's vectors as scratch. */
expint_status xp_first_step(xp_stepper *stepper, double t, double span, int order, double *h);

#endif
