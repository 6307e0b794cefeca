/* From a solution in decimals to one in fractions, at little cost to its score. */
#include "src/derive/search.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* The share of the score that all rounding together may cost. */
static const double BUDGET = 1e-3;

/* 0 stands for the value zero. */
static const double DENOMINATORS[] = {0,  1,  2,  3,   4,   5,   6,   8,   9,    10,
                                      12, 15, 16, 18,  20,  24,  30,  36,  40,   48,
                                      60, 72, 90, 120, 180, 240, 360, 720, 1000, 10000};

typedef struct {
    descent *descent;
    double *x, *trial;
    double *moves; /* column i is the cheapest way along the tangents to change variable i */
    double *work;
    double score, limit;
} rounding;

static void find_moves(rounding *r) {
    descent *d = r->descent;
    descent_find_tangents(d, r->x);
    const int n = (int)d->count, m = (int)d->freedom;
    memset(r->moves, 0, d->count * d->count * sizeof *r->moves);
    if (m == 0)
        return;
    double *curvature = d->factors, *solved = r->work;
    if (d->problem->terms > 0) {
        descent_find_curvature(d, r->x);
        cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, n, m, 1, d->normal, n, d->tangents, n, 0,
                    solved, n);
    } else {
        memcpy(solved, d->tangents, d->count * d->freedom * sizeof *solved);
    }
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, m, m, n, 1, d->tangents, n, solved, n, 0,
                curvature, m);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            solved[i * m + j] = d->tangents[j * n + i];
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', m, n, curvature, m, solved, m) == 0)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, m, 1, d->tangents, n, solved,
                    m, 0, r->moves, n);
}

static bool is_free(const rounding *r, size_t i) {
    const descent *d = r->descent;
    return !d->is_fixed[i] && r->moves[i * d->count + i] > 0 &&
           cblas_dnrm2((int)d->freedom, d->tangents + i, (int)d->count) > 1e-4;
}

/* Unlike the score itself, this has a meaning off the constraints too. */
static double smooth_score(const rounding *r, const double *x) {
    problem *p = r->descent->problem;
    if (p->terms == 0)
        return problem_score(p, x);
    problem_evaluate(p, x, true, r->descent->trial_values);
    return cblas_dnrm2((int)p->terms, r->descent->trial_values + p->constraints, 1);
}

static void try_value(rounding *r, size_t i, double value) {
    descent *d = r->descent;
    const double *move = r->moves + i * d->count,
                 room = (r->limit - r->score) * fmin(1, 3 / (double)d->freedom);
    for (size_t j = 0; j < d->count; j++)
        r->trial[j] = d->is_fixed[j] ? r->x[j] : r->x[j] + (value - r->x[i]) * move[j] / move[i];
    r->trial[i] = value;
    if (!(smooth_score(r, r->trial) - smooth_score(r, r->x) <= room))
        return;
    d->is_fixed[i] = true;
    const double score = descent_project(d, r->trial) ? problem_score(d->problem, r->trial) : NAN;
    d->is_fixed[i] = score <= r->score + room;
    if (!d->is_fixed[i])
        return;
    r->score = score;
    memcpy(r->x, r->trial, d->count * sizeof *r->x);
    find_moves(r);
}

static void round_range(rounding *r, size_t first, size_t end) {
    for (size_t pass = 0; pass < XP_COUNT(DENOMINATORS); pass++) {
        const double denominator = DENOMINATORS[pass];
        for (size_t i = first; i < end; i++)
            if (is_free(r, i))
                try_value(r, i, denominator > 0 ? round(r->x[i] * denominator) / denominator : 0);
    }
}

/* A corner of the inequalities is worth having exactly. */
static void snap(rounding *r) {
    for (size_t i = 0; i < r->descent->count; i++) {
        const double denominator = fraction_denominator(r->x[i], 1e-8, 1000);
        if (denominator > 0 && is_free(r, i))
            try_value(r, i, round(r->x[i] * denominator) / denominator);
    }
}

/* With the nodes fixed, the descent gets further. */
static void refit_weights(rounding *r) {
    descent *d = r->descent;
    memcpy(r->trial, r->x, d->count * sizeof *r->x);
    const double score = descent_minimise(d, r->trial) ? problem_score(d->problem, r->trial) : NAN;
    if (score < r->score) {
        r->score = score;
        memcpy(r->x, r->trial, d->count * sizeof *r->x);
        find_moves(r);
    }
    r->limit = fmin(r->limit, r->score + fabs(r->score) * BUDGET);
}

expint_status round_solution(descent *d, double *x, expint_error *error) {
    problem *p = d->problem;
    const size_t n = d->count;
    const bool is_corner = p->candidate.template->objective >= LEADING;
    double *block = xp_arena_take(p->arena, n + 2 * n * n, sizeof *block);
    if (!block)
        return XP_OUT_OF_MEMORY(error, "the rounding");
    rounding r = {.descent = d,
                  .x = x,
                  .trial = block,
                  .moves = block + n,
                  .work = block + n + n * n,
                  .score = problem_score(p, x)};
    r.limit = r.score + fabs(r.score) * (is_corner ? 1e-8 : BUDGET) + 1e-12;
    find_moves(&r);
    if (is_corner)
        snap(&r);
    round_range(&r, 0, p->candidate.node_count);
    if (p->candidate.node_count > 0 && p->terms > 0)
        refit_weights(&r);
    round_range(&r, p->candidate.node_count, n);
    return p->failure.status == EXPINT_OK ? EXPINT_OK : (*error = p->failure).status;
}
