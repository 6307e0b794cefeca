#include "expint/steppers/newton_matrix.h"

#include <float.h>
#include <lapacke.h>
#include <string.h>

/* LAPACK's dense and band layouts both keep entry (i, j) at offset + i + j * pitch. */
typedef struct {
    size_t n, lower, upper, rows, offset, pitch;
} layout;

/* The stages of one unknown are neighbours in the factors, so that a band stays narrow. */
struct xp_newton_matrix {
    xp_system *system;
    bool banded;
    size_t stages;
    layout one, all; /* of the Jacobian, and of the factors */
    double *jacobian, *factors;
    double *shifted, *source, *shifted_source, *packed;
    lapack_int *pivots;
};

static layout layout_of(const xp_system *system, size_t stages) {
    const expint_problem *problem = &system->problem;
    const size_t unknowns = xp_unknowns(&system->shape), n = stages * unknowns;
    if (!problem->banded)
        return (layout){n, n - 1, n - 1, n, 0, n};
    const size_t lower = stages * (xp_least(problem->lower_bandwidth, unknowns - 1) + 1) - 1,
                 upper = stages * (xp_least(problem->upper_bandwidth, unknowns - 1) + 1) - 1;
    return (layout){n, lower, upper, 2 * lower + upper + 1, lower + upper, 2 * lower + upper};
}

expint_status xp_newton_matrix_create(xp_system *system, size_t stages, xp_newton_matrix **matrix) {
    xp_newton_matrix *m = *matrix = xp_arena_take(&system->arena, 1, sizeof *m);
    if (!m)
        return XP_OUT_OF_MEMORY(&system->error, "the Jacobian");
    *m = (xp_newton_matrix){.system = system,
                            .banded = system->problem.banded,
                            .stages = stages,
                            .one = layout_of(system, 1),
                            .all = layout_of(system, stages)};
    XP_TRY(xp_system_check_memory(
        system, (double)m->one.rows * (double)m->one.n + (double)m->all.rows * (double)m->all.n,
        m->banded ? "the banded Jacobian of an implicit method"
                  : "the dense Jacobian of an implicit method"));
    const size_t length = system->shape.length;
    m->jacobian = xp_take_doubles(system, m->one.rows * m->one.n + m->all.rows * m->all.n);
    m->shifted = xp_take_doubles(system, (3 + stages) * length);
    m->pivots = xp_arena_take(&system->arena, m->all.n, sizeof *m->pivots);
    if (!m->jacobian || !m->shifted || !m->pivots)
        return XP_OUT_OF_MEMORY(&system->error, "the Jacobian");
    m->factors = m->jacobian + m->one.rows * m->one.n;
    m->source = m->shifted + length;
    m->shifted_source = m->source + length;
    m->packed = m->shifted_source + length;
    return EXPINT_OK;
}

/* Columns further apart than the band share one evaluation. */
static expint_status take_differences(xp_newton_matrix *m, double t, const double *y) {
    const xp_shape *shape = &m->system->shape;
    const size_t spacing = xp_least(m->one.lower + m->one.upper + 1, m->one.n);
    double largest = 0;
    for (size_t i = 0; i < shape->length; i++)
        largest = fmax(largest, fabs(y[i]));
    const double least_size = largest > 0 ? 1e-3 * largest : 1;
    XP_TRY(xp_source(m->system, t, y, m->source));
    for (size_t first = 0; first < spacing; first++) {
        memcpy(m->shifted, y, shape->length * sizeof *y);
        for (size_t column = first; column < m->one.n; column += spacing) {
            double *entry = m->shifted + xp_padded_index(shape, column);
            *entry += sqrt(DBL_EPSILON) * fmax(fabs(*entry), least_size);
        }
        XP_TRY(xp_source(m->system, t, m->shifted, m->shifted_source));
        m->system->kernels->blend(shape->length, -1, m->source, 1, m->shifted_source,
                                  m->shifted_source);
        xp_pack(shape, m->shifted_source, m->packed);
        for (size_t column = first; column < m->one.n; column += spacing) {
            const size_t at = xp_padded_index(shape, column);
            for (size_t row = column - xp_least(column, m->one.upper);
                 row < xp_least(column + m->one.lower + 1, m->one.n); row++)
                m->jacobian[m->one.offset + row + column * m->one.pitch] =
                    m->packed[row] / (m->shifted[at] - y[at]);
        }
    }
    return EXPINT_OK;
}

expint_status xp_newton_matrix_evaluate(xp_newton_matrix *matrix, double t, const double *y) {
    xp_system *system = matrix->system;
    double *entries = matrix->jacobian + matrix->one.offset;
    memset(matrix->jacobian, 0, matrix->one.rows * matrix->one.n * sizeof *entries);
    system->progress.jacobians++;
    if (system->problem.jacobian)
        XP_TRY(xp_called(
            system, "jacobian",
            system->problem.jacobian(t, y, entries, matrix->one.pitch, system->problem.user)));
    else
        XP_TRY(take_differences(matrix, t, y));
    return xp_add_linear_matrix(system, matrix->one.lower, matrix->one.upper, entries,
                                matrix->one.pitch);
}

static void fill_coupled(xp_newton_matrix *m, double factor, const double *weights) {
    const size_t s = m->stages;
    memset(m->factors, 0, m->all.rows * m->all.n * sizeof *m->factors);
    for (size_t column = 0; column < m->all.n; column++) {
        const size_t j = column / s;
        double *out = m->factors + m->all.offset + column * m->all.pitch;
        for (size_t i = j - xp_least(j, m->one.upper); i < xp_least(j + m->one.lower + 1, m->one.n);
             i++)
            for (size_t stage = 0; stage < s; stage++)
                out[i * s + stage] = -factor * weights[stage * s + column % s] *
                                     m->jacobian[m->one.offset + i + j * m->one.pitch];
    }
}

bool xp_newton_matrix_factor(xp_newton_matrix *matrix, double factor, const double *weights) {
    const layout *all = &matrix->all;
    const lapack_int n = (lapack_int)all->n;
    const double gamma = factor * weights[0];
    if (matrix->stages > 1)
        fill_coupled(matrix, factor, weights);
    else
        for (size_t i = 0; i < all->rows * all->n; i++)
            matrix->factors[i] = -gamma * matrix->jacobian[i];
    for (size_t i = 0; i < all->n; i++)
        matrix->factors[all->offset + i + i * all->pitch] += 1;
    matrix->system->progress.factorisations++;
    if (!matrix->banded)
        return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, matrix->factors, n, matrix->pivots) == 0;
    return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, n, n, (lapack_int)all->lower,
                               (lapack_int)all->upper, matrix->factors, (lapack_int)all->rows,
                               matrix->pivots) == 0;
}

static void exchange(xp_newton_matrix *m, double *const *x, bool packs) {
    const xp_shape *shape = &m->system->shape;
    for (size_t stage = 0; stage < m->stages; stage++) {
        double *packed = m->packed + stage;
        for (double *plane = x[stage]; plane < x[stage] + shape->length; plane += shape->stride)
            for (size_t i = 0; i < shape->size; i++, packed += m->stages)
                *(packs ? packed : plane + i) = packs ? plane[i] : *packed;
    }
}

void xp_newton_matrix_solve(xp_newton_matrix *matrix, double *const *x) {
    const layout *all = &matrix->all;
    const lapack_int n = (lapack_int)all->n;
    exchange(matrix, x, true);
    if (matrix->banded)
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', n, (lapack_int)all->lower,
                            (lapack_int)all->upper, 1, matrix->factors, (lapack_int)all->rows,
                            matrix->pivots, matrix->packed, n);
    else
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, matrix->factors, n, matrix->pivots,
                            matrix->packed, n);
    exchange(matrix, x, false);
}
