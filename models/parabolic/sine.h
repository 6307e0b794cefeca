/* The orthonormal sine transform, which diagonalises second differences with zero boundary values
 * and is its own inverse. */
#ifndef MODELS_PARABOLIC_SINE_H
#define MODELS_PARABOLIC_SINE_H

#include "expint/base/machine.h"

#include <fftw3.h>

enum { SINE_MOST_DIRECT_POINTS = 400 };

typedef struct sine_direct sine_direct;

typedef struct {
    void (*apply)(const sine_direct *s, const double *in, double *out);
} sine_kernels;

XP_DECLARE_VARIANTS(sine_kernels, sine_kernels);

/* The transform of a small even number of points, by small dense matrices. points + 1 = rows *
 * period, where the period is a power of the largest prime factor. */
struct sine_direct {
    const sine_kernels *kernels;
    size_t points, rows, period;
    size_t half, pitch; /* of the period, with its zero; and that, padded */
    double *row_turns, *cosines, *sines, *signs, *work;
    uint32_t inputs[SINE_MOST_DIRECT_POINTS + 1], outputs[SINE_MOST_DIRECT_POINTS / 2];
};

typedef struct {
    size_t points;
    fftw_plan plan; /* null if it is direct */
    double *work;
    sine_direct direct;
} sine_transform;

/* Both are false without memory. A transform that fails must be released too. */
bool sine_init(sine_transform *s, size_t points);
bool sine_direct_init(sine_direct *s, size_t points, size_t largest_prime);

void sine_release(sine_transform *s);
void sine_apply(sine_transform *s, const double *in, double *out);

#endif
