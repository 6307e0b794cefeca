/* What a template asks for, as equations, inequalities and a score. */
#ifndef SRC_DERIVE_PROBLEM_H
#define SRC_DERIVE_PROBLEM_H

#include "expint/methods/trees.h"
#include "src/derive/candidate.h"

typedef enum {
    MEETS_CONDITION,
    MEETS_TREES,
    HAS_NODE,
    FIRST_INEQUALITY,
    FAILS_CONDITION = FIRST_INEQUALITY,
    FAILS_TREE,
    IS_SSP,
    NODES_IN_RANGE
} requirement_kind;

typedef struct {
    requirement_kind kind;
    expint_weights weights;
    int index; /* of a condition, an order, a stage or a tree */
    expint_condition_form form;
    bool is_waived;
} requirement;

enum { MOST_REQUIREMENTS = 512 };

/* Its values are the equalities, which must be zero; the inequalities, which must not be negative;
 * and any terms, whose squares stand for the score. */
typedef struct {
    xp_arena *arena; /* for it, and for all that works on it */
    candidate candidate;
    requirement requirements[MOST_REQUIREMENTS];
    size_t requirement_count, equalities, constraints, terms;
    xp_tree_errors trees[2];
    double margin, *scratch;
    expint_error failure; /* of any evaluation; it stays set */
} problem;

expint_status problem_init(problem *p, const method_template *t, xp_arena *arena,
                           expint_error *error);

void problem_evaluate(problem *p, const double *x, bool with_terms, double *values);

/* Less is better. */
double problem_score(problem *p, const double *x);

/* What the score stands for, and its value for a reader. */
const char *problem_score_name(const problem *p);
double problem_shown_score(const problem *p, double score);
bool problem_is_unbounded(const problem *p, double score);

void problem_describe(const problem *p, const requirement *r, char *text, size_t size);

#endif
