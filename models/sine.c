/* FFTW transforms the odd extension, of period 2 (points + 1). It is slow when that has a large
 * prime factor, and then a small grid is better served by two matrices of half the size: odd modes
 * see only the sums of mirrored points, and even modes only their differences. */
#include "models/sine.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

enum { LARGEST_DIRECT = 400, LARGEST_FAST_PRIME = 13 };

struct sine_transform {
    size_t points, half; /* half is padded for the kernel */
    double *work, *matrices;
    fftw_plan plan;
    const sine_kernels *kernels;
};

static bool has_slow_factor(size_t n) {
    for (size_t factor = 2; factor <= LARGEST_FAST_PRIME; factor++)
        while (n % factor == 0)
            n /= factor;
    return n > 1;
}

static void fill_matrices(sine_transform *s) {
    const size_t period = 2 * (s->points + 1), half = s->half;
    double *sines = s->work;
    for (size_t i = 0; i < period; i++)
        sines[i] = (double)(sqrtl(4.0L / period) * sinl(2 * acosl(-1) * i / period));
    for (size_t mode = 0; mode < s->points; mode++) {
        const size_t row = mode / 2;
        double *block = s->matrices + (mode % 2 * half + row / SINE_BLOCK * SINE_BLOCK) * half;
        for (size_t j = 0; 2 * j < s->points; j++)
            block[j * SINE_BLOCK + row % SINE_BLOCK] =
                sines[(mode + 1) * (j + 1) % period] * (2 * j + 1 == s->points ? 0.5 : 1);
    }
    for (size_t i = 0; i < period; i++)
        sines[i] = 0;
}

sine_transform *sine_create(size_t points) {
    sine_transform *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    const size_t period = 2 * (points + 1);
    s->points = points;
    s->half = expint_stride((points + 1) / 2);
    s->kernels = XP_PICK_VARIANT(sine_kernels);
    s->work = xp_allocate(2 * expint_stride(period) + 4 * SINE_BLOCK);
    if (s->work && points <= LARGEST_DIRECT && has_slow_factor(period)) {
        if ((s->matrices = xp_allocate(2 * s->half * s->half)))
            fill_matrices(s);
    } else if (s->work) {
        s->plan = fftw_plan_dft_r2c_1d(
            (int)period, s->work, (fftw_complex *)(s->work + expint_stride(period)), FFTW_ESTIMATE);
    }
    if (!s->matrices && !s->plan) {
        sine_free(s);
        return NULL;
    }
    return s;
}

void sine_free(sine_transform *transform) {
    if (!transform)
        return;
    if (transform->plan)
        fftw_destroy_plan(transform->plan);
    xp_release(transform->work);
    xp_release(transform->matrices);
    free(transform);
}

static void apply_directly(sine_transform *s, const double *restrict in, double *restrict out) {
    const size_t n = s->points, half = s->half;
    double *sums = s->work, *differences = sums + half, *odd = differences + half,
           *even = odd + half;
    for (size_t j = 0; j < (n + 1) / 2; j++) {
        sums[j] = in[j] + in[n - 1 - j];
        differences[j] = in[j] - in[n - 1 - j];
    }
    s->kernels->multiply(half, half, s->matrices, sums, odd);
    s->kernels->multiply(half, half, s->matrices + half * half, differences, even);
    for (size_t j = 0; j < n / 2; j++) {
        out[2 * j] = odd[j];
        out[2 * j + 1] = even[j];
    }
    if (n % 2)
        out[n - 1] = odd[n / 2];
}

void sine_apply(sine_transform *transform, const double *in, double *out) {
    if (transform->matrices) {
        apply_directly(transform, in, out);
        return;
    }
    const size_t n = transform->points, period = 2 * (n + 1);
    double *extension = transform->work;
    const double *modes = extension + expint_stride(period), factor = -1 / sqrt((double)period);
    for (size_t j = 1; j <= n; j++) {
        extension[j] = in[j - 1];
        extension[period - j] = -in[j - 1];
    }
    fftw_execute(transform->plan);
    for (size_t mode = 1; mode <= n; mode++)
        out[mode - 1] = factor * modes[2 * mode + 1];
}
