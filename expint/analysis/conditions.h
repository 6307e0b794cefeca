/* The stiff order conditions of docs/methods.md. Condition n has index n - 1. */
#ifndef EXPINT_ANALYSIS_CONDITIONS_H
#define EXPINT_ANALYSIS_CONDITIONS_H

#include "expint/check.h"

enum { XP_HIGHEST_STIFF_ORDER = 5 };

/* Apart from the quadrature conditions, each is sum_i b_i c_i^outer_power M X_i. X is the stage
 * defect psi_k, passed `depth` times through X_i = sum_j a_ij c_j^inner_power M X_j. */
typedef enum { XP_QUADRATURE, XP_ROW_SUMS, XP_CHAIN, XP_BILINEAR } xp_condition_kind;

typedef struct {
    int order;
    xp_condition_kind kind;
    int k, depth, outer_power, inner_power;
} xp_condition;

extern const xp_condition xp_conditions[EXPINT_CONDITIONS];

/* Whether weights of that order must fail it, if they are to estimate an error. */
static inline bool xp_is_next_condition(int index, int order) {
    return xp_conditions[index].order == order + 1 && xp_conditions[index].kind != XP_ROW_SUMS;
}

#endif
