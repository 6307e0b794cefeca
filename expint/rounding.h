/* Tolerances that the rounding of the state or of the time puts out of reach. */
#ifndef EXPINT_ROUNDING_H
#define EXPINT_ROUNDING_H

#include "expint/steppers/stepper.h"

#include <float.h>
#include <math.h>

/* Rounding may cost this many tolerances. */
enum { XP_ROUNDING_ALLOWED = 50 };

/* Most tolerances rule it out; the others are checked at one step in 16. */
static inline bool xp_rounding_is_due(const xp_system *system, double h) {
    return system->progress.steps % 16 == 0 &&
           DBL_EPSILON * (h + 2 * fabs(system->options.start_time)) >
               XP_ROUNDING_ALLOWED * system->options.rtol * h;
}

/* After an attempt; it overwrites vectors[XP_STAGE]. */
expint_status xp_check_rounding(xp_stepper *stepper, const xp_step *step);

#endif
