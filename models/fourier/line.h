/* Transforms between the kept modes of a real 1-D field and a grid. */
#ifndef MODELS_FOURIER_LINE_H
#define MODELS_FOURIER_LINE_H

#include "models/fourier/fft_plan.h"
#include "models/fourier/modes.h"

typedef struct line_transform line_transform;

typedef struct {
    size_t lanes;
    /* The values are aligned, and have line->room doubles. */
    void (*to_values)(line_transform *line, const double *y, double *values);
    void (*to_modes)(line_transform *line, double *values, double *y);
} line_kernels;

XP_DECLARE_VARIANTS(line_kernels, line_in_packs);
XP_DECLARE_VARIANTS(line_kernels, line_by_fftw);

struct line_transform {
    const line_kernels *kernels;
    size_t points, cut, stride, room;

    double *spectrum, *work; /* each has room for all modes */
    /* On an even grid, with w = exp(2 pi i m / points): the real and imaginary parts of i w. Else
     * null. */
    double *turns;
    size_t half_stride;

    /* In packs. */
    fft_plan plan;
    ptrdiff_t *places;
    double *twiddles;

    /* By FFTW. */
    fftw_plan inverse, forward;
    double *extended; /* room for a state's parts, with zeros up to m = points / 2 */
};

/* The grid may be padded, to keep higher powers free of aliasing. */
expint_status line_init(line_transform *line, const spectral_grid *grid, expint_error *error);
void line_release(line_transform *line);

#endif
