#include "models/support/covariance.h"

#include <string.h>

enum { TAYLOR_TERMS = 12 };

/* Shares of a variance: what the pivots may leave of it, and how small it may be beside others. */
static const double ROUNDING = 1e-12, NEGLIGIBLE = 1e-24;

/* out = factor left right. Most entries of these matrices are zero. */
static void multiply(size_t n, double factor, const double *left, const double *right,
                     double *out) {
    memset(out, 0, n * n * sizeof *out);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; left[i * n + k] != 0 && j < n; j++)
                out[i * n + j] += factor * left[i * n + k] * right[k * n + j];
}

/* E(2h) = E E and C(2h) = C + E C E^T */
void transition_double(const transition *half, const transition *whole, double *scratch) {
    const size_t n = half->n;
    double *first = scratch, *second = scratch + n * n;
    multiply(n, 1, half->propagator, half->covariance, first);
    for (size_t at = 0; at < n * n; at++)
        second[at] = first[at % n * n + at / n];
    multiply(n, 1, half->propagator, second, first);
    for (size_t at = 0; at < n * n; at++)
        whole->covariance[at] = half->covariance[at] + first[at];
    multiply(n, 1, half->propagator, half->propagator, first);
    memcpy(whole->propagator, first, n * n * sizeof *first);
}

/* By Horner's rule: E = sum (h A)^k / k!, and C = sum h^(k+1) M^k B / (k+1)! with
 * M X = A X + (A X)^T. */
void transition_find(const transition *law, const double *a, const double *b, double h,
                     double *scratch) {
    const size_t n = law->n;
    double size = 0;
    for (size_t at = 0; at < n * n; at++) {
        size += 8 * h * fabs(a[at]);
        law->propagator[at] = law->covariance[at] = 0;
    }
    const int doublings = size > 1 && isfinite(size) ? ilogb(size) + 1 : 0;
    h = ldexp(h, -doublings);
    for (int k = TAYLOR_TERMS; k > 0; k--) {
        multiply(n, h / k, a, law->propagator, scratch);
        for (size_t at = 0; at < n * n; at++)
            law->propagator[at] = (at % (n + 1) == 0) + scratch[at];
        multiply(n, h / (k + 1), a, law->covariance, scratch);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                law->covariance[i * n + j] =
                    h * b[i * n + j] + scratch[i * n + j] + scratch[j * n + i];
    }
    for (int done = 0; done < doublings; done++)
        transition_double(law, law, scratch);
}

/* The row with the largest share of its variance left; n if none has more than rounding. */
static size_t next_pivot(size_t n, const double *covariance, const double *left) {
    size_t pivot = n;
    double most = ROUNDING;
    for (size_t i = 0; i < n; i++) {
        if (left[i] > 0 && left[i] > most * covariance[i * (n + 1)]) {
            pivot = i;
            most = left[i] / covariance[i * (n + 1)];
        }
    }
    return pivot;
}

void root_find(covariance_root *root, const double *covariance) {
    const size_t n = root->n;
    double left[LARGEST_LAW], largest = 0;
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, left[i] = covariance[i * (n + 1)]);
    for (size_t i = 0; i < n; i++)
        left[i] = left[i] > NEGLIGIBLE * largest ? left[i] : 0;
    root->rank = 0;
    for (size_t pivot; (pivot = next_pivot(n, covariance, left)) < n; root->rank++) {
        double *column = root->columns + root->rank * n;
        const double size = sqrt(left[pivot]);
        for (size_t i = 0; i < n; i++) {
            double sum = covariance[pivot * n + i];
            for (const double *earlier = root->columns; earlier < column; earlier += n)
                sum -= earlier[pivot] * earlier[i];
            column[i] = sum / size;
            left[i] -= column[i] * column[i];
        }
        left[pivot] = 0;
        root->pivots[root->rank] = (uint8_t)pivot;
    }
}

void root_add_draw(const covariance_root *root, random_stream *stream, double *x) {
    double complex drawn = 0;
    for (size_t k = 0; k < root->rank; k++) {
        drawn = k % 2 == 0 ? M_SQRT2 * random_gaussian(stream) : cimag(drawn);
        for (size_t i = 0; i < root->n; i++)
            x[i] += root->columns[k * root->n + i] * creal(drawn);
    }
}

/* On the rows of the pivots, L is triangular. The other entries of w are zero. */
void root_solve(const covariance_root *root, double *x) {
    const size_t n = root->n;
    double z[LARGEST_LAW];
    for (size_t k = 0; k < root->rank; k++) {
        z[k] = x[root->pivots[k]];
        for (size_t j = 0; j < k; j++)
            z[k] -= root->columns[j * n + root->pivots[k]] * z[j];
        z[k] /= root->columns[k * n + root->pivots[k]];
    }
    memset(x, 0, n * sizeof *x);
    for (size_t k = root->rank; k-- > 0;) {
        for (size_t j = k + 1; j < root->rank; j++)
            z[k] -= root->columns[k * n + root->pivots[j]] * x[root->pivots[j]];
        x[root->pivots[k]] = z[k] / root->columns[k * n + root->pivots[k]];
    }
}

void matrix_add_product(size_t n, double factor, const double *matrix, bool transposes,
                        const double *x, double *sum) {
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            sum[i] += factor * matrix[transposes ? j * n + i : i * n + j] * x[j];
}
