/* Limits of linear and nonlinear stability of one row of weights of a classical method. */
#include "expint/analysis/classical.h"
#include "expint/base/error.h"

#include <complex.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What the arithmetic may add to a bound. */
static const double ROUNDING = 1e-12;
/* Searches take wide strides from the first, and end at the second, where rounding would blind
 * them. */
static const double FAR = 1e4, SEARCH_END = 1e8;

typedef struct {
    const expint_method *method;
    const double *weights, *weight_uncertainties;
    int stages;
    double slack;             /* that, and the uncertainty of rounded decimals */
    double psi_slack;         /* that, and what they have done to the stability function */
    double *work;             /* (stages + 2)^2 doubles */
    double pole_free;         /* the radius of the least disc |z + r| <= r that holds a pole */
    bool is_lenient;          /* psi may exceed 1 by all that rounded decimals could explain */
    double complex direction; /* of the axis that is being searched */
} analysis;

typedef bool (*property)(const analysis *a, double r);

enum { MOST = XP_MAX_COUPLED_STAGES };

/* Solves (I - z A) x = values in place, or the same with the transpose of A. */
static bool solve_stages(const expint_method *method, double complex z, bool is_transposed,
                         double complex *values) {
    const int stages = method->info.stages;
    double complex matrix[MOST * MOST];
    lapack_int pivots[MOST];
    for (int i = 0; i < stages; i++)
        for (int j = 0; j < stages; j++)
            matrix[is_transposed ? j + i * stages : i + j * stages] =
                (i == j) - z * xp_values(method, i)[j];
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, stages, 1, matrix, stages, pivots, values,
                              stages) == 0;
}

static double complex coupled_stability_function(const expint_method *method, const double *weights,
                                                 double complex z) {
    double complex values[MOST], sum = 0;
    for (int i = 0; i < method->info.stages; i++)
        values[i] = 1;
    if (!solve_stages(method, z, false, values))
        return INFINITY;
    for (int i = 0; i < method->info.stages; i++)
        sum += weights[i] * values[i];
    return 1 + z * sum;
}

/* The most that the uncertainties of the coefficients can change psi, to first order. */
static double uncertainty_of_psi(const analysis *a, double complex z) {
    double complex values[MOST], effects[MOST];
    for (int i = 0; i < a->stages; i++) {
        values[i] = 1;
        effects[i] = z * a->weights[i];
    }
    if (!solve_stages(a->method, z, false, values) || !solve_stages(a->method, z, true, effects))
        return 0;
    double uncertainty = 0;
    for (int j = 0; j < a->stages; j++) {
        uncertainty += cabs(z * values[j]) * a->weight_uncertainties[j];
        for (int i = 0; i < a->stages; i++)
            uncertainty += cabs(z * values[j] * effects[i]) * xp_uncertainties(a->method, i)[j];
    }
    return uncertainty;
}

/* Successive rows of a family differ in few entries, so each stage's sum starts from the last. */
static double complex stability_function(const expint_method *method, const double *weights,
                                         double complex z) {
    if (method->is_coupled)
        return coupled_stability_function(method, weights, z);
    const int stages = method->info.stages;
    double complex values[XP_MAX_STAGES], sum = 0;
    for (int i = 0;; i++) {
        const double *row = i < stages ? xp_values(method, i) : weights;
        const double *before = xp_values(method, i > 0 ? i - 1 : 0);
        for (int j = 0; j + 1 < i; j++)
            if (row[j] != before[j])
                sum += (row[j] - before[j]) * values[j];
        if (i > 0)
            sum += row[i - 1] * values[i - 1];
        if (i == stages)
            return 1 + z * sum;
        values[i] = row[i] == 0 ? 1 + z * sum : (1 + z * sum) / (1 - z * row[i]);
    }
}

double expint_amplification(const expint_method *method, expint_weights weights, double z_re,
                            double z_im) {
    if (method->info.family == EXPINT_EXPONENTIAL ||
        (weights == EXPINT_ESTIMATE && !method->info.has_estimate))
        return NAN;
    const int row = xp_row_of(method, weights);
    return cabs(stability_function(method, xp_values(method, row), z_re + I * z_im));
}

static double modulus_at(const analysis *a, double complex z) {
    return cabs(stability_function(a->method, a->weights, z));
}

static bool is_stable(const analysis *a, double complex z) {
    const double excess = modulus_at(a, z) - (1 + a->psi_slack * fmax(1, cabs(z)));
    return excess <= 0 || (a->is_lenient && excess <= uncertainty_of_psi(a, z));
}

static bool stable_on_axis(const analysis *a, double x) {
    return is_stable(a, x * a->direction);
}

static bool stable_on_disc(const analysis *a, double r) {
    const int samples = a->stages > 64 ? 512 : 2048;
    if (r >= a->pole_free)
        return false;
    /* The points crowd towards the origin, where a large disc first touches the boundary. */
    for (int i = samples; i > 0; i--) {
        const double share = (double)i / samples,
                     half_angle = atan(fmin(1, 4 * a->stages / r) * tan(M_PI_2 * share * share));
        if (!is_stable(a, 2 * r * I * sin(half_angle) * cexp(I * half_angle)))
            return false;
    }
    return true;
}

static const double *row_of(const analysis *a, int i) {
    return i < a->stages ? xp_values(a->method, i) : a->weights;
}

/* The rows of P solve (I + r A)' p = k, and LAPACK reads rows as columns. */
static double *coupled_resolvent(const analysis *a, double r) {
    const int s = a->stages;
    double matrix[XP_MAX_COUPLED_STAGES * XP_MAX_COUPLED_STAGES];
    lapack_int pivots[XP_MAX_COUPLED_STAGES];
    for (int i = 0; i <= s; i++) {
        for (int j = 0; j < s; j++) {
            a->work[i * s + j] = row_of(a, i)[j];
            if (i < s)
                matrix[i * s + j] = (i == j) + r * row_of(a, i)[j];
        }
    }
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, s, s + 1, matrix, s, pivots, a->work, s) != 0)
        a->work[0] = NAN;
    return a->work;
}

/* P = K (I + r K)^-1 by forward substitution, where K is A with the weights as a last row. */
static double *resolvent(const analysis *a, double r) {
    if (a->method->is_coupled)
        return coupled_resolvent(a, r);
    const size_t s = (size_t)a->stages;
    for (size_t i = 0; i <= s; i++) {
        const double *k = row_of(a, (int)i);
        double *p = a->work + i * s;
        for (size_t j = 0; j < s; j++)
            p[j] = k[j];
        for (size_t m = 0; m < i; m++)
            for (size_t j = 0; j <= m; j++)
                p[j] -= r * k[m] * a->work[m * s + j];
        for (size_t j = 0; j <= i && i < s; j++)
            p[j] /= 1 + r * k[i];
    }
    return a->work;
}

static bool is_strongly_stable(const analysis *a, double r) {
    const double *p = resolvent(a, r);
    for (int i = 0; i <= a->stages; i++) {
        double sum = 0;
        for (int j = 0; j < a->stages; j++, p++) {
            if (!(*p >= -a->slack))
                return false;
            sum += *p;
        }
        if (!(r * sum <= 1 + a->slack))
            return false;
    }
    return true;
}

/* psi = sum gamma_k (1 + z/r)^k, where gamma_k is the last entry of (r P)^k (1 - r P 1). Unlike the
 * Taylor coefficients at 0, these lose no digits when there are many stages. */
static bool is_absolutely_monotonic(const analysis *a, double r) {
    const size_t s = (size_t)a->stages;
    const double *p = resolvent(a, r);
    double *v = a->work + (s + 1) * s;
    for (size_t i = 0; i <= s; i++) {
        v[i] = 1;
        for (size_t j = 0; j < i; j++)
            v[i] -= r * p[i * s + j];
    }
    for (size_t k = 0; k <= s; k++) {
        if (!(v[s] >= -a->slack * pow(fmin(1, r), (double)k)))
            return false;
        for (size_t i = s + 1; i-- > 0;) {
            v[i] = 0;
            for (size_t j = 0; j < i; j++)
                v[i] += r * p[i * s + j] * v[j];
        }
    }
    return true;
}

static double bisect(const analysis *a, property holds, double low, double high) {
    const double least = sqrt(a->slack);
    while (high - low > 1e-9 * high && high > least) {
        const double middle = (low + high) / 2;
        if (holds(a, middle))
            low = middle;
        else
            high = middle;
    }
    return low < least ? 0 : low;
}

/* Doubles up to the first failure. */
static double find_limit(const analysis *a, property holds) {
    double low = 0, high = 0.01;
    while (holds(a, high)) {
        if (high >= SEARCH_END)
            return INFINITY;
        low = high;
        high = fmin(SEARCH_END, 2 * high);
    }
    return bisect(a, holds, low, high);
}

static double find_peak(const analysis *a, double low, double high) {
    for (int i = 0; i < 24; i++) {
        const double middle = (low + high) / 2, offset = (high - low) / 64;
        if (modulus_at(a, (middle - offset) * a->direction) <
            modulus_at(a, (middle + offset) * a->direction))
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}

/* An optimised method grazes 1, so each peak between the samples is looked at too. */
static double find_axis_limit(analysis *a, double complex direction) {
    a->direction = direction;
    const double ratio = 1 + fmin(0.01, 0.1 / a->stages);
    double x[3] = {0, 0, 0.01}, modulus[3] = {1, 1, 1};
    for (;;) {
        modulus[2] = modulus_at(a, x[2] * direction);
        if (modulus[1] >= fmax(modulus[0], modulus[2]) &&
            modulus[1] > fmin(modulus[0], modulus[2]) + ROUNDING && x[0] > 0) {
            const double peak = find_peak(a, x[0], x[2]);
            if (!stable_on_axis(a, peak))
                return bisect(a, stable_on_axis, x[0], peak);
        }
        if (!(modulus[2] <= 1) && !stable_on_axis(a, x[2]))
            return bisect(a, stable_on_axis, x[1], x[2]);
        if (x[2] >= SEARCH_END)
            return INFINITY;
        memmove(x, x + 1, 2 * sizeof *x);
        memmove(modulus, modulus + 1, 2 * sizeof *modulus);
        x[2] = fmin(SEARCH_END, x[2] * (x[2] < FAR ? ratio : 2));
    }
}

enum { TERMS = 16 };

static void find_taylor_terms(const analysis *a, double taylor[TERMS + 1]) {
    double *v = a->work, *next = v + a->stages;
    for (int i = 0; i < a->stages; i++)
        v[i] = 1;
    for (int k = 1; k <= TERMS; k++) {
        for (int i = a->stages - 1; i >= 0; i--) {
            taylor[k] += a->weights[i] * v[i];
            next[i] = 0;
            for (int j = 0; j < xp_row_width(a->method, i); j++)
                next[i] += xp_values(a->method, i)[j] * v[j];
        }
        memcpy(v, next, (size_t)a->stages * sizeof *v);
    }
}

/* A pole is the inverse of an eigenvalue of A, and lies in the disc if 2 r re(eigenvalue) <= -1. */
static expint_status find_poles(analysis *a, expint_error *error) {
    const int s = a->stages;
    double *matrix = a->work, *re = matrix + (ptrdiff_t)s * s;
    memcpy(matrix, xp_values(a->method, 0), (size_t)s * (size_t)s * sizeof *matrix);
    for (int i = 0; i < s; i++)
        re[i] = xp_values(a->method, i)[i];
    if (a->method->is_coupled &&
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', s, matrix, s, re, re + s, NULL, 1, NULL, 1) != 0)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "LAPACK cannot find the poles of the stability function");
    for (int i = 0; i < s; i++)
        if (re[i] < 0)
            a->pole_free = fmin(a->pole_free, -0.5 / re[i]);
    return EXPINT_OK;
}

/* The sign of the lowest Taylor term of |psi(iy)|^2 - 1: rounding defeats a scan near 0. */
static bool grows_near_origin(const analysis *a, const double *taylor, int order) {
    for (int n = order / 2 * 2 + 2; n <= TERMS; n += 2) {
        double term = 0, size = 0;
        for (int k = 0; k <= n; k++) {
            term += ((k + n / 2) % 2 ? -1 : 1) * taylor[k] * taylor[n - k];
            size += fabs(taylor[k] * taylor[n - k]);
        }
        if (fabs(term) > 10 * a->psi_slack * size)
            return term > 0;
        /* Rounded decimals cannot show that a small term is zero. */
        if (a->psi_slack > 1e3 * ROUNDING)
            break;
    }
    return false;
}

/* The largest r for which M + B/r is positive semidefinite, with M = BA + A'B - bb'. */
static expint_status find_circle_radius(const analysis *a, double *radius, expint_error *error) {
    const double *b = a->weights;
    const size_t s = (size_t)a->stages;
    double *m = a->work, *eigenvalues = m + s * s;
    *radius = 0;
    for (size_t i = 0; i < s; i++) {
        if (b[i] < 0)
            return EXPINT_OK;
        for (size_t j = 0; j <= i; j++) {
            const double entry = b[i] * xp_values(a->method, (int)i)[j] +
                                 b[j] * xp_values(a->method, (int)j)[i] - b[i] * b[j];
            if (b[i] * b[j] == 0 && entry != 0)
                return EXPINT_OK;
            m[i * s + j] = entry == 0 ? 0 : entry / sqrt(b[i] * b[j]);
        }
    }
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'U', a->stages, m, a->stages, eigenvalues) != 0)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "LAPACK cannot find the radius of circle contractivity");
    *radius = eigenvalues[0] < -a->slack ? -1 / eigenvalues[0] : INFINITY;
    return EXPINT_OK;
}

static expint_status begin(const expint_method *method, int row, analysis *a, expint_error *error) {
    const size_t side = (size_t)method->info.stages + 2;
    *a = (analysis){.method = method,
                    .weights = xp_values(method, row),
                    .weight_uncertainties = xp_uncertainties(method, row),
                    .stages = method->info.stages,
                    .slack = ROUNDING + xp_total_uncertainty(method, row),
                    .psi_slack = ROUNDING,
                    .work = calloc(side * side, sizeof(double)),
                    .pole_free = INFINITY};
    return a->work ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the stability analysis");
}

static void find_axis_limits(analysis *a, expint_classical_report *report) {
    double taylor[TERMS + 1] = {1}, exact = 1;
    find_taylor_terms(a, taylor);
    for (int k = 1; a->method->info.digits > 0 && k <= report->order; k++) {
        exact /= k;
        a->psi_slack += 2 * fabs(taylor[k] - exact);
    }
    report->delta_real = find_axis_limit(a, -1);
    report->delta_imag = grows_near_origin(a, taylor, report->order) ? 0 : find_axis_limit(a, I);
}

expint_status xp_find_axis_limits(const expint_method *method, int row,
                                  expint_classical_report *report, expint_error *error) {
    analysis a;
    XP_TRY(begin(method, row, &a, error));
    find_axis_limits(&a, report);
    free(a.work);
    return EXPINT_OK;
}

expint_status xp_find_ssp_margins(const expint_method *method, int row, double r, double *margins,
                                  expint_error *error) {
    analysis a;
    XP_TRY(begin(method, row, &a, error));
    const double *p = resolvent(&a, r), uncertainty = a.slack - ROUNDING;
    for (int i = 0; i <= a.stages; i++) {
        double sum = 0;
        for (int j = 0; j < a.stages; j++) {
            sum += *p;
            *margins++ = *p++ + uncertainty;
        }
        *margins++ = 1 - r * sum + uncertainty;
    }
    free(a.work);
    return EXPINT_OK;
}

/* Rounding lifts |psi| = 1 of a symmetric method above 1. Leniency would shift a finite limit, so
 * it only decides whether there is one. */
static void lift_limits_of_rounding(analysis *a, expint_classical_report *report) {
    a->is_lenient = true;
    if (isinf(find_axis_limit(a, -1)))
        report->delta_real = INFINITY;
    if (isinf(find_axis_limit(a, I)))
        report->delta_imag = INFINITY;
    if (isinf(report->delta_imag) && isinf(find_limit(a, stable_on_disc)))
        report->delta_c_disk = INFINITY;
}

expint_status xp_find_stability(const expint_method *method, int row,
                                expint_classical_report *report, expint_error *error) {
    analysis a;
    XP_TRY(begin(method, row, &a, error));
    find_axis_limits(&a, report);
    report->ssp = find_limit(&a, is_strongly_stable);
    report->r_psi =
        method->info.family == EXPINT_EXPLICIT ? find_limit(&a, is_absolutely_monotonic) : NAN;
    expint_status status = find_poles(&a, error);
    /* The discs fill the left half-plane, so only an A-stable method has no limit. */
    report->delta_c_disk = find_limit(&a, stable_on_disc);
    if (method->info.family == EXPINT_IMPLICIT && method->info.digits > 0 && a.stages <= MOST)
        lift_limits_of_rounding(&a, report);
    if (isfinite(report->delta_imag))
        report->delta_c_disk = fmin(report->delta_c_disk, SEARCH_END);
    if (status == EXPINT_OK)
        status = find_circle_radius(&a, &report->delta_c, error);
    free(a.work);
    return status;
}
