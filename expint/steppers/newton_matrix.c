#include "expint/steppers/newton_matrix.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* LAPACK's dense and band layouts both keep entry (i, j) at offset + i + j * pitch. */
struct xp_newton_matrix {
    xp_system *system;
    bool banded;
    size_t n, lower, upper, rows, offset, pitch;
    double *jacobian, *factors;
    double *packed, *shifted, *source, *shifted_source;
    lapack_int *pivots;
};

expint_status xp_newton_matrix_create(xp_system *system, xp_newton_matrix **matrix) {
    const expint_problem *problem = &system->problem;
    xp_newton_matrix *m = *matrix = calloc(1, sizeof *m);
    if (!m)
        return XP_OUT_OF_MEMORY(&system->error, "the Jacobian");
    m->system = system;
    m->n = xp_unknowns(&system->shape);
    m->banded = problem->banded;
    m->lower = xp_least(m->banded ? problem->lower_bandwidth : m->n, m->n - 1);
    m->upper = xp_least(m->banded ? problem->upper_bandwidth : m->n, m->n - 1);
    m->rows = m->banded ? 2 * m->lower + m->upper + 1 : m->n;
    m->offset = m->banded ? m->lower + m->upper : 0;
    m->pitch = m->banded ? m->rows - 1 : m->rows;
    XP_TRY(xp_system_check_memory(system, 2 * (double)m->rows * (double)m->n,
                                  m->banded ? "the banded Jacobian of an implicit method"
                                            : "the dense Jacobian of an implicit method"));
    const size_t length = system->shape.length;
    m->jacobian = xp_allocate(2 * m->rows * m->n);
    m->packed = xp_allocate(4 * length);
    m->pivots = calloc(m->n, sizeof *m->pivots);
    if (!m->jacobian || !m->packed || !m->pivots)
        return XP_OUT_OF_MEMORY(&system->error, "the Jacobian");
    m->factors = m->jacobian + m->rows * m->n;
    m->shifted = m->packed + length;
    m->source = m->shifted + length;
    m->shifted_source = m->source + length;
    return EXPINT_OK;
}

void xp_newton_matrix_free(xp_newton_matrix *matrix) {
    if (!matrix)
        return;
    xp_release(matrix->jacobian);
    xp_release(matrix->packed);
    free(matrix->pivots);
    free(matrix);
}

/* Columns further apart than the band share one evaluation. */
static expint_status take_differences(xp_newton_matrix *m, double t, const double *y) {
    const xp_shape *shape = &m->system->shape;
    const size_t spacing = xp_least(m->lower + m->upper + 1, m->n);
    double largest = 0;
    for (size_t i = 0; i < shape->length; i++)
        largest = fmax(largest, fabs(y[i]));
    const double least_size = largest > 0 ? 1e-3 * largest : 1;
    XP_TRY(xp_source(m->system, t, y, m->source));
    for (size_t first = 0; first < spacing; first++) {
        memcpy(m->shifted, y, shape->length * sizeof *y);
        for (size_t column = first; column < m->n; column += spacing) {
            double *entry = m->shifted + xp_padded_index(shape, column);
            *entry += sqrt(DBL_EPSILON) * fmax(fabs(*entry), least_size);
        }
        XP_TRY(xp_source(m->system, t, m->shifted, m->shifted_source));
        m->system->kernels->blend(shape->length, -1, m->source, 1, m->shifted_source,
                                  m->shifted_source);
        xp_pack(shape, m->shifted_source, m->packed);
        for (size_t column = first; column < m->n; column += spacing) {
            const size_t at = xp_padded_index(shape, column);
            for (size_t row = column - xp_least(column, m->upper);
                 row < xp_least(column + m->lower + 1, m->n); row++)
                m->jacobian[m->offset + row + column * m->pitch] =
                    m->packed[row] / (m->shifted[at] - y[at]);
        }
    }
    return EXPINT_OK;
}

expint_status xp_newton_matrix_evaluate(xp_newton_matrix *matrix, double t, const double *y) {
    xp_system *system = matrix->system;
    double *entries = matrix->jacobian + matrix->offset;
    memset(matrix->jacobian, 0, matrix->rows * matrix->n * sizeof *entries);
    system->progress.jacobians++;
    if (system->problem.jacobian)
        XP_TRY(xp_called(
            system, "jacobian",
            system->problem.jacobian(t, y, entries, matrix->pitch, system->problem.user)));
    else
        XP_TRY(take_differences(matrix, t, y));
    return xp_add_linear_matrix(system, matrix->lower, matrix->upper, entries, matrix->pitch);
}

bool xp_newton_matrix_factor(xp_newton_matrix *matrix, double gamma) {
    const lapack_int n = (lapack_int)matrix->n;
    for (size_t i = 0; i < matrix->rows * matrix->n; i++)
        matrix->factors[i] = -gamma * matrix->jacobian[i];
    for (size_t i = 0; i < matrix->n; i++)
        matrix->factors[matrix->offset + i + i * matrix->pitch] += 1;
    matrix->system->progress.factorisations++;
    if (!matrix->banded)
        return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, matrix->factors, n, matrix->pivots) == 0;
    return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, n, n, (lapack_int)matrix->lower,
                               (lapack_int)matrix->upper, matrix->factors, (lapack_int)matrix->rows,
                               matrix->pivots) == 0;
}

void xp_newton_matrix_solve(xp_newton_matrix *matrix, double *x) {
    const lapack_int n = (lapack_int)matrix->n;
    xp_pack(&matrix->system->shape, x, matrix->packed);
    if (matrix->banded)
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', n, (lapack_int)matrix->lower,
                            (lapack_int)matrix->upper, 1, matrix->factors, (lapack_int)matrix->rows,
                            matrix->pivots, matrix->packed, n);
    else
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, matrix->factors, n, matrix->pivots,
                            matrix->packed, n);
    xp_unpack(&matrix->system->shape, matrix->packed, x);
}
