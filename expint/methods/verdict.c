/* Whether a tableau's weights are fit to run. */
#include "expint/base/error.h"
#include "expint/methods/trees.h"

#include <math.h>
#include <stdio.h>

/* Some published weights have 14 digits of which only 10 are right. */
enum { ENOUGH_DIGITS = 9 };

static double sum_of(const expint_method *method, int which) {
    double sum = 0;
    for (int j = 0; j < method->info.stages; j++)
        sum += xp_values(method, xp_result_row(method) + which)[j];
    return sum;
}

static void distrust_idle_digits(expint_method *method, int which) {
    const double miss = fabs(sum_of(method, which) - 1), enough = pow(10, -ENOUGH_DIGITS);
    if (method->info.digits <= ENOUGH_DIGITS || miss > enough ||
        miss <= 1e-12 + xp_row_uncertainty(method, xp_result_row(method) + which))
        return;
    method->info.digits = ENOUGH_DIGITS;
    for (int row = 0; row <= xp_estimate_row(method); row++)
        for (int j = 0; j < method->info.stages; j++)
            xp_uncertainties(method, row)[j] += xp_values(method, row)[j] != 0 ? enough : 0;
}

static void describe_fault(expint_method *method, int which) {
    const double sum = sum_of(method, which);
    char *fault = method->faults[which];
    if (which == 1 && fabs(sum) <= 1e-9 + xp_row_uncertainty(method, xp_estimate_row(method)))
        snprintf(fault, sizeof method->faults[0],
                 "e sums to 0, so it is a difference of weights; give the estimate's own "
                 "weights, which sum to 1");
    else
        snprintf(fault, sizeof method->faults[0], "the weights of %s sum to %.15g, not 1",
                 which ? "e" : "b", sum);
    if (!method->info.fault)
        method->info.fault = fault;
}

expint_status xp_judge_weights(expint_method *method, expint_error *error) {
    expint_method_info *info = &method->info;
    for (int which = 0; which <= info->has_estimate; which++) {
        distrust_idle_digits(method, which);
        int *order = which ? &info->estimate_order : &info->order;
        const int sought = *order > 0 && *order < XP_MAX_TREE_ORDER ? *order : XP_MAX_TREE_ORDER;
        xp_tree_errors trees;
        XP_TRY(xp_find_tree_errors(method, xp_result_row(method) + which, sought, &trees, error));
        if (trees.order == 0)
            describe_fault(method, which);
        if (*order == 0) {
            *order = trees.order;
        } else if (trees.order < sought && !info->caveat) {
            snprintf(method->caveat, sizeof method->caveat,
                     "the %s has order %d, not the stated %d", which ? "estimate" : "result",
                     trees.order, *order);
            info->caveat = method->caveat;
        }
    }
    return EXPINT_OK;
}
