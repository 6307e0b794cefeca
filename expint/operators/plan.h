/* An exponential tableau compiled for stepping: the phi functions that it needs, and its nonzero
 * weights as combinations of them. */
#ifndef EXPINT_OPERATORS_PLAN_H
#define EXPINT_OPERATORS_PLAN_H

#include "expint/algebra/system.h"
#include "expint/methods/method.h"

enum { XP_MAX_SCALES = 64, XP_PLAN_WIDTH = XP_MAX_EXPONENTIAL_STAGES + 1 };

/* phi_0..phi_order at scale Z. They have the indices first..first + order in a table of values. */
typedef struct {
    double scale;
    int order, first;
} xp_plan_scale;

typedef struct {
    int scale_index, order;
    double coefficient;
} xp_plan_term;

typedef struct {
    const xp_plan_term *terms;
    int count;
    bool on_slope; /* and so multiplied by h */
} xp_plan_weight;

/* A sum over stepper vectors. Its weights have the indices first..first + count - 1. */
typedef struct {
    int inputs[XP_PLAN_WIDTH];
    int count, first;
} xp_plan_row;

/* Rows 1..stages - 1 give the stages, then come the result and the error. The error has the
 * result's inputs but for the first, and its weights follow the result's. */
typedef struct {
    xp_plan_scale scales[XP_MAX_SCALES];
    int scale_count, function_count;
    xp_plan_row rows[XP_PLAN_WIDTH + 1];
    int result_row, error_row;
    xp_plan_weight *weights;
    int weight_count;
    xp_plan_term *terms;
    int term_count;
} xp_plan;

/* Which weights to work out, and for what step. */
typedef struct {
    int first, count;
    double h, theta; /* each phi_k(cZ) becomes theta^k phi_k(c theta Z) */
} xp_plan_request;

/* The error is the difference of the two rows; other_row is -1 if none is wanted. */
expint_status xp_plan_init(xp_plan *plan, const expint_method *method, int advancing_row,
                           int other_row, xp_system *system);

xp_plan_request xp_plan_whole_step(const xp_plan *plan, double h);
xp_plan_request xp_plan_inside(const xp_plan *plan, double h, double theta);

/* Whether any requested weight uses this scale. */
bool xp_plan_uses_scale(const xp_plan *plan, const xp_plan_request *request, int scale_index);

/* What multiplies a term's phi function. */
static inline double xp_plan_factor(const xp_plan_request *request, const xp_plan_weight *weight,
                                    const xp_plan_term *term) {
    double factor = weight->on_slope ? request->h * term->coefficient : term->coefficient;
    for (int k = 0; request->theta != 1 && k < term->order; k++)
        factor *= request->theta;
    return factor;
}

#endif
