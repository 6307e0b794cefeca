/* Classical order conditions, one for each rooted tree. */
#ifndef EXPINT_METHODS_TREES_H
#define EXPINT_METHODS_TREES_H

#include "expint/methods/method.h"

/* There are 1205 rooted trees of up to 10 nodes: enough for two error terms at order 8. */
enum { XP_TREE_NODES = 10, XP_TREES = 1205, XP_MAX_TREE_ORDER = XP_TREE_NODES - 2 };

/* The trees of n nodes are xp_first_tree[n] to xp_first_tree[n + 1] - 1. */
extern const int xp_first_tree[XP_TREE_NODES + 2];

/* The error coefficients (Phi - 1/gamma) / sigma of a row of weights. */
typedef struct {
    double tau[XP_TREES];
    bool vanishes[XP_TREES];
    int order; /* at most XP_MAX_TREE_ORDER, and at most the nodes that were asked for */
} xp_tree_errors;

/* For the trees of up to that many nodes. */
expint_status xp_find_tree_errors(const expint_method *method, int row, int most_nodes,
                                  xp_tree_errors *errors, expint_error *error);

#endif
