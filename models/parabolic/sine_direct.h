/* The sine transform of a small even number of points, by small dense matrices. */
#ifndef MODELS_PARABOLIC_SINE_DIRECT_H
#define MODELS_PARABOLIC_SINE_DIRECT_H

#include "expint/base/machine.h"

enum { SINE_MOST_DIRECT_POINTS = 400 };

typedef struct {
    uint32_t at;
    double cosine_sign, sine_sign;
} sine_output;

typedef struct sine_direct sine_direct;

typedef struct {
    void (*apply)(const sine_direct *s, const double *in, double *out);
} sine_kernels;

XP_DECLARE_VARIANTS(sine_kernels, sine_kernels);

/* points + 1 = rows * period, where the period is a power of the largest prime factor. */
struct sine_direct {
    const sine_kernels *kernels;
    size_t points, rows, period;
    size_t half, pitch; /* of the period, with its zero; and that, padded */
    double *row_cosines, *row_sines, *cosines, *sines, *work;
    uint32_t inputs[SINE_MOST_DIRECT_POINTS + 1];
    sine_output outputs[SINE_MOST_DIRECT_POINTS / 2];
};

/* Null without memory. */
sine_direct *sine_direct_create(size_t points, size_t largest_prime);
void sine_direct_free(sine_direct *s);

#endif
