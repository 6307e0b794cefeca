/* Each tree is a smaller one, the trunk, with one more branch grafted on its root. Grafting
 * branches in order of their index makes every tree exactly once. */
#include "expint/methods/trees.h"

#include "expint/base/error.h"

#include <math.h>
#include <stdlib.h>

/* Published decimals have as few as 13 digits. */
static const double VANISHING = 1e-12;

typedef struct {
    int nodes, last_branch, copies_of_last;
    double density, symmetry;
    double *stage_weights, *as_branch; /* Phi_i, and A Phi */
} tree;

typedef struct {
    const expint_method *method;
    const double *weights;
    xp_tree_errors *errors;
    tree trees[XP_TREES];
    int count;
    double storage[];
} forest;

static void plant(forest *f, const tree *trunk, int branch_index) {
    const int stages = f->method->info.stages;
    tree *t = &f->trees[f->count];
    *t = (tree){.nodes = 1, .last_branch = branch_index, .density = 1, .symmetry = 1};
    t->stage_weights = f->storage + 2 * (size_t)stages * (size_t)f->count;
    t->as_branch = t->stage_weights + stages;
    const tree *branch = &f->trees[branch_index];
    if (trunk) {
        t->nodes = trunk->nodes + branch->nodes;
        t->copies_of_last = trunk->last_branch == branch_index ? trunk->copies_of_last + 1 : 1;
        t->density = trunk->density / trunk->nodes * branch->density * t->nodes;
        t->symmetry = trunk->symmetry * branch->symmetry * t->copies_of_last;
    }
    double weight = 0, size = 0;
    for (int i = 0; i < stages; i++) {
        t->stage_weights[i] = trunk ? trunk->stage_weights[i] * branch->as_branch[i] : 1;
        weight += f->weights[i] * t->stage_weights[i];
        size += fabs(f->weights[i] * t->stage_weights[i]);
        for (int j = 0; j <= i; j++)
            t->as_branch[i] += xp_values(f->method, i)[j] * t->stage_weights[j];
    }
    const double residual = weight - 1 / t->density;
    f->errors->tau[f->count] = residual / t->symmetry;
    f->errors->vanishes[f->count++] = fabs(residual) <= VANISHING * fmax(1, size);
}

expint_status xp_find_tree_errors(const expint_method *method, int row, xp_tree_errors *errors,
                                  expint_error *error) {
    forest *f = calloc(1, sizeof *f + sizeof(double) * 2 * XP_TREES * (size_t)method->info.stages);
    if (!f)
        return XP_OUT_OF_MEMORY(error, "the rooted trees");
    f->method = method;
    f->weights = xp_values(method, row);
    f->errors = errors;
    int *first = errors->first;
    first[0] = first[1] = 0;
    plant(f, NULL, 0);
    for (int nodes = 2; nodes <= XP_TREE_NODES; nodes++) {
        first[nodes] = f->count;
        for (int branch = 0; branch < first[nodes]; branch++) {
            const int trunk_nodes = nodes - f->trees[branch].nodes;
            for (int trunk = first[trunk_nodes]; trunk < first[trunk_nodes + 1]; trunk++)
                if (f->trees[trunk].last_branch <= branch)
                    plant(f, &f->trees[trunk], branch);
        }
    }
    first[XP_TREE_NODES + 1] = f->count;
    int failing = 0;
    while (failing < first[XP_MAX_TREE_ORDER + 1] && errors->vanishes[failing])
        failing++;
    errors->order = f->trees[failing].nodes - 1;
    free(f);
    return EXPINT_OK;
}

expint_status xp_tree_order(const expint_method *method, int row, int *order, expint_error *error) {
    xp_tree_errors errors;
    XP_TRY(xp_find_tree_errors(method, row, &errors, error));
    *order = errors.order;
    return EXPINT_OK;
}
