/* Williamson's 2N form: D = A_j D + h f(t + c_j h, U), then U = U + B_j D, in place. */
#include "expint/steppers/stepper.h"

/* XP_START and XP_NEXT both name U. The slope register is used only without problem.update. */
enum { REGISTER = XP_STAGE };

typedef struct {
    xp_stepper base;
    xp_sum update, last_update;
} low_storage_stepper;

static expint_status accumulate(xp_stepper *stepper, double t, double keep, double h) {
    xp_system *system = stepper->system;
    double **vectors = stepper->space.vectors;
    if (system->problem.update)
        return xp_update(system, t, vectors[XP_START], keep, h, vectors[REGISTER]);
    XP_TRY(xp_slope(system, t, vectors[XP_START], vectors[XP_SLOPES]));
    system->kernels->blend(system->shape.length, h, vectors[XP_SLOPES], keep, vectors[REGISTER],
                           vectors[REGISTER]);
    return EXPINT_OK;
}

static expint_status attempt(xp_stepper *stepper, const xp_step *step, xp_norm *norm) {
    low_storage_stepper *self = (low_storage_stepper *)stepper;
    const expint_method *method = stepper->method;
    for (int j = 0; j < method->info.stages; j++) {
        XP_TRY(
            accumulate(stepper, xp_stage_time(step, method->nodes[j]), method->low_a[j], step->h));
        const double weights[] = {1, method->low_b[j],
                                  stepper->other_row >= 0 ? method->low_b[j] : 0};
        *norm =
            xp_sum_run(j + 1 < method->info.stages ? &self->update : &self->last_update, weights);
    }
    return EXPINT_OK;
}

static expint_status check_method(const xp_stepper *base) {
    const expint_method *method = base->method;
    expint_error *error = &base->system->error;
    if (!method->info.low_storage)
        return XP_REFUSE(error,
                         "%s has no 2N form; the low-storage mode takes ck43-2n or williamson33-2n",
                         method->name);
    if (base->advancing_row != xp_result_row(method))
        return XP_REFUSE(error, "the low-storage mode cannot advance with the estimate");
    if (base->other_row >= 0 && !xp_rows_equal(method, base->other_row, method->info.stages - 1))
        return XP_REFUSE(error, "the low-storage mode needs an estimate that is the last stage");
    return EXPINT_OK;
}

expint_status xp_low_storage_stepper(const xp_stepper *base, xp_stepper **stepper) {
    static const xp_stepper_ops OPS = {.attempt = attempt};
    static const int INPUTS[] = {XP_START, REGISTER};
    XP_TRY(check_method(base));
    const int registers = base->system->problem.update ? 2 : 3;
    XP_TRY(xp_stepper_allocate(base, sizeof(low_storage_stepper), &OPS, registers, stepper));
    low_storage_stepper *self = (low_storage_stepper *)*stepper;
    double **vectors = self->base.space.vectors;
    vectors[XP_SLOPES] = vectors[2];
    vectors[REGISTER] = vectors[1];
    vectors[XP_NEXT] = vectors[XP_START];
    self->base.overwrites_state = true;
    self->base.fsal = false;
    self->base.space.h = 1;
    self->update =
        (xp_sum){.space = &self->base.space, .inputs = INPUTS, .count = 2, .out = XP_NEXT};
    self->last_update = self->update;
    xp_sum_bind(&self->update, XP_SCALAR, XP_COMBINE);
    xp_sum_bind(&self->last_update, XP_SCALAR, XP_COMBINE_AND_NORM);
    return EXPINT_OK;
}
