#include "expint/steppers/stepper.h"

expint_status xp_stepper_allocate(const xp_stepper *base, size_t size, const xp_stepper_ops *ops,
                                  int vectors, xp_stepper **stepper) {
    xp_system *system = base->system;
    const size_t count = (size_t)vectors, spacing = xp_vector_spacing(&system->shape);
    XP_TRY(xp_system_check_memory(system, (double)count * (double)spacing,
                                  "the method's state vectors"));
    xp_stepper *made = *stepper = xp_arena_take(&system->arena, 1, size);
    if (!made)
        return XP_OUT_OF_MEMORY(&system->error, "a stepper");
    *made = *base;
    made->ops = ops;
    made->block = xp_take_doubles(system, count * spacing);
    made->space.vectors =
        xp_arena_take(&system->arena, count + XP_SLOPES, sizeof *made->space.vectors);
    if (!made->block || !made->space.vectors)
        return XP_OUT_OF_MEMORY(&system->error, "the method's state vectors");
    for (size_t i = 0; i < count; i++)
        made->space.vectors[i] = made->block + i * spacing;
    return EXPINT_OK;
}

expint_status xp_scaled_size(xp_stepper *stepper, const double *vector, expint_norm kind,
                             double *size) {
    const double *y = stepper->space.vectors[XP_START];
    const xp_norm norm = stepper->system->kernels->norm(&stepper->space, y, y, vector);
    XP_TRY(xp_reduce_norm(stepper->system, norm, kind, size));
    *size = sqrt(*size);
    return EXPINT_OK;
}

expint_status xp_inside_by_shorter_step(xp_stepper *stepper, const xp_step *step, double theta) {
    const double h = theta * step->h;
    const xp_step shorter = {step->t, h, step->t + h, XP_OFF_LADDER};
    double **vectors = stepper->space.vectors;
    double *state = vectors[XP_NEXT];
    vectors[XP_NEXT] = vectors[XP_STAGE];
    stepper->first_slope = XP_SLOPE_IN_USE;
    xp_norm norm;
    const expint_status status = stepper->ops->attempt(stepper, &shorter, &norm);
    vectors[XP_NEXT] = state;
    stepper->first_slope = XP_SLOPE_FORGOTTEN;
    return status;
}
