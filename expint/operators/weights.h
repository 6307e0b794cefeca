/* The loops that turn a new step size into weights. In a short run they rival the steps. */
#ifndef EXPINT_OPERATORS_WEIGHTS_H
#define EXPINT_OPERATORS_WEIGHTS_H

#include "expint/operators/plan.h"

/* The arguments factor (re + i im). The count is a multiple of 8, and im may be null. */
typedef struct {
    const double *re, *im;
    double factor;
    size_t count;
} xp_rates;

/* `count` values of each of a plan's phi functions, a pitch apart. */
typedef struct {
    const double *values;
    size_t pitch, count;
} xp_function_table;

typedef struct {
    /* Arrays of phi_0..phi_order, a pitch apart; for complex rates, of the real and then the
     * imaginary part of each. No value depends on those beside it. */
    void (*phi)(xp_rates rates, int order, double *out, size_t pitch);
    /* One weight of the plan, in blocks that lie `spacing` blocks apart. */
    void (*weigh)(const xp_plan *plan, const xp_plan_request *request, int weight,
                  xp_function_table functions, double *out, size_t spacing);
} xp_weight_kernels;

XP_DECLARE_VARIANTS(xp_weight_kernels, xp_weights);

#endif
