/* The loops that turn a new step size into weights. In a short run they rival the steps. */
#ifndef EXPINT_OPERATORS_WEIGHTS_H
#define EXPINT_OPERATORS_WEIGHTS_H

#include "expint/operators/plan.h"

/* `count` values of each of a plan's phi functions, a pitch apart. */
typedef struct {
    const double *values;
    size_t pitch, count;
} xp_function_table;

typedef struct {
    /* out[k pitch + i] = phi_k(factor rates[i]) for k = 0..order. The count is a multiple of 8. No
     * value depends on those beside it. */
    void (*phi)(size_t count, double factor, const double *rates, int order, double *out,
                size_t pitch);
    /* One weight of the plan, in blocks that lie `spacing` blocks apart. */
    void (*weigh)(const xp_plan *plan, const xp_plan_request *request, int weight,
                  xp_function_table functions, double *out, size_t spacing);
} xp_weight_kernels;

XP_DECLARE_VARIANTS(xp_weight_kernels, xp_weights);

#endif
