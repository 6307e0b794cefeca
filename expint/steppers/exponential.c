/* Exponential Runge-Kutta steps, for any tableau and any form of A. */
#include "expint/operators/operator.h"
#include "expint/steppers/fused.h"

typedef struct {
    xp_stepper base;
    xp_plan plan;
    xp_operator *op;
    xp_sum error; /* its norm, for an operator that cannot finish */
    bool estimate_is_last_stage;
    bool has_looked_inside, uses_inside_formula;
} exponential_stepper;

static inline expint_status note_slope(xp_operator *op, int slope, int stage) {
    return op->calls->note_slope ? op->calls->note_slope(op, slope, stage) : EXPINT_OK;
}

static expint_status finish_in_passes(exponential_stepper *self, xp_norm *norm) {
    const xp_stepper *base = &self->base;
    double **vectors = base->space.vectors;
    xp_operator *op = self->op;
    if (!base->fsal)
        XP_TRY(op->calls->combine(op, self->plan.result_row, XP_NEXT));
    /* A shorter step for a value inside shares these two vectors, and has no use for the error. */
    if (vectors[XP_STAGE] == vectors[XP_NEXT])
        return EXPINT_OK;
    const bool has_error = base->other_row >= 0;
    if (has_error && !self->estimate_is_last_stage)
        XP_TRY(op->calls->combine(op, self->plan.error_row, XP_STAGE));
    /* The error is the result less the last stage, or else what has just been formed. */
    const double weights[] = {1, 0, 0, self->estimate_is_last_stage, -(double)has_error};
    *norm = xp_sum_run(&self->error, weights);
    return EXPINT_OK;
}

static expint_status attempt_in_passes(xp_stepper *stepper, const xp_step *step, xp_norm *norm) {
    exponential_stepper *self = (exponential_stepper *)stepper;
    xp_system *system = stepper->system;
    const int stages = stepper->method->info.stages;
    double **vectors = stepper->space.vectors;
    xp_operator *op = self->op;
    if (xp_needs_first_slope(stepper))
        XP_TRY(xp_source(system, step->t, vectors[XP_START], vectors[XP_SLOPES]));
    if (stepper->first_slope != XP_SLOPE_IN_USE)
        XP_TRY(note_slope(op, XP_SLOPES, XP_START));
    XP_TRY(op->calls->select(op, step));
    for (int i = 1; i < stages; i++) {
        const int out = stepper->fsal && i == stages - 1 ? XP_NEXT : XP_STAGE;
        XP_TRY(op->calls->combine(op, i, out));
        XP_TRY(xp_source(system, xp_stage_time(step, stepper->method->nodes[i]), vectors[out],
                         vectors[XP_SLOPES + i]));
        XP_TRY(note_slope(op, XP_SLOPES + i, out));
    }
    if (!op->calls->finish)
        return finish_in_passes(self, norm);
    *norm = op->calls->finish(op);
    return EXPINT_OK;
}

static expint_status attempt(xp_stepper *stepper, const xp_step *step, xp_norm *norm) {
    xp_operator *op = ((exponential_stepper *)stepper)->op;
    if (xp_may_fuse(stepper)) {
        XP_TRY(op->calls->select(op, step));
        if (xp_attempt_fused(stepper, op->weights, norm))
            return EXPINT_OK;
    }
    return attempt_in_passes(stepper, step, norm);
}

static bool describe(const xp_stepper *stepper, xp_step_recipe *recipe) {
    const xp_operator *op = ((const exponential_stepper *)stepper)->op;
    return op->calls->describe && op->calls->describe(op, recipe);
}

static expint_status inside(xp_stepper *stepper, const xp_step *step, double theta) {
    exponential_stepper *self = (exponential_stepper *)stepper;
    if (!self->has_looked_inside)
        self->uses_inside_formula = xp_inside_formula_serves(stepper);
    self->has_looked_inside = true;
    if (!self->uses_inside_formula)
        return xp_inside_by_shorter_step(stepper, step, theta);
    return self->op->calls->inside(self->op, step->h, theta);
}

expint_status xp_exponential_stepper(const xp_stepper *base, xp_stepper **stepper) {
    static const xp_stepper_ops OPS = {.attempt = attempt, .inside = inside, .describe = describe};
    XP_TRY(xp_stepper_allocate(base, sizeof(exponential_stepper), &OPS,
                               XP_SLOPES + base->method->info.stages, stepper));
    exponential_stepper *self = (exponential_stepper *)*stepper;
    XP_TRY(xp_plan_init(&self->plan, base->method, base->advancing_row, base->other_row,
                        base->system));
    const xp_operator common = {.system = base->system,
                                .plan = &self->plan,
                                .space = &self->base.space,
                                .fsal = base->fsal};
    XP_TRY(xp_choose_operator(&common, &self->op));
    self->estimate_is_last_stage =
        base->other_row >= 0 && !base->fsal && xp_last_stage_is(base->method, base->other_row);
    static const int ERROR_INPUTS[] = {XP_START, XP_NEXT, XP_STAGE};
    self->base.space.h = 1;
    self->error =
        (xp_sum){.space = &self->base.space, .inputs = ERROR_INPUTS, .count = 3, .out = XP_NEXT};
    xp_sum_bind(&self->error, XP_SCALAR, XP_NORM);
    self->base.uses_ladder = self->base.keeps_linear_part =
        base->system->progress.phi != EXPINT_PHI_KRYLOV;
    self->base.reported_slope = (const double *const *)&self->base.space.vectors[XP_SLOPES];
    return EXPINT_OK;
}
