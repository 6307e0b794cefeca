/* What an integrator must keep, beside its state, to go on with the same bits. */
#include "expint/integrator.h"

#include <string.h>

enum { SAVED_FORMAT = 1 };
enum {
    FORMAT,
    TIME,
    CARRY,
    NEXT_STEP,
    RUNG,
    HISTORY,
    OLDER_HISTORY,
    HAS_HISTORY,
    HAS_SLOPE,
    STEPS,
    REJECTED,
    OVER_TOLERANCE,
    EVALUATIONS,
    JACOBIANS,
    FACTORISATIONS,
    LAST_STEP,
    LAST_ERROR,
    SCALARS
};

/* Users store these names, so they never change. */
static const expint_saved_part PARTS[] = {{"time", TIME, 1, false},
                                          {"time_carry", CARRY, 1, false},
                                          {"next_step", NEXT_STEP, 1, false},
                                          {"rung", RUNG, 1, false},
                                          {"log_error", HISTORY, 1, false},
                                          {"earlier_log_error", OLDER_HISTORY, 1, false},
                                          {"has_log_error", HAS_HISTORY, 1, false},
                                          {"has_slope", HAS_SLOPE, 1, false},
                                          {"steps", STEPS, 1, false},
                                          {"rejected", REJECTED, 1, false},
                                          {"over_tolerance", OVER_TOLERANCE, 1, true},
                                          {"source_evaluations", EVALUATIONS, 1, true},
                                          {"jacobians", JACOBIANS, 1, true},
                                          {"factorisations", FACTORISATIONS, 1, true},
                                          {"last_step", LAST_STEP, 1, false},
                                          {"last_error", LAST_ERROR, 1, true}};

_Static_assert(XP_COUNT(PARTS) == SCALARS - 1, "all but the format have a name");

expint_saved_part expint_saved_part_at(const expint *integrator, size_t index) {
    const xp_stepper *stepper = integrator->stepper;
    if (index < XP_COUNT(PARTS))
        return PARTS[index];
    if (index - XP_COUNT(PARTS) >= stepper->memory_part_count)
        return (expint_saved_part){.name = NULL};
    expint_saved_part part = stepper->memory_parts[index - XP_COUNT(PARTS)];
    part.first += SCALARS;
    return part;
}

size_t expint_saved_count(const expint *integrator) {
    return SCALARS + integrator->stepper->memory_count;
}

void expint_save(const expint *integrator, double *saved) {
    const xp_stepper *stepper = integrator->stepper;
    const expint_progress *progress = &integrator->system.progress;
    saved[FORMAT] = SAVED_FORMAT;
    saved[TIME] = integrator->t;
    saved[CARRY] = integrator->carry;
    saved[NEXT_STEP] = integrator->h;
    saved[RUNG] = integrator->rung;
    saved[HISTORY] = integrator->control.history[0];
    saved[OLDER_HISTORY] = integrator->control.history[1];
    saved[HAS_HISTORY] = integrator->control.has_history;
    saved[HAS_SLOPE] = stepper->accepted ? stepper->fsal && !stepper->edited
                                         : stepper->first_slope != XP_SLOPE_UNKNOWN;

    saved[STEPS] = (double)progress->steps;
    saved[REJECTED] = (double)progress->rejected;
    saved[OVER_TOLERANCE] = (double)progress->over_tolerance;
    saved[EVALUATIONS] = (double)progress->source_evaluations;
    saved[JACOBIANS] = (double)progress->jacobians;
    saved[FACTORISATIONS] = (double)progress->factorisations;
    saved[LAST_STEP] = progress->last_step;
    saved[LAST_ERROR] = progress->last_error;
    if (stepper->memory)
        memcpy(saved + SCALARS, stepper->memory, stepper->memory_count * sizeof *saved);
}

static bool is_sound(const expint *integrator, const double *saved, size_t count) {
    if (!saved || count != expint_saved_count(integrator) || saved[FORMAT] != SAVED_FORMAT)
        return false;
    for (int i = 0; i < SCALARS; i++)
        if (!isfinite(saved[i]) ||
            (i >= STEPS && i <= FACTORISATIONS && (saved[i] < 0 || saved[i] > 0x1p63)))
            return false;
    return saved[NEXT_STEP] >= 0 && saved[RUNG] >= INT_MIN && saved[RUNG] <= INT_MAX;
}

expint_status expint_restore(expint *integrator, const double *saved, size_t count,
                             expint_error *error) {
    if (!is_sound(integrator, saved, count))
        return XP_REFUSE(error, "these values were not saved by an integrator like this one");
    xp_stepper *stepper = integrator->stepper;
    expint_progress *progress = &integrator->system.progress;
    xp_stepper_turn(stepper);
    integrator->t = saved[TIME];
    integrator->carry = saved[CARRY];
    integrator->h = saved[NEXT_STEP];
    integrator->rung = (int)saved[RUNG];
    integrator->control.history[0] = saved[HISTORY];
    integrator->control.history[1] = saved[OLDER_HISTORY];
    integrator->control.has_history = saved[HAS_HISTORY] != 0;
    stepper->first_slope = saved[HAS_SLOPE] != 0 ? XP_SLOPE_FORGOTTEN : XP_SLOPE_UNKNOWN;

    progress->steps = (uint64_t)saved[STEPS];
    progress->rejected = (uint64_t)saved[REJECTED];
    progress->over_tolerance = (uint64_t)saved[OVER_TOLERANCE];
    progress->source_evaluations = (uint64_t)saved[EVALUATIONS];
    progress->jacobians = (uint64_t)saved[JACOBIANS];
    progress->factorisations = (uint64_t)saved[FACTORISATIONS];
    progress->last_step = saved[LAST_STEP];
    progress->last_error = saved[LAST_ERROR];
    progress->last_start = progress->last_slope = NULL;
    if (stepper->memory)
        memcpy(stepper->memory, saved + SCALARS, stepper->memory_count * sizeof *saved);
    if (stepper->ops->resume)
        stepper->ops->resume(stepper);
    return EXPINT_OK;
}
