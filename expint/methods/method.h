/* A method as numbers: its nodes and weights. */
#ifndef EXPINT_METHODS_METHOD_H
#define EXPINT_METHODS_METHOD_H

#include "expint/base/form.h"
#include "expint/expint.h"

enum { XP_MAX_STAGES = 400, XP_MAX_EXPONENTIAL_STAGES = 32 };

/* The rows of a tableau are its stages, then the result's weights, then the estimate's. Each has
 * `stages` entries. */
struct expint_method {
    expint_method_info info;
    char name[256], summary[256];
    double *nodes;         /* of every row: 1 for the last two */
    double *values;        /* at Z = 0 */
    xp_form *forms;        /* null for a classical method */
    double *low_a, *low_b; /* the 2N form, if info.low_storage */
};

static inline int xp_result_row(const expint_method *method) {
    return method->info.stages;
}

static inline int xp_estimate_row(const expint_method *method) {
    return method->info.stages + 1;
}

static inline double *xp_values(const expint_method *method, int row) {
    return method->values + (size_t)row * (size_t)method->info.stages;
}

static inline xp_form *xp_forms(const expint_method *method, int row) {
    return method->forms + (size_t)row * (size_t)method->info.stages;
}

bool xp_rows_equal(const expint_method *method, int left, int right);

/* Whether the last stage has these weights, so that its slope can start the next step. */
bool xp_last_stage_is(const expint_method *method, int row);

#endif
