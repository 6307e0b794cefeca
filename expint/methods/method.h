/* A method as numbers: its nodes and weights. */
#ifndef EXPINT_METHODS_METHOD_H
#define EXPINT_METHODS_METHOD_H

#include "expint/base/form.h"
#include "expint/check.h"

enum { XP_MAX_STAGES = 400, XP_MAX_EXPONENTIAL_STAGES = 32, XP_MAX_COUPLED_STAGES = 16 };

/* The rows of a tableau are its stages, then the result's weights, then the estimate's. Each has
 * `stages` entries. */
struct expint_method {
    expint_method_info info;
    char name[256], summary[256];
    char faults[2][160], caveat[160]; /* the former of the result and of the estimate, or empty */
    double *nodes;                    /* of every row: 1 for the last two */
    double *values;                   /* at Z = 0 */
    double *uncertainties; /* of those values and, after them, of the nodes; see xp_term */
    xp_form *forms;        /* null for a classical method */
    double *low_a, *low_b; /* the 2N form, if info.low_storage */
    bool is_coupled;       /* fully implicit: some stage uses a later one */
};

static inline int xp_result_row(const expint_method *method) {
    return method->info.stages;
}

static inline int xp_estimate_row(const expint_method *method) {
    return method->info.stages + 1;
}

static inline int xp_row_of(const expint_method *method, expint_weights weights) {
    return weights == EXPINT_ESTIMATE ? xp_estimate_row(method) : xp_result_row(method);
}

static inline double *xp_values(const expint_method *method, int row) {
    return method->values + (size_t)row * (size_t)method->info.stages;
}

/* Only so many entries of a stage can be other than zero. */
static inline int xp_row_width(const expint_method *method, int stage) {
    return method->is_coupled ? method->info.stages : stage + 1;
}

static inline double *xp_uncertainties(const expint_method *method, int row) {
    return method->uncertainties + (size_t)row * (size_t)method->info.stages;
}

static inline double *xp_node_uncertainties(const expint_method *method) {
    return xp_uncertainties(method, xp_estimate_row(method) + 1);
}

static inline xp_form *xp_forms(const expint_method *method, int row) {
    return method->forms + (size_t)row * (size_t)method->info.stages;
}

/* `estimate` picks a named estimate; null takes the first. */
expint_status xp_parse_tableau(const char *text, const char *origin, const char *estimate,
                               expint_method **method, expint_error *error);

double xp_row_uncertainty(const expint_method *method, int row);

/* Refuses the estimate of a method that has none. */
expint_status xp_require_weights(const expint_method *method, expint_weights weights,
                                 expint_error *error);

/* The sum over the stages, their nodes and one row of weights. */
double xp_total_uncertainty(const expint_method *method, int row);

/* Finds the orders that the tableau does not state, and any fault or caveat. */
expint_status xp_judge_weights(expint_method *method, expint_error *error);

bool xp_rows_equal(const expint_method *method, int left, int right);

/* Whether the last stage has these weights, so that its slope can start the next step. */
bool xp_last_stage_is(const expint_method *method, int row);

#endif
