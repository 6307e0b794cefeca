/* An attempt by the program's own code. */
#ifndef EXPINT_STEPPERS_FUSED_H
#define EXPINT_STEPPERS_FUSED_H

#include "expint/steppers/stepper.h"

/* The code takes moduli by squaring, so the plain sums must serve where squares could underflow. */
static inline bool xp_may_fuse(const xp_stepper *stepper) {
    return stepper->fused.whole && stepper->space.atol > 1e-130 && !stepper->space.atol_factors;
}

/* False if a square has overflowed, or the result is not finite; the first slope is then in place,
 * and the plain sums must go on from it. */
static inline bool xp_attempt_fused(xp_stepper *stepper, const double *weights, xp_norm *norm) {
    const xp_space *space = &stepper->space;
    const int stages = stepper->method->info.stages;
    const bool needs_first = xp_needs_first_slope(stepper);
    double *const *vectors = space->vectors;
    _Alignas(64) double norms[(1 + 2 * XP_MOST_FUSED_COMPONENTS) * XP_FUSED_BLOCK];
    norms[0] = space->rtol;
    norms[1] = space->atol;
    const double *bases[XP_FUSED_BASES];
    bases[XP_FUSED_FIRST_SLOPE] = vectors[XP_SLOPES];
    bases[XP_FUSED_SLOPES] = stepper->block + XP_SLOPES * xp_vector_spacing(&space->shape);
    bases[XP_FUSED_LAST_SLOPE] = vectors[XP_SLOPES + stages - 1];
    bases[XP_FUSED_DIAGONAL] = space->diagonal;
    bases[XP_FUSED_NORMS] = norms;
    const xp_fused_code shorter = needs_first ? NULL : stepper->fused.after_first_slope;
    (shorter ? shorter : stepper->fused.whole)(vectors[XP_START], vectors[XP_NEXT], weights,
                                               stepper->fused.tables, bases, 0);
    *norm = (xp_norm){norms[XP_FUSED_BLOCK], norms[2 * XP_FUSED_BLOCK]};
    for (size_t c = 1; c < space->shape.components; c++)
        *norm = xp_norm_merge(*norm, (xp_norm){norms[(1 + 2 * c) * XP_FUSED_BLOCK],
                                               norms[(2 + 2 * c) * XP_FUSED_BLOCK]});
    const bool is_sound = norm->sum < INFINITY;
    stepper->system->progress.source_evaluations +=
        (uint64_t)(needs_first + (is_sound ? stages - 1 : 0));
    stepper->first_slope = XP_SLOPE_IN_USE;
    return is_sound;
}

#endif
