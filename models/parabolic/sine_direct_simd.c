#include "expint/base/simd.h"
#include "models/parabolic/sine.h"

enum { MOST_VECTORS = 5 };

/* Each entry of x is loaded once for that many vectors of rows. */
XP_INLINE void multiply_rows(size_t vectors, const sine_direct *s, const double *matrix,
                             const double *x, double *out) {
    const size_t pitch = s->pitch;
    vec first[MOST_VECTORS] = {{0}}, second[MOST_VECTORS] = {{0}};
    for (size_t column = 0; column < s->half; column++, matrix += pitch) {
        for (size_t i = 0; i < vectors; i++) {
            const vec entries = vec_load(matrix + i * LANES);
            first[i] = vec_add_product(first[i], entries, vec_all(x[column]));
            second[i] = vec_add_product(second[i], entries, vec_all(x[pitch + column]));
        }
    }
    for (size_t i = 0; i < vectors; i++) {
        vec_store(out + i * LANES, first[i]);
        vec_store(out + pitch + i * LANES, second[i]);
    }
}

/* The two vectors lie a pitch apart. */
static void multiply_two(const sine_direct *s, const double *matrix, const double *x, double *out) {
    for (size_t row = 0; row < s->half;) {
        const size_t left = xp_pieces(s->half - row, LANES),
                     vectors = left >= MOST_VECTORS ? MOST_VECTORS : xp_least(left, 2);
        if (vectors == MOST_VECTORS)
            multiply_rows(MOST_VECTORS, s, matrix + row, x, out + row);
        else if (vectors == 2)
            multiply_rows(2, s, matrix + row, x, out + row);
        else
            multiply_rows(1, s, matrix + row, x, out + row);
        row += vectors * LANES;
    }
}

static void sum_rows(const sine_direct *s, const double *factors, size_t m1, const double *folded,
                     double *sum) {
    for (size_t i = 0; i < 2 * s->pitch; i += LANES) {
        vec total = {0};
        for (size_t j1 = 0, turn = 0; j1 < s->rows;
             j1++, turn += turn + m1 < s->rows ? m1 : m1 - s->rows)
            total = vec_add_product(total, vec_all(factors[turn]),
                                    vec_load(folded + j1 * 2 * s->pitch + i));
        vec_store(sum + i, total);
    }
}

static void apply(const sine_direct *s, const double *in, double *out) {
    const size_t n = s->points, pitch = s->pitch, half = s->half;
    double *folded = s->work, *sum = folded + 2 * s->rows * pitch, *parts = sum + 2 * pitch;
    folded[0] = folded[pitch] = 0;
    for (size_t j1 = 0; j1 < s->rows; j1++) {
        for (size_t j2 = j1 == 0; j2 < half; j2++) {
            static const double SIGN[] = {-1, 1};
            const size_t j = s->inputs[j1 * half + j2];
            folded[2 * j1 * pitch + j2] = in[j - 1] - in[n - j];
            folded[(2 * j1 + 1) * pitch + j2] = SIGN[j % 2] * (in[j - 1] + in[n - j]);
        }
    }
    for (size_t m1 = 0; 2 * m1 < s->rows; m1++) {
        sum_rows(s, s->row_cosines, m1, folded, sum);
        multiply_two(s, s->sines, sum, parts + 4 * m1 * pitch);
        sum_rows(s, s->row_sines, m1, folded, m1 > 0 ? sum : parts + 2 * pitch);
        if (m1 > 0)
            multiply_two(s, s->cosines, sum, parts + (4 * m1 + 2) * pitch);
    }
    for (size_t m = 0; m < n / 2; m++) {
        const sine_output output = s->outputs[m];
        const double *part = parts + output.at;
        out[2 * m + 1] = output.sine_sign * part[0] + output.cosine_sign * part[2 * pitch];
        out[n - 2 - 2 * m] = output.sine_sign * part[pitch] + output.cosine_sign * part[3 * pitch];
    }
}

const sine_kernels XP_VARIANT(sine_kernels) = {apply};
