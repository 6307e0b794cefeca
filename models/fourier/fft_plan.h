/* The plan of a complex transform that runs on many lines at once, one in each lane of a vector. It
 * depends on the length alone, so its results repeat. */
#ifndef MODELS_FOURIER_FFT_PLAN_H
#define MODELS_FOURIER_FFT_PLAN_H

#include "expint/base/machine.h"

#include <complex.h>
#include <fftw3.h>
#include <stddef.h>

enum { MOST_PASSES = 32, LARGEST_RADIX = 61 };

/* Splits each block of `span` points into `radix` blocks, by decimation in frequency. The tables
 * hold cosines and sines, in the plan's precision. */
typedef struct {
    size_t radix, span;
    void *twiddles; /* [point of a smaller block][block, from 1] */
    void *roots;    /* [output][input] of the radix's odd part, each from 1 to half of it */
} fft_pass;

typedef struct {
    size_t points, pass_count;
    fft_pass passes[MOST_PASSES];
    uint32_t *first_output; /* of each block of the last pass */
    /* A length with a prime factor above LARGEST_RADIX has no passes, and is left to FFTW. */
    fftw_plan awkward;
} fft_plan;

typedef struct {
    size_t lanes, bytes; /* of a vector, and of a number */
} fft_machine;

/* exp(2 pi i turns / of) */
double complex root_of_unity(size_t turns, size_t of);

/* The doubles that a transform of this length works in. */
size_t fft_work_size(size_t points, fft_machine machine);
double fft_plan_bytes(size_t points);

/* It may write to `work`. A plan that fails must be released too. */
bool fft_plan_init(fft_plan *plan, size_t points, fft_machine machine, unsigned planner,
                   double *work);
void fft_plan_release(fft_plan *plan);

#endif
