/* A caller may change its equation wherever it has asked the integrator to stop. */
#include "expint/integrator.h"

#include <string.h>

/* A hash of A times a fixed vector, which shows a change in any form of A. */
static expint_status find_fingerprint(xp_stepper *stepper, uint64_t *fingerprint) {
    const xp_shape *shape = &stepper->space.shape;
    double *probe = stepper->space.vectors[XP_STAGE], *product = stepper->space.vectors[XP_NEXT];
    for (size_t plane = 0; plane < shape->planes; plane++)
        for (size_t i = 0; i < shape->size; i++)
            probe[plane * shape->stride + i] = 1 + (double)((i + plane) * (i + 7) % 251) / 256;
    memset(product, 0, shape->length * sizeof *product);
    XP_TRY(xp_add_linear(stepper->system, probe, product));
    *fingerprint = 0;
    for (size_t i = 0; i < shape->length; i++) {
        uint64_t bits = 0;
        memcpy(&bits, product + i, sizeof bits);
        *fingerprint = (*fingerprint ^ bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    }
    return EXPINT_OK;
}

/* A failure leaves the old stepper in place. */
static expint_status rebuild(expint *integrator) {
    xp_system *system = &integrator->system;
    xp_stepper *old = integrator->stepper, *fresh = NULL;
    xp_arena old_arena = system->arena;
    system->arena = (xp_arena){NULL};
    const expint_status status = xp_stepper_create(system, old->method, &fresh);
    if (status != EXPINT_OK) {
        xp_arena_release(&system->arena);
        system->arena = old_arena;
        return status;
    }
    memcpy(xp_stepper_state(fresh), xp_stepper_state(old), system->shape.length * sizeof(double));
    integrator->stepper = fresh;
    system->progress.last_start = system->progress.last_slope = NULL;
    xp_arena_release(&old_arena);
    return EXPINT_OK;
}

expint_status xp_follow_changes(expint *integrator) {
    uint64_t fingerprint = 0;
    if (integrator->stepper->keeps_linear_part)
        XP_TRY(find_fingerprint(integrator->stepper, &fingerprint));
    if (integrator->knows_linear_part && fingerprint != integrator->linear_part)
        XP_TRY(rebuild(integrator));
    integrator->linear_part = fingerprint;
    integrator->knows_linear_part = true;
    integrator->may_have_changed = false;
    return EXPINT_OK;
}

/* A callback need not be ready before the first step. */
expint_status xp_changes_init(expint *integrator) {
    const expint_problem *problem = &integrator->system.problem;
    if (!problem->apply && !problem->eigenvalues)
        XP_TRY(xp_follow_changes(integrator));
    integrator->may_have_changed = true;
    return EXPINT_OK;
}

void xp_expect_changes(expint *integrator) {
    xp_stepper *stepper = integrator->stepper;
    xp_void_slope(stepper);
    if (stepper->ops->forget)
        stepper->ops->forget(stepper);
    integrator->may_have_changed = true;
}
