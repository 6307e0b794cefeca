/* The sum of phi_k(Z) v_k is u(1), where u' = Z u + sum_{k>0} v_k s^(k-1)/(k-1)! and u(0) = v_0.
 * The powers of s join u as extra unknowns, which leaves one exponential. Arnoldi's method applies
 * it over as many parts of [0, 1] as the tolerance needs. */
#include "phi/phi.h"

#include <cblas.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { MAX_DIMENSION = PHI_KRYLOV_VECTORS - 2, MAX_TRIALS = 20000, TEST_EVERY = 8 };

struct phi_krylov {
    size_t n;
    phi_product product;
    void *user;
    double *basis;
    double hessenberg[MAX_DIMENSION][MAX_DIMENSION + 1];
    double projected[(MAX_DIMENSION + 1) * (MAX_DIMENSION + 1)];
    double exponential[(MAX_DIMENSION + 1) * (MAX_DIMENSION + 1)];
    _Alignas(16) double state[]; /* and after it the basis */
};

typedef struct {
    double scale, tolerance;
    double forcing_norm; /* the unit of the extra unknowns, which balances them against u */
    int order, length;
    const double *const *vectors;
    double remaining, part;
    int trials;
} task;

size_t phi_krylov_bytes(size_t n) {
    return n > INT_MAX - PHI_MAX_ORDER
               ? SIZE_MAX
               : sizeof(phi_krylov) + (n + PHI_MAX_ORDER) * PHI_KRYLOV_VECTORS * sizeof(double);
}

phi_krylov *phi_krylov_init(void *memory, size_t n, phi_product product, void *user) {
    phi_krylov *krylov = memory;
    if (!krylov)
        return NULL;
    krylov->n = n;
    krylov->product = product;
    krylov->user = user;
    krylov->basis = krylov->state + n + PHI_MAX_ORDER;
    return krylov;
}

static double largest_norm(size_t n, int first, int last, const double *const *vectors) {
    double largest = 0;
    for (int k = first; k <= last; k++) {
        const double norm = vectors[k] ? cblas_dnrm2((int)n, vectors[k], 1) : 0;
        if (!(norm <= largest) && !isnan(largest))
            largest = norm;
    }
    return largest;
}

double phi_krylov_floor(const phi_krylov *krylov, int order, const double *const *vectors) {
    return 4 * DBL_EPSILON * largest_norm(krylov->n, 0, order, vectors);
}

static bool augmented_product(phi_krylov *krylov, const task *job, const double *x, double *out) {
    const size_t n = krylov->n;
    if (krylov->product(x, out, krylov->user) != 0)
        return false;
    cblas_dscal((int)n, job->scale, out, 1);
    for (int k = 1; k <= job->order; k++) {
        const size_t extra = n + (size_t)k - 1;
        if (job->vectors[k])
            cblas_daxpy((int)n, x[extra] / job->forcing_norm, job->vectors[k], 1, out, 1);
        out[extra] = k == 1 ? 0 : x[extra - 1];
    }
    return true;
}

/* Adds basis vector `dimension`, by Gram-Schmidt done twice. */
static bool extend_basis(phi_krylov *krylov, const task *job, int dimension) {
    const int length = job->length;
    double *next = krylov->basis + (size_t)dimension * (size_t)length;
    double *column = krylov->hessenberg[dimension - 1];
    if (!augmented_product(krylov, job, next - length, next))
        return false;
    memset(column, 0, sizeof krylov->hessenberg[0]);
    for (int pass = 0; pass < 2; pass++) {
        double overlap[MAX_DIMENSION] = {0};
        cblas_dgemv(CblasColMajor, CblasTrans, length, dimension, 1, krylov->basis, length, next, 1,
                    0, overlap, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, length, dimension, -1, krylov->basis, length,
                    overlap, 1, 1, next, 1);
        cblas_daxpy(dimension, 1, overlap, 1, column, 1);
    }
    const double norm = cblas_dnrm2(length, next, 1);
    const bool invariant = norm <= DBL_EPSILON * cblas_dnrm2(dimension, column, 1);
    if (!invariant && dimension < length) {
        column[dimension] = norm;
        cblas_dscal(length, 1 / norm, next, 1);
    }
    return true;
}

/* Exponentiates the projection with one more row, whose first entry then estimates the error.
 * `excess` is that error over its share of the tolerance. */
static phi_status try_part(phi_krylov *krylov, task *job, int dimension, double norm,
                           double *excess) {
    if (++job->trials > MAX_TRIALS)
        return PHI_NO_CONVERGENCE;
    const size_t size = (size_t)dimension + 1;
    memset(krylov->projected, 0, size * size * sizeof(double));
    for (size_t column = 0; column + 1 < size; column++)
        memcpy(krylov->projected + column * size, krylov->hessenberg[column],
               size * sizeof(double));
    const phi_status status = phi_dense(size, krylov->projected, job->part, 0, krylov->exponential);
    if (status == PHI_NO_MEMORY)
        return status;
    const double margin = 4;
    *excess = status == PHI_OK ? margin * norm * fabs(krylov->exponential[dimension]) /
                                     (job->tolerance * job->part)
                               : INFINITY;
    return PHI_OK;
}

/* The error falls with a high power of the part, but in stiff problems far below the dimension. */
static double part_factor(double excess) {
    return fmin(2, fmax(0.2, 0.9 * pow(excess, -1.0 / 16)));
}

static phi_status advance_part(phi_krylov *krylov, task *job) {
    const double norm = cblas_dnrm2(job->length, krylov->state, 1);
    if (!isfinite(norm))
        return PHI_NOT_FINITE;
    if (norm < DBL_MIN) {
        job->remaining = 0;
        return PHI_OK;
    }
    for (int i = 0; i < job->length; i++)
        krylov->basis[i] = krylov->state[i] / norm;
    job->part = fmin(job->part, job->remaining);
    int dimension = 0;
    double excess = INFINITY;
    bool complete = false;
    while (!(excess <= 1)) {
        if (complete) {
            job->part *= part_factor(excess);
        } else {
            if (!extend_basis(krylov, job, ++dimension))
                return PHI_CALLBACK_FAILED;
            const double below = krylov->hessenberg[dimension - 1][dimension];
            if (!isfinite(below))
                return PHI_NOT_FINITE;
            complete = below == 0 || dimension == MAX_DIMENSION;
            if (!complete && (job->part < job->remaining || dimension % TEST_EVERY != 0))
                continue;
        }
        const phi_status status = try_part(krylov, job, dimension, norm, &excess);
        if (status != PHI_OK)
            return status;
    }
    cblas_dgemv(CblasColMajor, CblasNoTrans, job->length, dimension, norm, krylov->basis,
                job->length, krylov->exponential, 1, 0, krylov->state, 1);
    job->remaining -= job->part;
    job->part *= part_factor(excess);
    return PHI_OK;
}

phi_status phi_krylov_sum(phi_krylov *krylov, double scale, int order, const double *const *vectors,
                          double tolerance, double *out) {
    const size_t n = krylov->n;
    const double least = phi_krylov_floor(krylov, order, vectors);
    if (!isfinite(least))
        return PHI_NOT_FINITE;
    if (tolerance < least)
        return PHI_NO_CONVERGENCE;
    task job = {.scale = scale,
                .tolerance = tolerance,
                .vectors = vectors,
                .remaining = 1,
                .part = 1,
                .forcing_norm = largest_norm(n, 1, order, vectors)};
    job.order = job.forcing_norm > 0 ? order : 0;
    job.length = (int)n + job.order;
    memset(krylov->state, 0, (n + PHI_MAX_ORDER) * sizeof *out);
    if (vectors[0])
        memcpy(krylov->state, vectors[0], n * sizeof *out);
    krylov->state[n] = job.forcing_norm;
    while (job.remaining > 0) {
        const phi_status status = advance_part(krylov, &job);
        if (status != PHI_OK)
            return status;
    }
    memcpy(out, krylov->state, n * sizeof *out);
    return PHI_OK;
}
