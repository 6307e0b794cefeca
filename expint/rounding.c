/* Tolerances that the rounding of the state or of the time puts out of reach. */
#include "expint/integrator.h"

expint_status xp_check_rounding(xp_stepper *stepper, const xp_step *step) {
    xp_system *system = stepper->system;
    double **vectors = stepper->space.vectors;
    double size = 0, change = 0;
    XP_TRY(xp_scaled_size(stepper, vectors[XP_START], EXPINT_NORM_MAX, &size));
    if (!(DBL_EPSILON * size <= XP_ROUNDING_ALLOWED))
        return XP_REFUSE(
            &system->error,
            "at t = %.10g, rtol = %g and atol = %g lie far below the rounding error of "
            "the state, which is %.1e of its size",
            step->t, stepper->space.rtol, stepper->space.atol, DBL_EPSILON);
    const double time_resolution = DBL_EPSILON * fabs(system->options.start_time);
    if (time_resolution == 0)
        return EXPINT_OK;
    /* The low-storage mode has lost the start, but its register holds about as large a change. */
    if (!stepper->overwrites_state)
        system->kernels->blend(system->shape.length, -1, vectors[XP_START], 1, vectors[XP_NEXT],
                               vectors[XP_STAGE]);
    const xp_norm norm = system->kernels->norm(&stepper->space, vectors[XP_START], vectors[XP_NEXT],
                                               vectors[XP_STAGE]);
    XP_TRY(xp_reduce_norm(system, norm, EXPINT_NORM_MAX, &change));
    const double tolerances = sqrt(change) * time_resolution / fabs(step->h);
    if (tolerances > XP_ROUNDING_ALLOWED)
        return XP_REFUSE(
            &system->error,
            "times near %.10g are rounded by %.1e, in which the solution moves by %.1e "
            "tolerances; count the time from a nearer origin",
            step->t, time_resolution, tolerances);
    return EXPINT_OK;
}
