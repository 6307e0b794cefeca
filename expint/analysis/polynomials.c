/* The stability function as a ratio of polynomials. */
#include "expint/base/error.h"
#include "expint/methods/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static expint_status weight_at(const expint_method *method, int row, int column, double z,
                               double *value, expint_error *error) {
    const xp_form *form = z != 0 ? &xp_forms(method, row)[column] : NULL;
    *value = form ? 0 : xp_values(method, row)[column];
    for (int i = 0; form && i < form->count; i++) {
        double re[EXPINT_MAX_PHI + 1], im[EXPINT_MAX_PHI + 1];
        XP_TRY(expint_phi(form->terms[i].scale * z, 0, form->terms[i].order, re, im, error));
        *value += form->terms[i].coefficient * re[form->terms[i].order];
    }
    return EXPINT_OK;
}

/* What cancels to rounding is zero, so that the degree comes out right. */
static void accumulate(double *sum, double term) {
    *sum = fabs(*sum + term) > 1e-14 * fabs(term) ? *sum + term : 0;
}

/* p = p (1 - root w) */
static void add_factor(double *p, int degree, double root) {
    for (int k = degree; k > 0; k--)
        p[k] -= root * p[k - 1];
}

/* Stage i is its polynomial over the factors (1 - a_jj w) of the stages up to it. */
static expint_status substitute(const expint_method *method, int weights_row, double z,
                                double *stages, double *numerator, double *denominator,
                                expint_error *error) {
    const int s = method->info.stages;
    const size_t pitch = (size_t)s + 1;
    for (int i = 0; i <= s; i++) {
        const int row = i < s ? i : weights_row;
        double *p = i < s ? stages + (size_t)i * pitch : numerator;
        p[0] = exp(method->nodes[row] * z);
        for (int j = 0; j < i; j++) {
            double weight = 0;
            XP_TRY(weight_at(method, row, j, z, &weight, error));
            add_factor(p, j + 1, xp_values(method, j)[j]);
            for (int k = 0; k <= j; k++)
                accumulate(p + k + 1, weight * stages[(size_t)j * pitch + (size_t)k]);
        }
        if (i < s)
            add_factor(denominator, i + 1, xp_values(method, i)[i]);
    }
    return EXPINT_OK;
}

/* det(I - w (A - 1 b')), by Faddeev and LeVerrier; b may be null. */
static void find_determinant(const expint_method *method, const double *b, double *p) {
    enum { MOST = XP_MAX_COUPLED_STAGES };
    const int s = method->info.stages;
    long double m[MOST][MOST] = {{0}}, next[MOST][MOST], last = p[0] = 1;
    for (int k = 1; k <= s; k++) {
        long double trace = 0, size = 0;
        for (int i = 0; i < s; i++)
            m[i][i] += last;
        memset(next, 0, sizeof next);
        for (int i = 0; i < s; i++) {
            for (int l = 0; l < s; l++) {
                const long double entry = (long double)xp_values(method, i)[l] - (b ? b[l] : 0);
                for (int j = 0; j < s; j++)
                    next[i][j] += entry * m[l][j];
                size += fabsl(entry * m[l][i]);
            }
            trace += next[i][i];
        }
        memcpy(m, next, sizeof m);
        last = -trace / k;
        p[k] = fabsl(trace) > 1e-14 * size ? (double)last : 0;
    }
}

expint_status expint_stability_function(const expint_method *method, expint_weights weights,
                                        double z, double *numerator, double *denominator,
                                        expint_error *error) {
    XP_TRY(xp_require_weights(method, weights, error));
    if (z != 0 && !method->forms)
        return XP_REFUSE(error, "%s is not an exponential method, so z must be 0", method->name);
    const int row = xp_row_of(method, weights);
    const size_t count = (size_t)method->info.stages + 1;
    if (method->is_coupled) {
        find_determinant(method, xp_values(method, row), numerator);
        find_determinant(method, NULL, denominator);
        return EXPINT_OK;
    }
    memset(numerator, 0, count * sizeof *numerator);
    memset(denominator, 0, count * sizeof *denominator);
    denominator[0] = 1;
    double *stages = calloc(count * count, sizeof *stages);
    const expint_status status =
        stages ? substitute(method, row, z, stages, numerator, denominator, error)
               : XP_OUT_OF_MEMORY(error, "the stability function");
    free(stages);
    return status;
}
