#include "models/core/lyapunov.h"

#include "expint/base/memory.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

static int source_with_tangents(double t, const double *y, double *out, void *user) {
    const lyapunov *l = user;
    model *m = l->model;
    m->ops->tangent(m, y, l->exponents, y + l->shape.length, out + l->shape.length);
    return m->problem.source(t, y, out, m);
}

size_t lyapunov_dimension(const model *m) {
    return (m->problem.size - m->fixed_entries) * (m->problem.is_complex ? 2 : 1);
}

expint_status lyapunov_init(lyapunov *l, model *m, size_t exponents, expint_problem *problem,
                            expint_error *error) {
    *l = (lyapunov){.model = m,
                    .exponents = exponents,
                    .dimension = lyapunov_dimension(m),
                    .shape = xp_shape_of(m->problem.size, 1, m->problem.is_complex)};
    XP_TRY(xp_check_memory((double)l->dimension * (double)exponents * sizeof(double), 0,
                           "the tangent vectors", error));
    if (!(l->matrix = xp_allocate((l->dimension + 2) * exponents)))
        return XP_OUT_OF_MEMORY(error, "the tangent vectors");
    l->reflectors = l->matrix + l->dimension * exponents;
    l->growth = l->reflectors + exponents;
    problem->components = 1 + exponents;
    problem->source = source_with_tangents;
    problem->user = l;
    return EXPINT_OK;
}

void lyapunov_release(lyapunov *l) {
    xp_release(l->matrix);
}

expint_status lyapunov_step_cap(const lyapunov *l, double *cap, expint_error *error) {
    const model *m = l->model;
    const size_t count = m->problem.size - m->fixed_entries;
    double *rates = malloc(count * sizeof *rates);
    if (!rates)
        return XP_OUT_OF_MEMORY(error, "the tangent vectors");
    memcpy(rates, m->problem.diagonal + m->fixed_entries, count * sizeof *rates);
    sort_falling(rates, count);
    const double last = rates[(l->exponents - 1) / l->shape.planes];
    *cap = last < 0 ? -1 / last : 0;
    free(rates);
    return EXPINT_OK;
}

static double *entry_of(const lyapunov *l, double *state, size_t vector, size_t direction) {
    const size_t free_entries = l->dimension / l->shape.planes;
    return state + (vector + 1) * l->shape.length + direction / free_entries * l->shape.stride +
           l->model->fixed_entries + direction % free_entries;
}

expint_status lyapunov_start(lyapunov *l, random_stream *stream, double *state,
                             expint_error *error) {
    for (size_t vector = 0; vector < l->exponents; vector++)
        for (size_t direction = 0; direction < l->dimension; direction++)
            *entry_of(l, state, vector, direction) = creal(random_gaussian(stream));
    return lyapunov_renew(l, state, error);
}

expint_status lyapunov_renew(lyapunov *l, double *state, expint_error *error) {
    const lapack_int rows = (lapack_int)l->dimension, columns = (lapack_int)l->exponents;
    const size_t free_entries = l->dimension / l->shape.planes,
                 bytes = free_entries * sizeof *state;
    for (size_t vector = 0; vector < l->exponents; vector++)
        for (size_t first = 0; first < l->dimension; first += free_entries)
            memcpy(l->matrix + vector * l->dimension + first, entry_of(l, state, vector, first),
                   bytes);
    lapack_int info =
        LAPACKE_dgeqrf(LAPACK_COL_MAJOR, rows, columns, l->matrix, rows, l->reflectors);
    for (size_t i = 0; i < l->exponents; i++)
        l->growth[i] = log(fabs(l->matrix[i * l->dimension + i]) / l->model->unit);
    if (info == 0)
        info = LAPACKE_dorgqr(LAPACK_COL_MAJOR, rows, columns, columns, l->matrix, rows,
                              l->reflectors);
    if (info != 0)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "LAPACK cannot factor the tangent vectors (code %d)", (int)info);
    for (size_t i = 0; l->model->unit != 1 && i < l->exponents * l->dimension; i++)
        l->matrix[i] *= l->model->unit;
    for (size_t vector = 0; vector < l->exponents; vector++)
        for (size_t first = 0; first < l->dimension; first += free_entries)
            memcpy(entry_of(l, state, vector, first), l->matrix + vector * l->dimension + first,
                   bytes);
    return EXPINT_OK;
}

/* The exponents in falling order, their sum, and the Kaplan-Yorke dimension. That is NaN if the
 * sum of these exponents does not turn negative, unless they are all that there are. */
static void derive(const void *context, const double *sums, double *out) {
    const lyapunov *l = context;
    for (size_t i = 0; i < l->exponents; i++)
        out[i] = sums[1 + i] / sums[0];
    sort_falling(out, l->exponents);
    double total = 0, dimension = l->exponents == l->dimension ? (double)l->dimension : NAN;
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
    free(values);
}
