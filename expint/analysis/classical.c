#include "expint/analysis/classical.h"

#include "expint/base/error.h"

#include <math.h>

typedef struct {
    double two, largest;
} norms;

/* Over the trees of that many nodes; of the difference from `minus` if that is not null. */
static norms error_norms(const xp_tree_errors *errors, const xp_tree_errors *minus, int nodes) {
    norms result = {0, 0};
    for (int i = xp_first_tree[nodes]; i < xp_first_tree[nodes + 1]; i++) {
        const double tau = errors->tau[i] - (minus ? minus->tau[i] : 0);
        result.two = hypot(result.two, tau);
        result.largest = fmax(result.largest, fabs(tau));
    }
    return result;
}

double xp_measure_pair(const xp_tree_errors *lower, const xp_tree_errors *higher,
                       expint_classical_report *report) {
    const norms leading = error_norms(lower, NULL, lower->order + 1);
    const norms next = error_norms(lower, NULL, lower->order + 2);
    const norms difference = error_norms(lower, higher, lower->order + 2);
    report->b2 = next.two / leading.two;
    report->b_inf = next.largest / leading.largest;
    report->c2 = difference.two / leading.two;
    report->c_inf = difference.largest / leading.largest;
    return leading.two;
}

static double largest_coefficient(const expint_method *method, int weights_row) {
    double largest = 0;
    for (int row = 0; row <= weights_row; row++) {
        if (row < method->info.stages)
            largest = fmax(largest, fabs(method->nodes[row]));
        for (int j = 0; j < method->info.stages; j++)
            largest = fmax(largest, fabs(xp_values(method, row)[j]));
    }
    return largest;
}

expint_status expint_check_classical(const expint_method *method, expint_weights weights,
                                     expint_classical_report *report, expint_error *error) {
    if (method->info.family == EXPINT_EXPONENTIAL)
        return XP_REFUSE(error, "%s is not a classical method", method->name);
    XP_TRY(xp_require_weights(method, weights, error));
    const int row = xp_row_of(method, weights);
    xp_tree_errors own;
    XP_TRY(xp_find_tree_errors(method, row, XP_TREE_NODES, &own, error));
    const norms leading = error_norms(&own, NULL, own.order + 1),
                next = error_norms(&own, NULL, own.order + 2);
    *report = (expint_classical_report){.order = own.order,
                                        .a2 = leading.two,
                                        .a_inf = leading.largest,
                                        .a2_next = next.two,
                                        .a_inf_next = next.largest,
                                        .b2 = NAN,
                                        .b_inf = NAN,
                                        .c2 = NAN,
                                        .c_inf = NAN,
                                        .largest_coefficient = largest_coefficient(method, row)};
    for (int i = xp_first_tree[own.order + 1]; i < xp_first_tree[own.order + 2]; i++)
        report->zero_terms += own.vanishes[i];
    if (weights == EXPINT_ESTIMATE) {
        xp_tree_errors result;
        XP_TRY(xp_find_tree_errors(method, xp_result_row(method), XP_TREE_NODES, &result, error));
        xp_measure_pair(own.order <= result.order ? &own : &result,
                        own.order <= result.order ? &result : &own, report);
    }
    return xp_find_stability(method, row, report, error);
}
