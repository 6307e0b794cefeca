#include "src/derive/search.h"

#include <nlopt.h>
#include <string.h>

enum {
    SIMPLEX_ROUNDS = 4,
    EVALUATIONS_PER_DIRECTION = 150,
    DRAWS_PER_START = 24,
    DRAWS_PER_FRESH_ONE = 8
};

static const double REDRAWN_SHARE = 0.2;

/* Of the default, for a second search if that leaves no solution. */
static const double NARROW_MARGIN = 0.02;

/* A score that is no sum of squares has kinks and jumps, so it gets a simplex. That moves along the
 * tangents at a solution, and each of its points is projected back onto the constraints. */
typedef struct {
    descent *descent;
    double *origin, *point, *best;
    double best_score;
} simplex;

static double score_along_tangents(unsigned directions, const double *steps, double *gradient,
                                   void *context) {
    (void)gradient;
    simplex *s = context;
    descent *d = s->descent;
    double *wanted = s->point + d->count, distance = 0;
    memcpy(wanted, s->origin, d->count * sizeof *wanted);
    for (size_t j = 0; j < directions; j++)
        for (size_t i = 0; i < d->count; i++)
            wanted[i] += steps[j] * d->tangents[j * d->count + i];
    memcpy(s->point, wanted, d->count * sizeof *wanted);
    if (!descent_project(d, s->point))
        return HUGE_VAL;
    const double score = problem_score(d->problem, s->point);
    if (score < s->best_score) {
        s->best_score = score;
        memcpy(s->best, s->point, d->count * sizeof *wanted);
    }
    for (size_t i = 0; i < d->count; i++)
        distance += pow(s->point[i] - wanted[i], 2);
    return isnan(score) ? HUGE_VAL : score + fabs(score) * distance;
}

/* `work` has room for four points. */
static expint_status run_simplex(descent *d, double *x, double *work, expint_error *error) {
    simplex s = {d, work, work + d->count, x, problem_score(d->problem, x)};
    double *steps = work + 3 * d->count;
    for (int round = 0; round < SIMPLEX_ROUNDS; round++) {
        const double before = s.best_score;
        double found = 0;
        descent_find_tangents(d, memcpy(s.origin, x, d->count * sizeof *x));
        if (d->freedom == 0)
            break;
        memset(steps, 0, d->count * sizeof *steps);
        nlopt_opt optimiser = nlopt_create(NLOPT_LN_NELDERMEAD, (unsigned)d->freedom);
        const bool has_run =
            optimiser && nlopt_set_min_objective(optimiser, score_along_tangents, &s) > 0 &&
            nlopt_set_initial_step1(optimiser, 0.5 / d->problem->candidate.method->info.stages /
                                                   (1 + round)) > 0 &&
            nlopt_set_xtol_abs1(optimiser, 1e-7) > 0 &&
            nlopt_set_maxeval(optimiser, EVALUATIONS_PER_DIRECTION * (int)d->freedom) > 0 &&
            nlopt_optimize(optimiser, steps, &found) != NLOPT_OUT_OF_MEMORY;
        nlopt_destroy(optimiser);
        if (!has_run)
            return XP_OUT_OF_MEMORY(error, "the optimiser");
        if (before - s.best_score < 1e-4 * fabs(before))
            break;
    }
    return EXPINT_OK;
}

/* Most draws end in a local minimum of the constraints. Drawing some variables anew gets out of
 * many. It uses the point behind x too. */
static bool find_solution(descent *d, const search_plan *plan, size_t start, double *x) {
    random_stream stream = random_start(plan->seed, start);
    double *drawn = x + d->count;
    for (int draw = 0; draw < DRAWS_PER_START; draw++) {
        candidate_draw(&d->problem->candidate, &stream, drawn);
        const double share = draw % DRAWS_PER_FRESH_ONE == 0 ? 1 : REDRAWN_SHARE;
        for (size_t i = 0; i < d->count; i++)
            x[i] = random_uniform(&stream) < share ? drawn[i] : x[i];
        if (descent_project(d, x))
            return true;
    }
    return false;
}

/* Waives each requirement that the others conflict without, the last first. */
static expint_status explain_failure(descent *d, const search_plan *plan, double *x,
                                     expint_error *error) {
    problem *p = d->problem;
    xp_describe(
        error, EXPINT_NO_CONVERGENCE,
        "%zu starts found no method. As far as the search can tell, these conflict:", plan->starts);
    for (size_t i = p->requirement_count; i-- > 0;) {
        p->requirements[i].is_waived = true;
        p->requirements[i].is_waived =
            !find_solution(d, plan, 0, x) && !find_solution(d, plan, 1, x);
    }
    for (const requirement *r = p->requirements; r < p->requirements + p->requirement_count; r++) {
        char text[128];
        problem_describe(p, r, text, sizeof text);
        if (!r->is_waived)
            xp_describe(error, EXPINT_NO_CONVERGENCE, "%s\n  %s", error->message, text);
    }
    return EXPINT_NO_CONVERGENCE;
}

static expint_status improve(descent *d, double *x, double *score, expint_error *error) {
    problem *p = d->problem;
    double *lower = memcpy(x + d->count, x, d->count * sizeof *x);
    if (p->terms == 0)
        XP_TRY(run_simplex(d, x, lower, error));
    else if (descent_minimise(d, lower))
        memcpy(x, lower, d->count * sizeof *x);
    *score = problem_score(p, x);
    return EXPINT_OK;
}

expint_status search_best(descent *d, const search_plan *plan, double *best_x,
                          expint_error *error) {
    problem *p = d->problem;
    double *x = xp_arena_take(p->arena, 5 * d->count, sizeof *x), best = NAN;
    if (!x)
        return XP_OUT_OF_MEMORY(error, "the search");
    for (size_t start = 0; start < plan->starts; start++) {
        double score = NAN;
        if (find_solution(d, plan, start, x))
            XP_TRY(improve(d, x, &score, error));
        if (p->failure.status != EXPINT_OK)
            return (*error = p->failure).status;
        if (!isnan(score) && !(score >= best)) {
            best = score;
            memcpy(best_x, x, d->count * sizeof *x);
        }
        plan->report(plan->context, start, score, best);
    }
    if (isnan(best) && p->margin == p->candidate.template->margin &&
        !p->candidate.template->states_margin && p->constraints > p->equalities) {
        p->margin *= NARROW_MARGIN;
        return search_best(d, plan, best_x, error);
    }
    return isnan(best) ? explain_failure(d, plan, x, error) : EXPINT_OK;
}
