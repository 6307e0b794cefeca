/* Each tree is a smaller one, the trunk, with one more branch grafted on its root. Grafting
 * branches in order of their index makes every tree exactly once. */
#include "expint/methods/trees.h"

#include "expint/base/error.h"

#include <math.h>
#include <stdlib.h>

/* What the arithmetic may leave, and the share of a condition's right side above which rounded
 * decimals cannot show that it holds. */
static const double VANISHING = 1e-12, MOST_UNCERTAINTY = 0.1;

static const size_t ARRAYS_OF_A_TREE = 4;

const int xp_first_tree[] = {0, 0, 1, 2, 4, 8, 17, 37, 85, 200, 486, XP_TREES};

typedef struct {
    int nodes, last_branch, copies_of_last;
    double density, symmetry;
    double *stage_weights, *as_branch; /* Phi_i, and A Phi */
    double *weight_uncertainties, *branch_uncertainties;
} tree;

typedef struct {
    const expint_method *method;
    const double *weights, *uncertainties;
    xp_tree_errors *errors;
    tree trees[XP_TREES];
    int count;
    double storage[];
} forest;

/* To first order, how far rounded decimals may have moved the tree's elementary weight. */
static double find_uncertainty(const forest *f, tree *t, const tree *trunk, const tree *branch) {
    double uncertainty = 0;
    const int stages = f->method->info.digits > 0 ? f->method->info.stages : 0;
    for (int i = 0; i < stages; i++) {
        if (trunk)
            t->weight_uncertainties[i] =
                trunk->weight_uncertainties[i] * fabs(branch->as_branch[i]) +
                fabs(trunk->stage_weights[i]) * branch->branch_uncertainties[i];
        uncertainty += fabs(f->weights[i]) * t->weight_uncertainties[i] +
                       f->uncertainties[i] * fabs(t->stage_weights[i]);
    }
    for (int i = 0; i < stages; i++) {
        for (int j = 0; j < xp_row_width(f->method, i); j++)
            t->branch_uncertainties[i] +=
                fabs(xp_values(f->method, i)[j]) * t->weight_uncertainties[j] +
                xp_uncertainties(f->method, i)[j] * fabs(t->stage_weights[j]);
    }
    return fmin(uncertainty, MOST_UNCERTAINTY / t->density);
}

static void plant(forest *f, const tree *trunk, int branch_index) {
    const int stages = f->method->info.stages;
    tree *t = &f->trees[f->count];
    *t = (tree){.nodes = 1, .last_branch = branch_index, .density = 1, .symmetry = 1};
    t->stage_weights = f->storage + ARRAYS_OF_A_TREE * (size_t)stages * (size_t)f->count;
    t->as_branch = t->stage_weights + stages;
    t->weight_uncertainties = t->as_branch + stages;
    t->branch_uncertainties = t->weight_uncertainties + stages;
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
    }
    for (int i = 0; i < stages; i++)
        for (int j = 0; j < xp_row_width(f->method, i); j++)
            t->as_branch[i] += xp_values(f->method, i)[j] * t->stage_weights[j];
    const double residual = weight - 1 / t->density;
    f->errors->tau[f->count] = residual / t->symmetry;
    f->errors->vanishes[f->count++] =
        fabs(residual) <= VANISHING * fmax(1, size) + find_uncertainty(f, t, trunk, branch);
}

expint_status xp_find_tree_errors(const expint_method *method, int row, int most_nodes,
                                  xp_tree_errors *errors, expint_error *error) {
    const int *first = xp_first_tree;
    const size_t trees = (size_t)first[most_nodes + 1];
    forest *f = calloc(1, sizeof *f + sizeof(double) * ARRAYS_OF_A_TREE * trees *
                                          (size_t)method->info.stages);
    if (!f)
        return XP_OUT_OF_MEMORY(error, "the rooted trees");
    f->method = method;
    f->weights = xp_values(method, row);
    f->uncertainties = xp_uncertainties(method, row);
    f->errors = errors;
    plant(f, NULL, 0);
    for (int nodes = 2; nodes <= most_nodes; nodes++) {
        for (int branch = 0; branch < first[nodes]; branch++) {
            const int trunk_nodes = nodes - f->trees[branch].nodes;
            for (int trunk = first[trunk_nodes]; trunk < first[trunk_nodes + 1]; trunk++)
                if (f->trees[trunk].last_branch <= branch)
                    plant(f, &f->trees[trunk], branch);
        }
    }
    int failing = 0;
    while (failing < f->count && errors->vanishes[failing])
        failing++;
    const int order = failing < f->count ? f->trees[failing].nodes - 1 : most_nodes;
    errors->order = order < XP_MAX_TREE_ORDER ? order : XP_MAX_TREE_ORDER;
    free(f);
    return EXPINT_OK;
}
