/* FFTW transforms the odd extension, of period 2 (points + 1). It is slow when that has a large
 * prime factor, and then a small grid is better served by dense matrices. */
#include "models/parabolic/sine.h"

#include "models/core/model.h"
#include "models/parabolic/sine_direct.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

enum { LARGEST_FAST_PRIME = 13 };

struct sine_transform {
    size_t points;
    sine_direct *direct;
    double *work;
    fftw_plan plan;
};

sine_transform *sine_create(size_t points) {
    sine_transform *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    const size_t period = 2 * (points + 1), prime = largest_prime_factor(points + 1);
    s->points = points;
    if (points <= SINE_MOST_DIRECT_POINTS && points % 2 == 0 && prime > LARGEST_FAST_PRIME)
        s->direct = sine_direct_create(points, prime);
    else if ((s->work = xp_allocate(2 * expint_stride(period + 2))))
        s->plan = fftw_plan_dft_r2c_1d(
            (int)period, s->work, (fftw_complex *)(s->work + expint_stride(period)), FFTW_ESTIMATE);
    if (!s->direct && !s->plan) {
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
    sine_direct_free(transform->direct);
    free(transform);
}

void sine_apply(sine_transform *transform, const double *in, double *out) {
    if (transform->direct) {
        transform->direct->kernels->apply(transform->direct, in, out);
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
