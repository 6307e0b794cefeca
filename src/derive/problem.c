#include "src/derive/problem.h"

#include "expint/analysis/classical.h"

#include <string.h>

/* A tree's error term need only stay this share of the margin away from zero. */
static const double TREE_SHARE = 0.1, LEAST_NODE = 0.1, ENDLESS = 1e4;

/* The distance to a lead that is out of reach makes a term that falls as the lead grows. */
static const double FAR_GOAL = 10;

static const expint_method *method_of(const problem *p) {
    return p->candidate.method;
}

static int order_of(const problem *p, expint_weights weights) {
    return weights == EXPINT_RESULT ? method_of(p)->info.order : method_of(p)->info.estimate_order;
}

/* The weights of the lower order, if there are two sets. */
static expint_weights lower_weights(const problem *p) {
    return order_of(p, EXPINT_ESTIMATE) < order_of(p, EXPINT_RESULT) &&
                   method_of(p)->info.has_estimate
               ? EXPINT_ESTIMATE
               : EXPINT_RESULT;
}

static expint_weights scored_weights(const problem *p) {
    return p->candidate.varies_result ? EXPINT_RESULT : EXPINT_ESTIMATE;
}

static double factorial(int n) {
    return tgamma(n + 1);
}

static void require(problem *p, requirement_kind kind, expint_weights weights, int index,
                    expint_condition_form form) {
    p->requirements[p->requirement_count++] = (requirement){kind, weights, index, form, false};
}

static void list_equalities(problem *p) {
    const method_template *t = p->candidate.template;
    const expint_weights first = scored_weights(p);
    for (expint_weights w = first; w <= (expint_weights)method_of(p)->info.has_estimate; w++) {
        for (int i = 0;
             t->is_exponential && i < EXPINT_CONDITIONS && xp_conditions[i].order <= order_of(p, w);
             i++)
            if (xp_conditions[i].kind != XP_ROW_SUMS || w == first)
                require(p, MEETS_CONDITION, w, i,
                        xp_conditions[i].order < order_of(p, w) || i == 0 ? EXPINT_STRONG
                                                                          : EXPINT_WEAK);
        for (int order = 1; !t->is_exponential && order <= order_of(p, w); order++)
            require(p, MEETS_TREES, w, order, EXPINT_AT_ZERO);
    }
    for (int stage = 0; stage < method_of(p)->info.stages; stage++)
        if (!isnan(t->classical_nodes[stage]))
            require(p, HAS_NODE, EXPINT_RESULT, stage, EXPINT_AT_ZERO);
}

static void list_inequalities(problem *p) {
    const method_template *t = p->candidate.template;
    const expint_weights lower = lower_weights(p);
    const int order = order_of(p, lower);
    const bool must_fail =
        method_of(p)->info.has_estimate && t->margin > 0 && lower >= scored_weights(p);
    for (int i = 0; must_fail && i < EXPINT_CONDITIONS; i++)
        if (xp_is_next_condition(i, order) && !t->may_meet[i])
            require(p, FAILS_CONDITION, lower, i, EXPINT_AT_ZERO);
    for (int i = xp_first_tree[order + 1];
         must_fail && !t->is_exponential && order > 1 && i < xp_first_tree[order + 2]; i++)
        require(p, FAILS_TREE, lower, i, EXPINT_AT_ZERO);
    for (expint_weights w = scored_weights(p);
         !isnan(t->ssp) && w <= (expint_weights)method_of(p)->info.has_estimate; w++)
        require(p, IS_SSP, w, 0, EXPINT_AT_ZERO);
    if (p->candidate.node_count > 0)
        require(p, NODES_IN_RANGE, EXPINT_RESULT, 0, EXPINT_AT_ZERO);
}

static void find_trees(problem *p, expint_weights weights, int most_nodes) {
    xp_find_tree_errors(method_of(p), xp_row_of(method_of(p), weights), most_nodes,
                        &p->trees[weights], &p->failure);
}

/* Each function with an `out` returns how many values it has, and only counts them for null. */
static size_t copy_trees(const problem *p, expint_weights weights, int nodes, double *out) {
    const int count = xp_first_tree[nodes + 1] - xp_first_tree[nodes];
    for (int i = 0; out && i < count; i++)
        out[i] = factorial(nodes) * p->trees[weights].tau[xp_first_tree[nodes] + i];
    return (size_t)count;
}

static double measure_one(const problem *p, const requirement *r) {
    const method_template *t = p->candidate.template;
    const double scale = factorial(order_of(p, r->weights) + 1);
    if (r->kind == HAS_NODE)
        return method_of(p)->nodes[r->index] - t->classical_nodes[r->index];
    if (r->kind == FAILS_TREE)
        return scale * fabs(p->trees[r->weights].tau[r->index]) - TREE_SHARE * p->margin;
    double residual = 0;
    xp_words_residual(&p->candidate.words, xp_row_of(method_of(p), r->weights), r->index, r->form,
                      &residual);
    return scale * fabs(residual) - p->margin;
}

static size_t measure(problem *p, const requirement *r, const double *x, double *out) {
    const int row = xp_row_of(method_of(p), r->weights);
    const size_t side = (size_t)method_of(p)->info.stages + 1;
    switch (r->kind) {
    case MEETS_CONDITION:
        return xp_words_residual(&p->candidate.words, row, r->index, r->form, out);
    case MEETS_TREES:
        return copy_trees(p, r->weights, r->index, out);
    case IS_SSP:
        if (out)
            xp_find_ssp_margins(method_of(p), row, p->candidate.template->ssp, out, &p->failure);
        return side * side;
    case NODES_IN_RANGE:
        for (size_t i = 0; out && i < 2 * p->candidate.node_count; i++)
            out[i] = i % 2 ? 1 - x[i / 2] : x[i / 2] - LEAST_NODE;
        return 2 * p->candidate.node_count;
    default:
        if (out)
            *out = measure_one(p, r);
        return 1;
    }
}

/* Of the estimate's first error of quadrature; positive if it puts its weight too late. */
static double lead_of(const problem *p) {
    const int next = order_of(p, EXPINT_ESTIMATE) + 1;
    double sum = 0;
    for (int i = 0; i < method_of(p)->info.stages; i++)
        sum += xp_values(method_of(p), xp_estimate_row(method_of(p)))[i] *
               pow(method_of(p)->nodes[i], next - 1);
    return next * sum - 1;
}

static bool is_by_words(const problem *p) {
    return p->candidate.template->is_exponential &&
           order_of(p, scored_weights(p)) < XP_HIGHEST_STIFF_ORDER;
}

static size_t find_terms(problem *p, bool is_smooth, double *out) {
    const method_template *t = p->candidate.template;
    const expint_weights weights = scored_weights(p);
    const int order = order_of(p, weights);
    if (t->objective == LEADING || t->objective == LAGGING) {
        if (out)
            *out = FAR_GOAL + (t->objective == LEADING ? -1 : 1) * lead_of(p);
        return 1;
    }
    if (t->objective == MOST_STABILITY || (weights == EXPINT_ESTIMATE && !t->is_exponential))
        return 0;
    if (is_by_words(p))
        return xp_words_error_terms(&p->candidate.words, xp_row_of(method_of(p), weights), order,
                                    is_smooth, out);
    if (out)
        find_trees(p, weights, order + 1);
    return copy_trees(p, weights, order + 1, out);
}

void problem_evaluate(problem *p, const double *x, bool with_terms, double *values) {
    candidate_set(&p->candidate, x);
    for (expint_weights w = scored_weights(p); !p->candidate.template->is_exponential &&
                                               w <= (expint_weights)method_of(p)->info.has_estimate;
         w++)
        find_trees(p, w, order_of(p, w) + (w == lower_weights(p)));
    for (const requirement *r = p->requirements; r < p->requirements + p->requirement_count; r++) {
        const size_t count = measure(p, r, x, r->is_waived ? NULL : values);
        if (r->is_waived)
            memset(values, 0, count * sizeof *values);
        values += count;
    }
    if (with_terms)
        find_terms(p, true, values);
}

/* Problem (11) of Fekete, Conde and Shadid, in the max-norm. */
static double pair_score(problem *p) {
    const expint_weights lower = lower_weights(p);
    const int order = order_of(p, lower);
    find_trees(p, EXPINT_RESULT, order + 2);
    find_trees(p, EXPINT_ESTIMATE, order + 2);
    p->trees[lower].order = order;
    expint_classical_report r;
    const double leading = xp_measure_pair(&p->trees[lower], &p->trees[!lower], &r);
    return fmax(fmax(leading, fmax(fabs(r.b2 - 1), fabs(r.b_inf - 1))),
                fmax(fabs(r.c2 - 1), fabs(r.c_inf - 1)));
}

double problem_score(problem *p, const double *x) {
    candidate_set(&p->candidate, x);
    if (p->terms > 0) {
        double squares = 0;
        find_terms(p, false, p->scratch);
        for (size_t i = 0; i < p->terms; i++)
            squares += p->scratch[i] * p->scratch[i];
        return sqrt(squares);
    }
    if (p->candidate.template->objective != MOST_STABILITY)
        return pair_score(p);
    expint_classical_report r = {.order = order_of(p, scored_weights(p))};
    xp_find_axis_limits(method_of(p), xp_row_of(method_of(p), scored_weights(p)), &r, &p->failure);
    return -fmin(ENDLESS, r.delta_real) - fmin(ENDLESS, r.delta_imag);
}

const char *problem_score_name(const problem *p) {
    static const char *const MEASURES[] = {"", "E2", "E3", "E4", "E5"};
    const objective_kind objective = p->candidate.template->objective;
    if (objective == MOST_STABILITY && method_of(p)->info.family == EXPINT_IMPLICIT)
        return "delta_R + delta_I, each counted up to 1e4";
    return objective == MOST_STABILITY ? "delta_R + delta_I"
           : objective != LEAST_ERROR  ? "lead"
           : p->terms == 0             ? "max |F|"
           : is_by_words(p)            ? MEASURES[order_of(p, scored_weights(p))]
                                       : "A2";
}

double problem_shown_score(const problem *p, double score) {
    const objective_kind objective = p->candidate.template->objective;
    if (objective == LEAST_ERROR)
        return p->terms == 0 || is_by_words(p)
                   ? score
                   : score / factorial(order_of(p, scored_weights(p)) + 1);
    return objective == MOST_STABILITY ? -score
           : objective == LEADING      ? FAR_GOAL - score
                                       : score - FAR_GOAL;
}

bool problem_is_unbounded(const problem *p, double score) {
    return p->candidate.template->objective >= LEADING && score < 0.01 * FAR_GOAL;
}

void problem_describe(const problem *p, const requirement *r, char *text, size_t size) {
    const method_template *t = p->candidate.template;
    const char *who = r->weights == EXPINT_RESULT ? "the result" : "the estimate";
    if (r->kind == MEETS_CONDITION && xp_conditions[r->index].kind == XP_ROW_SUMS)
        snprintf(text, size, "each stage sums to c p1[c] (condition 3)");
    else if (r->kind == MEETS_CONDITION)
        snprintf(text, size, "%s meets condition %d %s", who, r->index + 1,
                 r->form == EXPINT_STRONG ? "strongly" : "weakly");
    else if (r->kind == MEETS_TREES)
        snprintf(text, size, "%s meets the conditions of order %d", who, r->index);
    else if (r->kind == HAS_NODE)
        snprintf(text, size, "node %d, the sum of row a%d, is %g", r->index + 1, r->index + 1,
                 t->classical_nodes[r->index]);
    else if (r->kind == FAILS_CONDITION)
        snprintf(text, size, "%s fails condition %d by the margin %g", who, r->index + 1,
                 p->margin);
    else if (r->kind == FAILS_TREE)
        snprintf(text, size, "leading error term %d of %s does not vanish",
                 r->index + 1 - xp_first_tree[order_of(p, r->weights) + 1], who);
    else if (r->kind == IS_SSP)
        snprintf(text, size, "%s has an SSP coefficient of %g", who, t->ssp);
    else
        snprintf(text, size, "the unknown nodes lie from %g to 1", LEAST_NODE);
}

expint_status problem_init(problem *p, const method_template *t, xp_arena *arena,
                           expint_error *error) {
    *p = (problem){.arena = arena, .margin = t->margin};
    XP_TRY(candidate_init(&p->candidate, t, arena, error));
    if (!p->candidate.varies_result && !t->method->info.has_estimate)
        return XP_REFUSE(error, "%s: no unknown entry has an effect on the result",
                         t->lines.origin);
    list_equalities(p);
    list_inequalities(p);
    for (const requirement *r = p->requirements; r < p->requirements + p->requirement_count; r++) {
        p->constraints += measure(p, r, NULL, NULL);
        p->equalities = r->kind < FIRST_INEQUALITY ? p->constraints : p->equalities;
    }
    p->terms = find_terms(p, true, NULL);
    p->scratch = xp_arena_take(arena, p->terms, sizeof *p->scratch);
    return p->scratch ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the conditions");
}
