#include "models/core/lyapunov.h"

#include "expint/base/memory.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

static int source_with_tangents(double t, const double *y, double *out, void *user) {
    const lyapunov *l = user;
    model *m = l->model;
    m->ops->tangent(m, t, y, l->exponents, y + l->shape.length, out + l->shape.length);
    return m->problem.source(t, y, out, m);
}

size_t lyapunov_dimension(model *m) {
    return m->ops->list_tangents(m, NULL).dimension;
}

expint_status lyapunov_init(lyapunov *l, model *m, size_t exponents, expint_problem *problem,
                            expint_error *error) {
    *l = (lyapunov){.model = m,
                    .exponents = exponents,
                    .space = m->ops->list_tangents(m, NULL),
                    .shape = model_shape(m)};
    const size_t rows = l->space.count;
    XP_TRY(xp_check_memory((double)rows * (double)exponents * sizeof(double), 0,
                           "the tangent vectors", error));
    l->matrix = xp_allocate((rows + 2) * exponents);
    l->offsets = calloc(rows, sizeof *l->offsets);
    if (!l->matrix || !l->offsets)
        return XP_OUT_OF_MEMORY(error, "the tangent vectors");
    m->ops->list_tangents(m, l->offsets);
    l->reflectors = l->matrix + rows * exponents;
    l->growth = l->reflectors + exponents;
    problem->components = (1 + exponents) * l->shape.components;
    problem->source = source_with_tangents;
    problem->user = l;
    return EXPINT_OK;
}

void lyapunov_release(lyapunov *l) {
    xp_release(l->matrix);
    free(l->offsets);
}

typedef struct {
    double *rates;
    size_t count;
} growth_list;

static void list_growth(void *context, const linear_mode *mode) {
    growth_list *list = context;
    list->rates[list->count++] = creal(mode->rate);
}

expint_status lyapunov_step_cap(const lyapunov *l, double *cap, expint_error *error) {
    const model *m = l->model;
    growth_list list = {xp_allocate(l->shape.length), 0};
    if (!list.rates)
        return XP_OUT_OF_MEMORY(error, "the rates of A");
    expint_status status = EXPINT_OK;
    if (m->problem.block_size > 0)
        status = m->ops->list_modes(m, list_growth, &list, error);
    for (; m->problem.block_size == 0 && list.count < l->space.count; list.count++)
        list.rates[list.count] = m->problem.diagonal[model_rate_index(m, l->offsets[list.count])];
    sort_falling(list.rates, list.count);
    const size_t rank = l->exponents * list.count / l->space.dimension;
    const double last = list.rates[rank > 0 ? rank - 1 : 0];
    *cap = last < 0 ? -1 / last : 0;
    xp_release(list.rates);
    return status;
}

static double *vector_of(const lyapunov *l, double *state, size_t vector) {
    return state + (vector + 1) * l->shape.length;
}

expint_status lyapunov_start(lyapunov *l, random_stream *stream, double *state,
                             expint_error *error) {
    for (size_t vector = 0; vector < l->exponents; vector++)
        for (size_t i = 0; i < l->space.count; i++)
            vector_of(l, state, vector)[l->offsets[i]] = creal(random_gaussian(stream));
    return lyapunov_renew(l, state, error);
}

expint_status lyapunov_renew(lyapunov *l, double *state, expint_error *error) {
    const size_t count = l->space.count;
    const lapack_int rows = (lapack_int)count, columns = (lapack_int)l->exponents;
    for (size_t vector = 0; vector < l->exponents; vector++) {
        double *v = vector_of(l, state, vector);
        if (l->space.dimension < count)
            l->model->ops->constrain(l->model, v);
        for (size_t i = 0; i < count; i++)
            l->matrix[vector * count + i] = v[l->offsets[i]];
    }
    lapack_int info =
        LAPACKE_dgeqrf(LAPACK_COL_MAJOR, rows, columns, l->matrix, rows, l->reflectors);
    for (size_t i = 0; i < l->exponents; i++)
        l->growth[i] = log(fabs(l->matrix[i * count + i]) / l->model->unit);
    if (info == 0)
        info = LAPACKE_dorgqr(LAPACK_COL_MAJOR, rows, columns, columns, l->matrix, rows,
                              l->reflectors);
    if (info != 0)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "LAPACK cannot factor the tangent vectors (code %d)", (int)info);
    for (size_t vector = 0; vector < l->exponents; vector++) {
        double *v = memset(vector_of(l, state, vector), 0, l->shape.length * sizeof *v);
        for (size_t i = 0; i < count; i++)
            v[l->offsets[i]] = l->matrix[vector * count + i] * l->model->unit;
    }
    return EXPINT_OK;
}

/* The exponents in falling order, their sum, and the Kaplan-Yorke dimension. That is NaN if the
 * sum of these exponents does not turn negative, unless they are all that there are. */
static void derive(const void *context, const double *sums, double *out) {
    const lyapunov *l = context;
    for (size_t i = 0; i < l->exponents; i++)
        out[i] = sums[1 + i] / sums[0];
    sort_falling(out, l->exponents);
    double total = 0, dimension = l->exponents == l->space.dimension ? (double)l->exponents : NAN;
    for (size_t i = 0; i < l->exponents; i++) {
        if (total >= 0 && total + out[i] < 0)
            dimension = (double)i - total / out[i];
        total += out[i];
    }
    out[l->exponents] = total;
    out[l->exponents + 1] = dimension;
}

void lyapunov_report(const lyapunov *l, grouped_sums sums, report *r) {
    const size_t n = l->exponents, count = n + 2;
    const size_t enough_stretches = 8;
    size_t stretches = 0;
    for (size_t g = 0; g < sums.groups; g++)
        stretches += sums.sums[g * sums.pitch] > 0;
    if (stretches < enough_stretches)
        add_warning(&r->warnings, "the tangent vectors were renewed too few times for the Lyapunov "
                                  "exponents to mean much; raise time.end");
    double *values = estimate(r, sums, derive, l, count);
    report_table *table =
        report_add_table(r, "lyapunov.csv", "index,exponent,exponent_error,partial_sum", n);
    if (values && table) {
        double total = 0;
        for (size_t i = 0; i < n; i++) {
            total += values[i];
            const double row[] = {(double)(i + 1), values[i], values[count + i], total};
            memcpy(report_row(table, i), row, sizeof row);
        }
        report_list(r, "lyapunov", values, n);
        report_list(r, "lyapunov_error", values + count, n);
        report_number(r, "lyapunov_sum", values[n]);
        report_number(r, "kaplan_yorke_dimension", values[n + 1]);
        report_number(r, "kaplan_yorke_dimension_error", values[count + n + 1]);
    }
}
