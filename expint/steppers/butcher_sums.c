#include "expint/steppers/butcher_sums.h"

expint_status xp_butcher_sums_init(xp_butcher_sums *sums, xp_stepper *stepper, xp_weight_kind kind,
                                   bool last_stage_is_result) {
    const expint_method *method = stepper->method;
    const int stages = method->info.stages;
    const size_t width = (size_t)stages + 1;
    sums->rows = xp_arena_take(&stepper->system->arena, width, sizeof *sums->rows);
    sums->inputs = xp_arena_take(&stepper->system->arena, width * width, sizeof *sums->inputs);
    sums->weights = xp_take_doubles(stepper->system, expint_stride(width * (width + 1)));
    if (!sums->rows || !sums->inputs || !sums->weights)
        return XP_OUT_OF_MEMORY(&stepper->system->error, "a tableau");
    for (int row = 0; row <= stages; row++) {
        const bool last = row == stages;
        const double *main = xp_values(method, last ? stepper->advancing_row : row);
        const double *other =
            last && stepper->other_row >= 0 ? xp_values(method, stepper->other_row) : main;
        int *inputs = sums->inputs + (size_t)row * width;
        double *weights = sums->weights + sums->weight_count;
        int count = 0;
        inputs[count++] = XP_START;
        for (int j = 0; j < row; j++)
            if (main[j] != 0 || other[j] != 0 || j == row - 1)
                inputs[count++] = XP_SLOPES + j;
        for (int i = 1; i < count; i++) {
            weights[i] = main[inputs[i] - XP_SLOPES];
            if (last)
                weights[count + i - 1] = weights[i] - other[inputs[i] - XP_SLOPES];
        }
        /* Row 0 has only the start's weight, which is not read. */
        if (row > 0)
            sums->weight_count += (size_t)(last ? 2 * count - 1 : count);
        xp_sum *sum = &sums->rows[row].sum;
        *sum = (xp_sum){.space = &stepper->space,
                        .inputs = inputs,
                        .count = count,
                        .out = last || (last_stage_is_result && row == stages - 1) ? XP_NEXT
                                                                                   : XP_STAGE,
                        .stage = row > 1 ? sums->rows[row - 1].sum.out : XP_START};
        xp_sum_bind(sum, kind,
                    !last                  ? XP_COMBINE
                    : last_stage_is_result ? XP_NORM
                                           : XP_COMBINE_AND_NORM);
        sums->rows[row].weights = weights;
    }
    return EXPINT_OK;
}
