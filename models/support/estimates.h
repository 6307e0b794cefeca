/* Quantities derived from time integrals, with standard errors by the jackknife. */
#ifndef MODELS_SUPPORT_ESTIMATES_H
#define MODELS_SUPPORT_ESTIMATES_H

#include "models/support/report.h"

/* Sums over stretches of time, or over members, that count as independent of each other. */
typedef struct {
    const double *sums;
    size_t groups, count, pitch; /* `count` sums in each group, and groups `pitch` apart */
} grouped_sums;

typedef void (*derivation)(const void *context, const double *sums, double *quantities);

/* Returns `count` values followed by their standard errors, which are NaN for a single group. They
 * last as long as the report. Null without memory. */
double *estimate(report *r, grouped_sums groups, derivation derive, const void *context,
                 size_t count);

/* The least-squares slope of log y against log x. */
double log_slope(const double *x, const double *y, size_t count);

void sort_falling(double *values, size_t count);

/* Of at least one value. It sorts them. */
double median(double *values, size_t count);

#endif
