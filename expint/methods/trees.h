/* Classical order conditions, one for each rooted tree. */
#ifndef EXPINT_METHODS_TREES_H
#define EXPINT_METHODS_TREES_H

#include "expint/methods/method.h"

/* There are 1205 rooted trees of up to 10 nodes: enough for two error terms at order 8. */
enum { XP_TREE_NODES = 10, XP_TREES = 1205, XP_MAX_TREE_ORDER = XP_TREE_NODES - 2 };

/* The error coefficients (Phi - 1/gamma) / sigma of a row of weights. The trees of n nodes are
 * first[n] to first[n + 1] - 1. */
typedef struct {
    int first[XP_TREE_NODES + 2];
    double tau[XP_TREES];
    bool vanishes[XP_TREES];
    int order; /* at most XP_MAX_TREE_ORDER */
} xp_tree_errors;

/* For the trees of up to that many nodes. */
expint_status xp_find_tree_errors(const expint_method *method, int row, int most_nodes,
                                  xp_tree_errors *errors, expint_error *error);

/* The order, or `most` if that is lower. */
expint_status xp_tree_order(const expint_method *method, int row, int most, int *order,
                            expint_error *error);

#endif
