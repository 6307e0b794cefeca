#include "expint/operators/basis.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

/* real_block holds three vectors of n, then the matrix A or its real eigenvectors. complex_block
 * holds two vectors of n, then the Schur vectors Q, then the triangle T. */
enum { PACKED, EIGENVALUES, EIGENVALUES_IMAG, REAL_MATRIX };
enum { COMPLEX_IN, COMPLEX_OUT, SCHUR_VECTORS };

/* Beyond this, the size of dsyevd's workspace, 2 n^2 + 6 n + 1, overflows a 32-bit integer. */
enum { MOST_UNKNOWNS = 32766 };

static double *real_part(const xp_basis *basis, size_t part) {
    return basis->real_block + part * basis->shape.size;
}

static double complex *complex_part(const xp_basis *basis, size_t part) {
    return basis->complex_block + part * basis->shape.size;
}

static double complex *triangle(const xp_basis *basis) {
    return complex_part(basis, SCHUR_VECTORS + basis->shape.size);
}

static expint_status map_planes(xp_system *system, expint_map map, const char *name,
                                const double *from, double *to) {
    for (size_t at = 0; at < system->shape.length; at += system->shape.stride)
        XP_TRY(xp_called(system, name, map(from + at, to + at, system->problem.user)));
    return EXPINT_OK;
}

static expint_status to_given(xp_basis *basis, const double *state, double *coordinates) {
    return map_planes(basis->system, basis->system->problem.to_basis, "to_basis", state,
                      coordinates);
}

static expint_status from_given(xp_basis *basis, const double *coordinates, double *state) {
    return map_planes(basis->system, basis->system->problem.from_basis, "from_basis", coordinates,
                      state);
}

xp_basis xp_given_basis(xp_system *system) {
    return (xp_basis){.system = system,
                      .kind = EXPINT_PHI_DIAGONAL,
                      .shape = system->shape,
                      .eigenvalues = system->problem.eigenvalues,
                      .to_basis = to_given,
                      .from_basis = from_given};
}

static expint_status to_orthogonal(xp_basis *basis, const double *state, double *coordinates) {
    const int n = (int)basis->shape.size;
    xp_pack(&basis->system->shape, state, real_part(basis, PACKED));
    cblas_dgemv(CblasColMajor, CblasTrans, n, n, 1, real_part(basis, REAL_MATRIX), n,
                real_part(basis, PACKED), 1, 0, coordinates, 1);
    return EXPINT_OK;
}

static expint_status from_orthogonal(xp_basis *basis, const double *coordinates, double *state) {
    const int n = (int)basis->shape.size;
    cblas_dgemv(CblasColMajor, CblasNoTrans, n, n, 1, real_part(basis, REAL_MATRIX), n, coordinates,
                1, 0, real_part(basis, PACKED), 1);
    xp_unpack(&basis->system->shape, real_part(basis, PACKED), state);
    return EXPINT_OK;
}

static void apply_schur_vectors(xp_basis *basis, enum CBLAS_TRANSPOSE transpose) {
    const int n = (int)basis->shape.size;
    const double complex one = 1, zero = 0;
    cblas_zgemv(CblasColMajor, transpose, n, n, &one, complex_part(basis, SCHUR_VECTORS), n,
                complex_part(basis, COMPLEX_IN), 1, &zero, complex_part(basis, COMPLEX_OUT), 1);
}

static void project_state(xp_basis *basis, const double *state) {
    for (size_t i = 0; i < basis->shape.size; i++)
        complex_part(basis, COMPLEX_IN)[i] = state[xp_padded_index(&basis->system->shape, i)];
    apply_schur_vectors(basis, CblasConjTrans);
}

static void add_projection(const xp_basis *basis, double *coordinates) {
    for (size_t i = 0; i < basis->shape.size; i++) {
        coordinates[i] += creal(complex_part(basis, COMPLEX_OUT)[i]);
        coordinates[basis->shape.stride + i] += cimag(complex_part(basis, COMPLEX_OUT)[i]);
    }
}

static expint_status to_unitary(xp_basis *basis, const double *state, double *coordinates) {
    memset(coordinates, 0, basis->shape.length * sizeof *coordinates);
    project_state(basis, state);
    add_projection(basis, coordinates);
    return EXPINT_OK;
}

/* The unknowns are real, so an imaginary part is truncation error, and dropping it only helps. */
static expint_status from_unitary(xp_basis *basis, const double *coordinates, double *state) {
    for (size_t i = 0; i < basis->shape.size; i++)
        complex_part(basis, COMPLEX_IN)[i] =
            coordinates[i] + I * coordinates[basis->shape.stride + i];
    apply_schur_vectors(basis, CblasNoTrans);
    for (size_t i = 0; i < basis->shape.size; i++)
        state[xp_padded_index(&basis->system->shape, i)] =
            creal(complex_part(basis, COMPLEX_OUT)[i]);
    return EXPINT_OK;
}

static void add_coupling(xp_basis *basis, const double *state, double *coordinates) {
    const int n = (int)basis->shape.size;
    project_state(basis, state);
    cblas_ztrmv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, n, triangle(basis), n,
                complex_part(basis, COMPLEX_OUT), 1);
    add_projection(basis, coordinates);
}

static bool is_symmetric(size_t n, const double *a) {
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < j; i++)
            if (!(fabs(a[i + j * n] - a[j + i * n]) <= 4 * DBL_EPSILON * fabs(a[i + j * n])))
                return false;
    return true;
}

/* Entry by entry, since a coupling of unknowns in different units may be tiny beside the norm. */
static bool is_normal(size_t n, const double *a) {
    double *rows = calloc(2 * n, sizeof *rows), *sizes = rows + n;
    bool commutes = rows != NULL;
    for (size_t j = 0; commutes && j < n; j++) {
        memset(rows, 0, 2 * n * sizeof *rows);
        for (size_t k = 0; k < n; k++) {
            for (size_t i = 0; a[j + k * n] != 0 && i <= j; i++) {
                rows[i] += a[i + k * n] * a[j + k * n];
                sizes[i] += fabs(a[i + k * n] * a[j + k * n]);
            }
        }
        for (size_t i = 0; commutes && i <= j; i++) {
            for (size_t k = 0; k < n; k++) {
                rows[i] -= a[k + i * n] * a[k + j * n];
                sizes[i] += fabs(a[k + i * n] * a[k + j * n]);
            }
            commutes = fabs(rows[i]) <= 1e-10 * sizes[i];
        }
    }
    free(rows);
    return commutes;
}

static expint_status lapack_status(xp_basis *basis, lapack_int info) {
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return XP_OUT_OF_MEMORY(&basis->system->error, "the eigenvectors of A");
    if (info != 0)
        return XP_FAIL(&basis->system->error, EXPINT_NO_CONVERGENCE,
                       "LAPACK cannot find the eigenvalues of A (code %d)", (int)info);
    return EXPINT_OK;
}

static expint_status find_schur_form(xp_basis *basis) {
    const size_t n = basis->shape.size;
    basis->complex_block = xp_arena_take(&basis->system->arena, (SCHUR_VECTORS + 2 * n) * n,
                                         sizeof *basis->complex_block);
    if (!basis->complex_block)
        return XP_OUT_OF_MEMORY(&basis->system->error, "the Schur form");
    double complex *t = triangle(basis);
    const double *a = real_part(basis, REAL_MATRIX);
    for (size_t i = 0; i < n * n; i++)
        t[i] = a[i];
    const lapack_int size = (lapack_int)n;
    lapack_int sorted = 0;
    XP_TRY(lapack_status(basis, LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, size, t, size,
                                              &sorted, complex_part(basis, COMPLEX_IN),
                                              complex_part(basis, SCHUR_VECTORS), size)));
    for (size_t i = 0; i < n; i++) {
        real_part(basis, EIGENVALUES)[i] = creal(t[i + i * n]);
        real_part(basis, EIGENVALUES_IMAG)[i] = cimag(t[i + i * n]);
        t[i + i * n] = 0;
    }
    const double rounding = 4 * DBL_EPSILON * (sqrt((double)n) + 4) *
                            LAPACKE_dlange(LAPACK_COL_MAJOR, 'F', size, size, a, size);
    if (LAPACKE_zlange(LAPACK_COL_MAJOR, 'F', size, size, t, size) > rounding || !is_normal(n, a))
        basis->add_coupling = add_coupling;
    basis->shape = xp_shape_of(n, 1, true);
    basis->eigenvalues_imag = real_part(basis, EIGENVALUES_IMAG);
    basis->to_basis = to_unitary;
    basis->from_basis = from_unitary;
    return EXPINT_OK;
}

static expint_status decompose(xp_basis *basis) {
    const size_t n = basis->shape.size;
    basis->real_block = xp_take_doubles(basis->system, (REAL_MATRIX + n) * n);
    if (!basis->real_block)
        return XP_OUT_OF_MEMORY(&basis->system->error, "the eigenvectors of A");
    double *a = real_part(basis, REAL_MATRIX);
    basis->eigenvalues = real_part(basis, EIGENVALUES);
    XP_TRY(xp_add_linear_matrix(basis->system, n, n, a, n));
    if (!is_symmetric(n, a))
        return find_schur_form(basis);
    basis->to_basis = to_orthogonal;
    basis->from_basis = from_orthogonal;
    return lapack_status(basis, LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', (lapack_int)n, a,
                                               (lapack_int)n, real_part(basis, EIGENVALUES)));
}

expint_status xp_computed_basis(xp_system *system, bool triangular, xp_basis *basis) {
    const size_t n = xp_unknowns(&system->shape);
    const double matrices = 5;
    XP_TRY(xp_system_check_memory(system, matrices * (double)n * (double)n,
                                  triangular ? "the dense Schur form of A"
                                             : "the dense eigenvectors of A"));
    if (n > MOST_UNKNOWNS)
        return XP_REFUSE(&system->error,
                         "LAPACK cannot diagonalise %zu unknowns, only %d; set phi to krylov", n,
                         MOST_UNKNOWNS);
    *basis = (xp_basis){.system = system,
                        .kind = triangular ? EXPINT_PHI_SCHUR : EXPINT_PHI_EIGEN,
                        .shape = xp_shape_of(n, 1, false)};
    const xp_arena before = system->arena;
    XP_TRY(decompose(basis));
    if (basis->add_coupling && !triangular) {
        xp_arena_rewind(&system->arena, before);
        *basis = (xp_basis){.to_basis = NULL};
    }
    return EXPINT_OK;
}
