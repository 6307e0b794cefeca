#include "src/derive/descent.h"

#include "expint/base/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* What rounding may leave of a constraint, and of a zero eigenvalue. */
static const double FEASIBLE = 3e-14, NULL_SHARE = 1e-12;

/* A slight pull towards zero settles the variables that the terms do not. */
static const double PULL = 1e-6, FIRST_WEIGHT = 0.02, LEAST_WEIGHT = 1e-4, STALLED = 0.5;

enum { MOST_ITERATIONS = 60 };

expint_status descent_init(descent *d, problem *p, expint_error *error) {
    const size_t n = p->candidate.count, rows = p->constraints + p->terms;
    *d = (descent){.problem = p, .count = n};
    const size_t doubles = (2 + n) * rows + 3 * n * n + 2 * n;
    XP_TRY(xp_check_memory((double)doubles * sizeof(double), 0, "the derivatives of the conditions",
                           error));
    d->is_fixed = xp_arena_take(p->arena, n, sizeof *d->is_fixed);
    d->values = xp_arena_take(p->arena, doubles, sizeof *d->values);
    if (!d->is_fixed || !d->values)
        return XP_OUT_OF_MEMORY(error, "the derivatives of the conditions");
    d->trial_values = d->values + rows;
    d->jacobian = d->trial_values + rows;
    d->normal = d->jacobian + n * rows;
    d->factors = d->normal + n * n;
    d->tangents = d->factors + n * n;
    d->gradient = d->tangents + n * n;
    d->trial = d->gradient + n;
    return EXPINT_OK;
}

/* How much each kind of value counts. An inequality does only while it fails. */
typedef struct {
    double equalities, inequalities, terms;
} weighting;

static size_t rows_of(const descent *d, weighting w) {
    return d->problem->constraints + (w.terms > 0 ? d->problem->terms : 0);
}

static double weight_of(const descent *d, weighting w, size_t row, double value) {
    return row < d->problem->equalities     ? w.equalities
           : row >= d->problem->constraints ? w.terms
           : value >= 0                     ? 0
                                            : w.inequalities;
}

static double cost_at(descent *d, weighting w, const double *x, double *values) {
    problem_evaluate(d->problem, x, w.terms > 0, values);
    double cost = 0;
    for (size_t row = 0; row < rows_of(d, w); row++)
        cost += pow(weight_of(d, w, row, values[row]) * values[row], 2);
    for (size_t i = 0; i < d->count; i++)
        cost += PULL * w.terms * w.terms * x[i] * x[i];
    return cost;
}

/* Given the values at x. Rows without a derivative are many, and are left out. */
static void linearise(descent *d, weighting w, const double *x) {
    const size_t n = d->count, rows = rows_of(d, w);
    memcpy(d->trial, x, n * sizeof *x);
    memset(d->gradient, 0, n * sizeof *x);
    for (size_t i = 0; i < n; i++) {
        d->trial[i] += 0x1p-24 * fmax(1, fabs(x[i]));
        const double per_step = d->is_fixed[i] ? 0 : 1 / (d->trial[i] - x[i]);
        if (!d->is_fixed[i])
            problem_evaluate(d->problem, d->trial, w.terms > 0, d->trial_values);
        d->trial[i] = x[i];
        for (size_t row = 0; row < rows; row++) {
            const double weight = weight_of(d, w, row, d->values[row]),
                         slope = d->is_fixed[i]
                                     ? 0
                                     : weight * (d->trial_values[row] - d->values[row]) * per_step;
            d->jacobian[row * n + i] = slope;
            d->gradient[i] += slope * weight * d->values[row];
        }
    }
    size_t kept = 0;
    for (size_t row = 0; row < rows; row++)
        if (cblas_dasum((int)n, d->jacobian + row * n, 1) > 0)
            memmove(d->jacobian + kept++ * n, d->jacobian + row * n, n * sizeof *x);
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, (int)n, (int)kept, 1, d->jacobian, (int)n,
                0, d->normal, (int)n);
    for (size_t i = 0; i < n; i++) {
        d->normal[i * n + i] += d->is_fixed[i] ? 1 : PULL * w.terms * w.terms;
        d->gradient[i] += d->is_fixed[i] ? 0 : PULL * w.terms * w.terms * x[i];
    }
}

static double try_step(descent *d, weighting w, const double *x, double damping) {
    const size_t n = d->count;
    memcpy(d->factors, d->normal, n * n * sizeof *x);
    memcpy(d->trial, d->gradient, n * sizeof *x);
    for (size_t i = 0; i < n; i++)
        d->factors[i * n + i] += damping;
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', (int)n, 1, d->factors, (int)n, d->trial,
                           (int)n) != 0)
        return INFINITY;
    for (size_t i = 0; i < n; i++)
        d->trial[i] = x[i] - d->trial[i];
    return cost_at(d, w, d->trial, d->trial_values);
}

static void descend(descent *d, weighting w, double *x) {
    const double enough_gain = w.terms > 0 ? 1e-5 : 1e-2;
    double cost = cost_at(d, w, x, d->values),
           damping = w.terms > 0 ? 1e-3 * w.terms * w.terms : 1e-6 * cost;
    for (int iteration = 0, slow = 0; iteration < MOST_ITERATIONS && slow < 3 && cost > 1e-31;
         iteration++) {
        linearise(d, w, x);
        damping = fmax(damping, 1e-13);
        double next = INFINITY;
        while (!((next = try_step(d, w, x, damping)) < cost)) {
            if ((damping *= 8) > 1e8 || cost < FEASIBLE * FEASIBLE)
                return;
        }
        slow = cost - next < enough_gain * cost ? slow + 1 : 0;
        cost = next;
        damping /= 5;
        memcpy(x, d->trial, d->count * sizeof *x);
        memcpy(d->values, d->trial_values, rows_of(d, w) * sizeof *x);
    }
}

bool descent_project(descent *d, double *x) {
    const weighting w = {1, 1, 0};
    descend(d, w, x);
    const double size = fmin(30, fmax(1, fabs(x[cblas_idamax((int)d->count, x, 1)]) / 4));
    for (size_t row = 0; row < d->problem->constraints; row++)
        if (!(weight_of(d, w, row, d->values[row]) * fabs(d->values[row]) <= FEASIBLE * size))
            return false;
    return true;
}

/* Near a solution the constraints fall with the square of the weight. Where they stall there is
 * none. */
bool descent_minimise(descent *d, double *x) {
    for (double weight = FIRST_WEIGHT, before = INFINITY; weight >= LEAST_WEIGHT;) {
        descend(d, (weighting){1, 1, weight}, x);
        const double violation = sqrt(cost_at(d, (weighting){1, 1, 0}, x, d->values));
        if (violation > STALLED * before && violation > LEAST_WEIGHT)
            return false;
        before = violation;
        weight /= 8;
    }
    return descent_project(d, x);
}

void descent_find_tangents(descent *d, const double *x) {
    const weighting w = {1, 0, 0};
    const int n = (int)d->count;
    cost_at(d, w, x, d->values);
    linearise(d, w, x);
    memcpy(d->tangents, d->normal, d->count * d->count * sizeof *x);
    d->freedom = 0;
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', n, d->tangents, n, d->trial) != 0)
        return;
    while (d->freedom < d->count && d->trial[d->freedom] < NULL_SHARE * fmax(1, d->trial[n - 1]))
        d->freedom++;
}

void descent_find_curvature(descent *d, const double *x) {
    const weighting w = {0, 0, 1};
    cost_at(d, w, x, d->values);
    linearise(d, w, x);
}
