/* Explicit Runge-Kutta steps. A real diagonal A costs no pass of its own: the sum that first reads
 * a slope adds A Y to it. */
#include "expint/steppers/butcher_sums.h"
#include "expint/steppers/fused.h"

#include <string.h>

typedef struct {
    xp_stepper base;
    xp_butcher_sums sums;
    xp_sum after_known_slope; /* row 1, where the first slope is already whole */
    double *diagonal;         /* null unless the sums complete the slopes */
    double *scaled_weights;   /* times h, for a fused step */
} explicit_stepper;

static inline expint_status evaluate(explicit_stepper *self, double t, const double *y,
                                     double *slope) {
    return self->diagonal ? xp_source(self->base.system, t, y, slope)
                          : xp_slope(self->base.system, t, y, slope);
}

static expint_status attempt(xp_stepper *stepper, const xp_step *step, xp_norm *norm) {
    explicit_stepper *self = (explicit_stepper *)stepper;
    const int stages = stepper->method->info.stages;
    const xp_butcher_sum *rows = self->sums.rows;
    double **vectors = stepper->space.vectors;
    const xp_sum *sum = &self->after_known_slope;
    if (xp_may_fuse(stepper)) {
        stepper->system->kernels->blend(expint_stride(self->sums.weight_count), step->h,
                                        self->sums.weights, 0, NULL, self->scaled_weights);
        if (xp_attempt_fused(stepper, self->scaled_weights, norm))
            return EXPINT_OK;
    }
    if (xp_needs_first_slope(stepper)) {
        XP_TRY(evaluate(self, step->t, vectors[XP_START], vectors[XP_SLOPES]));
        sum = &rows[1].sum;
    }
    stepper->space.h = step->h;
    for (int i = 1; i < stages; sum = &rows[++i].sum) {
        xp_sum_run(sum, rows[i].weights);
        XP_TRY(evaluate(self, xp_stage_time(step, stepper->method->nodes[i]), vectors[sum->out],
                        vectors[XP_SLOPES + i]));
    }
    *norm = xp_sum_run(sum, rows[stages].weights);
    return EXPINT_OK;
}

static bool describe(const xp_stepper *stepper, xp_step_recipe *recipe) {
    const explicit_stepper *self = (const explicit_stepper *)stepper;
    const xp_butcher_sum *rows = self->sums.rows;
    for (int i = 1; i <= recipe->stages; i++)
        recipe->sums[i] =
            xp_sum_describe(&rows[i].sum, (size_t)(rows[i].weights - self->sums.weights));
    return self->diagonal != NULL;
}

expint_status xp_explicit_stepper(const xp_stepper *base, xp_stepper **stepper) {
    static const xp_stepper_ops OPS = {
        .attempt = attempt, .inside = xp_inside_by_shorter_step, .describe = describe};
    const int stages = base->method->info.stages;
    XP_TRY(xp_stepper_allocate(base, sizeof(explicit_stepper), &OPS, XP_SLOPES + stages, stepper));
    explicit_stepper *self = (explicit_stepper *)*stepper;
    const expint_problem *problem = &base->system->problem;
    if (problem->diagonal && !problem->diagonal_imag && problem->block_size == 0) {
        const size_t entries =
            xp_diagonal_entries(&base->space.shape, base->space.further_diagonals);
        self->diagonal = xp_take_doubles(base->system, expint_stride(entries));
        if (!self->diagonal)
            return XP_OUT_OF_MEMORY(&base->system->error, "the diagonal");
        memcpy(self->diagonal, problem->diagonal, entries * sizeof *self->diagonal);
        self->base.space.diagonal = self->diagonal;
        self->base.keeps_linear_part = true;
    }
    XP_TRY(xp_butcher_sums_init(&self->sums, &self->base,
                                self->diagonal ? XP_SCALAR_COMPLETING : XP_SCALAR, base->fsal));
    self->after_known_slope = self->sums.rows[1].sum;
    xp_sum_bind(&self->after_known_slope, XP_SCALAR, stages > 1 ? XP_COMBINE : XP_COMBINE_AND_NORM);
    self->base.reported_slope = (const double *const *)&self->base.space.vectors[XP_SLOPES];
    base->system->progress.slope_is_whole = true;
    self->scaled_weights = xp_take_doubles(base->system, expint_stride(self->sums.weight_count));
    return self->scaled_weights ? EXPINT_OK : XP_OUT_OF_MEMORY(&base->system->error, "a tableau");
}
