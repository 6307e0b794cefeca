#include "models/support/estimates.h"

#include <math.h>
#include <stdlib.h>

double *estimate(report *r, grouped_sums groups, derivation derive, const void *context,
                 size_t count) {
    double *values = report_scratch(r, 2 * count);
    const xp_arena before_work = r->memory;
    double *work = report_scratch(r, 2 * groups.count + 2 * count);
    if (!values || !work)
        return NULL;
    double *errors = values + count, *total = work, *others = total + groups.count;
    double *trial = others + groups.count, *mean_shift = trial + count;
    for (size_t g = 0; g < groups.groups; g++)
        for (size_t i = 0; i < groups.count; i++)
            total[i] += groups.sums[g * groups.pitch + i];
    derive(context, total, values);
    const double n = (double)groups.groups;
    for (size_t g = 0; g < groups.groups && n > 1; g++) {
        for (size_t i = 0; i < groups.count; i++)
            others[i] = total[i] - groups.sums[g * groups.pitch + i];
        derive(context, others, trial);
        for (size_t i = 0; i < count; i++) {
            const double shift = trial[i] - values[i];
            mean_shift[i] += shift / n;
            errors[i] += shift * shift / n;
        }
    }
    for (size_t i = 0; i < count; i++)
        errors[i] = n > 1 ? sqrt((n - 1) * fabs(errors[i] - mean_shift[i] * mean_shift[i])) : NAN;
    xp_arena_rewind(&r->memory, before_work);
    return values;
}

double log_slope(const double *x, const double *y, size_t count) {
    double mean = 0, spread = 0, covariance = 0;
    for (size_t i = 0; i < count; i++)
        mean += log(x[i]) / (double)count;
    for (size_t i = 0; i < count; i++) {
        const double offset = log(x[i]) - mean;
        spread += offset * offset;
        covariance += offset * log(y[i]);
    }
    return covariance / spread;
}

static int by_falling_value(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

void sort_falling(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_falling_value);
}

double median(double *values, size_t count) {
    sort_falling(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}
