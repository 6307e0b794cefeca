/* With N = points + 1 odd, mode 2m is the sum of x_j sin(2 pi j m / N) over the differences x of
 * mirrored points, and mode N - 2m is the same over their sums with alternating signs. Good's map
 * j = j1 period + j2 rows splits that angle in two, and so the sum into a short one over j1 and
 * products with the sines and cosines of half a period. */
#include "models/parabolic/sine.h"

#include <math.h>

static long double angle(size_t numerator, size_t denominator) {
    return 2 * acosl(-1) * (numerator % denominator) / denominator;
}

static void fill_matrices(sine_direct *s) {
    for (size_t i = 0; i < (s->rows + 1) / 2 * s->rows; i++) {
        s->row_turns[2 * i] = (double)cosl(angle(i / s->rows * (i % s->rows), s->rows));
        s->row_turns[2 * i + 1] = (double)sinl(angle(i / s->rows * (i % s->rows), s->rows));
    }
    for (size_t j = 0; j < s->points; j++)
        s->signs[j] = j % 2 == 0 ? 1 : -1;
    const long double scale = sqrtl(2.0L / (s->points + 1));
    double *cosines = s->work, *sines = cosines + s->period;
    for (size_t i = 0; i < s->period; i++) {
        cosines[i] = (double)(scale * cosl(angle(i, s->period)));
        sines[i] = (double)(scale * sinl(angle(i, s->period)));
    }
    for (size_t j = 0; j < s->half; j++) {
        for (size_t m = 0; m < s->half; m++) {
            s->cosines[j * s->pitch + m] = cosines[j * m % s->period] * (j == 0 ? 0.5 : 1);
            s->sines[j * s->pitch + m] = sines[j * m % s->period];
        }
    }
}

static void fill_maps(sine_direct *s) {
    const size_t n = s->rows * s->period;
    for (size_t j1 = 0; j1 < s->rows; j1++)
        for (size_t j2 = 0; j2 < s->half; j2++)
            s->inputs[j1 * s->half + j2] = (uint32_t)(2 * ((j1 * s->period + j2 * s->rows) % n));
    for (size_t m = 1; 2 * m < n; m++) {
        const bool mirrored = m % s->period >= s->half;
        const size_t m1 = (mirrored ? n - m : m) % s->rows, m2 = (mirrored ? n - m : m) % s->period;
        const bool row_mirrored = 2 * m1 > s->rows;
        const size_t row = row_mirrored ? s->rows - m1 : m1,
                     combination = (size_t)(2 * mirrored + row_mirrored);
        s->outputs[m - 1] = (uint32_t)((4 * row + combination) * 2 * s->pitch + m2);
    }
}

bool sine_direct_init(sine_direct *s, size_t points, size_t largest_prime) {
    s->kernels = XP_PICK_VARIANT(sine_kernels);
    s->points = points;
    for (s->rows = points + 1, s->period = 1; s->rows % largest_prime == 0;
         s->rows /= largest_prime)
        s->period *= largest_prime;
    s->half = (s->period + 1) / 2;
    s->pitch = expint_stride(s->half);
    const size_t matrix = s->half * s->pitch, work = (6 * s->rows + 8) * s->pitch;
    if (!(s->cosines = xp_allocate(2 * matrix + work + points + (s->rows + 1) * s->rows)))
        return false;
    s->sines = s->cosines + matrix;
    s->work = s->sines + matrix;
    s->signs = s->work + work;
    s->row_turns = s->signs + points;
    fill_matrices(s);
    fill_maps(s);
    return true;
}
