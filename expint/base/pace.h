#ifndef EXPINT_BASE_PACE_H
#define EXPINT_BASE_PACE_H

#include "expint/base/error.h"

#include <math.h>

/* Fails if the steps so far, from `start` to t, show that `end` is out of any lifetime's reach. */
static inline expint_status xp_check_pace(double start, double t, double end, uint64_t steps,
                                          expint_error *error) {
    const double enough_to_judge = 1e5, most_steps = 1e18;
    if ((double)steps < enough_to_judge ||
        fabs(end - t) * (double)steps <= most_steps * fabs(t - start))
        return EXPINT_OK;
    return XP_FAIL(error, EXPINT_BLOW_UP,
                   "the solution blows up, or is far too fast, at t = %.10g: steps of %.3g cannot "
                   "reach t = %g",
                   t, (t - start) / (double)steps, end);
}

#endif
