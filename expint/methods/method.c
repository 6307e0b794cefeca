#include "expint/methods/method.h"

#include "expint/base/error.h"

#include <stdlib.h>

void expint_method_free(expint_method *method) {
    if (!method)
        return;
    free(method->nodes);
    free(method->forms);
    free(method);
}

const expint_method_info *expint_method_describe(const expint_method *method) {
    return &method->info;
}

expint_status xp_require_weights(const expint_method *method, expint_weights weights,
                                 expint_error *error) {
    return weights == EXPINT_ESTIMATE && !method->info.has_estimate
               ? XP_REFUSE(error, "%s has no estimate", method->name)
               : EXPINT_OK;
}

const double *expint_method_row(const expint_method *method, int row) {
    return row >= 0 && row <= xp_result_row(method) + method->info.has_estimate
               ? xp_values(method, row)
               : NULL;
}

const double *expint_method_nodes(const expint_method *method) {
    return method->nodes;
}

double xp_row_uncertainty(const expint_method *method, int row) {
    double uncertainty = 0;
    for (int column = 0; column < method->info.stages; column++)
        uncertainty += xp_uncertainties(method, row)[column];
    return uncertainty;
}

double xp_total_uncertainty(const expint_method *method, int row) {
    double uncertainty = xp_row_uncertainty(method, row);
    for (int stage = 0; stage < method->info.stages; stage++)
        uncertainty += xp_row_uncertainty(method, stage) + xp_node_uncertainties(method)[stage];
    return uncertainty;
}

bool xp_rows_equal(const expint_method *method, int left, int right) {
    for (int column = 0; column < method->info.stages; column++)
        if (method->forms
                ? !xp_form_equal(&xp_forms(method, left)[column], &xp_forms(method, right)[column])
                : xp_values(method, left)[column] != xp_values(method, right)[column])
            return false;
    return true;
}

bool xp_last_stage_is(const expint_method *method, int row) {
    const int last = method->info.stages - 1;
    return last > 0 && method->nodes[last] == 1 && xp_values(method, 0)[0] == 0 &&
           xp_rows_equal(method, last, row);
}
