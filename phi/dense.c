/* A diagonal Pade approximant of the highest phi function of a scaled matrix, the lower ones by
 * recurrence, and then the doubling formula
 *     2^k phi_k(2Z) = e^Z phi_k(Z) + sum_{j=1..k} phi_j(Z) / (k - j)!. */
#include "phi/phi.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Accurate to rounding for a norm up to 1. */
enum { DEGREE = 7 };

/* The error grows like the cube of what cancels in a squaring, and is about 1e-6 at this much. */
static const double MOST_CANCELLATION = 1e4, NEGLIGIBLE = 1e-100;

typedef struct {
    size_t n;
    double *z, *power, *product, *denominator, *spare;
    double *shifts; /* of the diagonal; each is 0 or 1 */
    lapack_int *pivots;
} workspace;

static void multiply(size_t n, const double *left, const double *right, double *out) {
    const int size = (int)n;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, 1, left, size, right,
                size, 0, out, size);
}

static void add_multiple(size_t n, double factor, const double *matrix, double *sum) {
    for (size_t i = 0; i < n * n; i++)
        sum[i] += factor * matrix[i];
}

static void add_identity(size_t n, double factor, double *matrix) {
    for (size_t i = 0; i < n; i++)
        matrix[i * n + i] += factor;
}

/* NaN if an entry is. */
static double one_norm(size_t n, const double *matrix) {
    const lapack_int size = (lapack_int)n;
    return LAPACKE_dlange_work(LAPACK_COL_MAJOR, '1', size, size, matrix, size, NULL);
}

static void pade_coefficients(int order, double *numerator, double *denominator) {
    long double series[DEGREE + 1] = {phi_at_zero(order)};
    long double below[DEGREE + 1] = {1};
    for (int i = 1; i <= DEGREE; i++) {
        series[i] = series[i - 1] / (order + i);
        below[i] = -below[i - 1] * (DEGREE - i + 1) / (i * (2 * DEGREE + order - i + 1));
    }
    for (int i = 0; i <= DEGREE; i++) {
        long double above = 0;
        for (int j = 0; j <= i; j++)
            above += below[j] * series[i - j];
        numerator[i] = (double)above;
        denominator[i] = (double)below[i];
    }
}

static bool pade(workspace *work, int order, double *out) {
    const size_t n = work->n, bytes = n * n * sizeof *out;
    double numerator[DEGREE + 1], denominator[DEGREE + 1];
    pade_coefficients(order, numerator, denominator);
    memset(out, 0, bytes);
    memset(work->denominator, 0, bytes);
    memcpy(work->power, work->z, bytes);
    for (int i = 1; i <= DEGREE; i++) {
        if (i > 1) {
            multiply(n, work->power, work->z, work->product);
            memcpy(work->power, work->product, bytes);
        }
        add_multiple(n, numerator[i], work->power, out);
        add_multiple(n, denominator[i], work->power, work->denominator);
    }
    add_identity(n, numerator[0], out);
    add_identity(n, denominator[0], work->denominator);
    const lapack_int size = (lapack_int)n;
    return LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, size, work->denominator, size, work->pivots,
                              out, size) == 0;
}

/* phi[0] holds e^Z - diag(shifts), before and after. */
static void double_argument(workspace *work, int order, double *phi) {
    const size_t n = work->n, entries = n * n;
    const double *shifts = work->shifts;
    for (int k = order; k >= 0; k--) {
        double *current = phi + (size_t)k * entries;
        multiply(n, phi, current, work->product);
        for (size_t column = 0; column < n; column++)
            for (size_t row = 0; row < n; row++)
                work->product[column * n + row] +=
                    (shifts[row] + (k == 0 ? shifts[column] : 0)) * current[column * n + row];
        for (int j = 1; j <= k; j++)
            add_multiple(n, phi_at_zero(k - j), phi + (size_t)j * entries, work->product);
        const double factor = ldexp(1, -k);
        for (size_t i = 0; i < entries; i++)
            current[i] = factor * work->product[i];
    }
}

/* The 1-norms of X = e^Z, and of |X| |X|. It uses work->power as scratch. */
typedef struct {
    double plain, squared;
} exponential_norms;

static exponential_norms norms_of(const workspace *work, const double *phi) {
    const size_t n = work->n;
    double *sums = work->power;
    exponential_norms norms = {0, 0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t column = 0; column < n; column++) {
            double sum = 0;
            for (size_t row = 0; row < n; row++)
                sum += fabs(phi[column * n + row] + (row == column ? work->shifts[row] : 0)) *
                       (pass ? sums[row] : 1);
            if (pass == 0)
                norms.plain = fmax(norms.plain, sums[column] = sum);
            else
                norms.squared = fmax(norms.squared, sum);
        }
    }
    return norms;
}

static phi_status scale_and_square(workspace *work, int order, int doublings, double *phi) {
    const size_t n = work->n, entries = n * n;
    double *highest = order > 0 ? phi + (size_t)order * entries : work->spare;
    if (!pade(work, order > 0 ? order : 1, highest))
        return PHI_NOT_FINITE;
    for (int k = order - 1; k >= 1; k--) {
        multiply(n, work->z, phi + (size_t)(k + 1) * entries, phi + (size_t)k * entries);
        add_identity(n, phi_at_zero(k), phi + (size_t)k * entries);
    }
    /* e^Z - I keeps the digits of slow modes, but would lose those of a small diagonal entry, so
     * each entry keeps its shift only while it is near 1. */
    multiply(n, work->z, order > 0 ? phi + entries : highest, phi);
    for (size_t i = 0; i < n; i++)
        work->shifts[i] = 1;
    double terms = 0;
    for (int done = 0; done <= doublings; done++) {
        for (size_t i = 0; i < n; i++) {
            if (done == doublings || fabs(phi[i * n + i] + 1) < 0.5) {
                phi[i * n + i] += work->shifts[i];
                work->shifts[i] = 0;
            }
        }
        const exponential_norms norms = norms_of(work, phi);
        if (terms > MOST_CANCELLATION * norms.plain && norms.plain > NEGLIGIBLE)
            return PHI_ILL_CONDITIONED;
        terms = norms.squared;
        if (done < doublings)
            double_argument(work, order, phi);
    }
    return isfinite(one_norm(n, phi)) ? PHI_OK : PHI_NOT_FINITE;
}

phi_status phi_dense(size_t n, const double *a, double scale, int order, double *phi) {
    if (n == 0)
        return PHI_OK;
    const double norm = fabs(scale) * one_norm(n, a);
    if (!isfinite(norm))
        return PHI_NOT_FINITE;
    const int doublings = norm > 1 ? ilogb(norm) + 1 : 0;
    const size_t entries = n * n;
    double *block = calloc(entries + n, PHI_DENSE_WORK_MATRICES * sizeof *block);
    lapack_int *pivots = calloc(n, sizeof *pivots);
    phi_status status = PHI_NO_MEMORY;
    if (block && pivots) {
        workspace work = {n,
                          block,
                          block + entries,
                          block + 2 * entries,
                          block + 3 * entries,
                          block + 4 * entries,
                          block + 5 * entries,
                          pivots};
        add_multiple(n, ldexp(scale, -doublings), a, work.z);
        status = scale_and_square(&work, order, doublings, phi);
    }
    free(block);
    free(pivots);
    return status;
}
