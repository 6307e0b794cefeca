/* FFTW transforms the odd extension, of period 2 (points + 1). It is slow when that has a large
 * prime factor, and then a small grid is better served by dense matrices. */
#include "models/parabolic/sine.h"

#include "models/core/model.h"

#include <math.h>

enum { LARGEST_FAST_PRIME = 13 };

bool sine_init(sine_transform *s, size_t points) {
    const size_t period = 2 * (points + 1), prime = largest_prime_factor(points + 1);
    *s = (sine_transform){.points = points};
    if (points <= SINE_MOST_DIRECT_POINTS && points % 2 == 0 && prime > LARGEST_FAST_PRIME)
        return sine_direct_init(&s->direct, points, prime);
    if ((s->work = xp_allocate(2 * expint_stride(period + 2))))
        s->plan = fftw_plan_dft_r2c_1d(
            (int)period, s->work, (fftw_complex *)(s->work + expint_stride(period)), FFTW_ESTIMATE);
    return s->plan != NULL;
}

void sine_release(sine_transform *s) {
    if (s->plan)
        fftw_destroy_plan(s->plan);
    xp_release(s->work);
    xp_release(s->direct.cosines);
}

void sine_apply(sine_transform *s, const double *in, double *out) {
    if (!s->plan) {
        s->direct.kernels->apply(&s->direct, in, out);
        return;
    }
    const size_t n = s->points, period = 2 * (n + 1);
    double *extension = s->work;
    const double *modes = extension + expint_stride(period), factor = -1 / sqrt((double)period);
    for (size_t j = 1; j <= n; j++) {
        extension[j] = in[j - 1];
        extension[period - j] = -in[j - 1];
    }
    fftw_execute(s->plan);
    for (size_t mode = 1; mode <= n; mode++)
        out[mode - 1] = factor * modes[2 * mode + 1];
}
