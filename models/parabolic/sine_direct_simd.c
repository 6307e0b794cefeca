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
            /* Or the compiler would load them for each product. */
            const vec entries = *(const volatile vec *)(matrix + i * LANES);
            first[i] = vec_add_product(first[i], entries, vec_all(x[2 * column]));
            second[i] = vec_add_product(second[i], entries, vec_all(x[2 * column + 1]));
        }
    }
    for (size_t i = 0; i < vectors; i++) {
        vec_store(out + i * LANES, first[i]);
        vec_store(out + pitch + i * LANES, second[i]);
    }
}

/* The two vectors are interleaved, and their products lie a pitch apart. */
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

/* Pair j holds the difference of the points j and N - j, and their sum with the sign (-1)^(j+1). */
static void fold(const sine_direct *s, const double *restrict in, double *restrict folded) {
    const size_t n = s->points;
    double pairs[2 * (SINE_MOST_DIRECT_POINTS + 1)];
    pairs[0] = pairs[1] = 0;
#pragma omp simd
    for (size_t j = 0; j < n; j++) {
        pairs[2 * j + 2] = in[j] - in[n - 1 - j];
        pairs[2 * j + 3] = s->signs[j] * (in[j] + in[n - 1 - j]);
    }
    const uint32_t *inputs = s->inputs;
    for (size_t j1 = 0; j1 < s->rows; j1++, inputs += s->half, folded += 2 * s->pitch)
#pragma GCC unroll 4
        for (size_t j2 = 0; j2 < s->half; j2++)
            memcpy(folded + 2 * j2, pairs + inputs[j2], 2 * sizeof *pairs);
}

/* The sums over j1 with the cosines of 2 pi j1 m1 / rows, and after them those with its sines. */
static void sum_rows(const sine_direct *s, size_t m1, const double *folded, double *sums) {
    const size_t length = 2 * s->pitch, rows = s->rows;
    const double *turns = s->row_turns + 2 * m1 * rows;
    for (size_t i = 0; i < length; i += 2 * LANES) {
        cvec even = cvec_load(folded + i, LANES), odd = {{0}, {0}};
        for (size_t j1 = 1; j1 < rows; j1++) {
            const cvec row = cvec_load(folded + j1 * length + i, LANES);
            even = cvec_add_scaled(even, vec_all(turns[2 * j1]), row);
            odd = cvec_add_scaled(odd, vec_all(turns[2 * j1 + 1]), row);
        }
        cvec_store(sums + i, LANES, even);
        cvec_store(sums + length + i, LANES, odd);
    }
}

/* From the parts S and C, which follow each other, to S + C, S - C, and their negatives. */
static void combine_parts(size_t length, bool has_cosine_part, double *parts) {
    for (size_t i = 0; i < length; i += LANES) {
        const vec sine = vec_load(parts + i),
                  cosine = has_cosine_part ? vec_load(parts + length + i) : vec_all(0);
        vec_store(parts + i, sine + cosine);
        vec_store(parts + length + i, sine - cosine);
        vec_store(parts + 2 * length + i, -(sine + cosine));
        vec_store(parts + 3 * length + i, cosine - sine);
    }
}

static void apply(const sine_direct *s, const double *in, double *out) {
    const size_t length = 2 * s->pitch, n = s->points;
    double *folded = s->work, *sums = folded + s->rows * length, *parts = sums + 2 * length;
    fold(s, in, folded);
    for (size_t m1 = 0; 2 * m1 < s->rows; m1++) {
        double *own = parts + 4 * m1 * length;
        sum_rows(s, m1, folded, sums);
        multiply_two(s, s->sines, sums, own);
        if (m1 > 0)
            multiply_two(s, s->cosines, sums + length, own + length);
        combine_parts(length, m1 > 0, own);
    }
#pragma GCC unroll 4
    for (size_t m = 0; m < n / 2; m++) {
        const double *part = parts + s->outputs[m];
        out[2 * m + 1] = part[0];
        out[n - 2 - 2 * m] = part[length / 2];
    }
}

const sine_kernels XP_VARIANT(sine_kernels) = {apply};
