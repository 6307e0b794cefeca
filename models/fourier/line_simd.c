/* A line of 2 LANES n points. With m = LANES a + b, j = j1 + n j2 and e(x) = exp(2 pi i x),
 *
 *     z_j = sum_b e(b j2 / LANES) e(b j1 / (LANES n)) sum_a e(a j1 / n) Z_m.
 *
 * The inner sum is a transform of n packs, each b in a lane of its own. The outer one is a
 * butterfly once they are transposed. */
#include "models/fourier/fft.h"
#include "models/fourier/line_parts.h"

XP_INLINE cpack as_cpack(cvec value) {
    return (cpack){value.re, value.im};
}

XP_INLINE cvec as_cvec(cpack value) {
    return (cvec){value.re, value.im};
}

XP_INLINE cvec times(cvec a, cvec b) {
    return (cvec){vec_sub_product(a.re * b.re, a.im, b.im),
                  vec_add_product(a.re * b.im, a.im, b.re)};
}

XP_INLINE cvec swapped(cvec value) {
    return (cvec){value.im, value.re};
}

/* The first of `high`, and then those of `low` downwards. */
XP_INLINE cvec mirrored(cvec low, cvec high) {
    return (cvec){VEC_SHUFFLE(low.re, high.re, EACH_LANE(STEPPED, LANES, -1)),
                  VEC_SHUFFLE(low.im, high.im, EACH_LANE(STEPPED, LANES, -1))};
}

XP_INLINE void transpose(cpack x[LANES]) {
    pack re[LANES], im[LANES];
    UNROLLED for (size_t i = 0; i < LANES; i++) {
        re[i] = x[i].re;
        im[i] = x[i].im;
    }
    pack_transpose(re);
    pack_transpose(im);
    UNROLLED for (size_t i = 0; i < LANES; i++) x[i] = (cpack){re[i], im[i]};
}

XP_INLINE void butterfly_of_lanes(cpack x[LANES]) {
    if (LANES == 8)
        butterfly_of_two(4, 2, x, NULL);
    else
        butterfly_short(LANES, x, NULL);
}

/* In place. With the parts swapped, it is the forward transform. */
XP_INLINE void transform_packs(const line_transform *line, bool swaps) {
    double *re = line->spectrum + (swaps ? LANES : 0), *im = line->spectrum + (swaps ? 0 : LANES);
    fft_in_place(&line->plan, line->work, (fft_end){re, im, line->places, 0});
}

XP_INLINE cvec modes_at(const double *y, size_t m, size_t stride) {
    return m < stride ? cvec_load(y + m, stride) : (cvec){{0}, {0}};
}

static void to_values(line_transform *line, const double *y, double *values) {
    const size_t n = line->plan.points, half = LANES * n, stride = line->stride,
                 pitch = line->half_stride;
    const double *turns = line->turns;
    const cvec *twiddles = (const cvec *)line->twiddles;
    cvec *packs = (cvec *)line->spectrum, high = modes_at(y, half, stride);
    for (size_t a = 0, m = 0; a < n; a++, m += LANES) {
        const cvec low = modes_at(y, half - LANES - m, stride);
        packs[a] = mix(cvec_load(turns + m, pitch), modes_at(y, m, stride), mirrored(low, high));
        high = low;
    }
    transform_packs(line, false);
    for (size_t done = 0; done < n; done += LANES) {
        const size_t j1 = xp_least(done, n - LANES);
        cpack x[LANES];
        UNROLLED for (size_t i = 0; i < LANES; i++) x[i] =
            as_cpack(times(twiddles[j1 + i], packs[j1 + i]));
        transpose(x);
        butterfly_of_lanes(x);
        UNROLLED for (size_t j2 = 0; j2 < LANES; j2++)
            cvec_store_interleaved(values + 2 * (j1 + n * j2), as_cvec(x[j2]));
    }
}

/* The same steps backwards, on swapped parts. */
static void to_modes(line_transform *line, double *values, double *y) {
    const size_t n = line->plan.points, stride = line->stride, pitch = line->half_stride;
    const double *turns = line->turns;
    const cvec *twiddles = (const cvec *)line->twiddles;
    cvec *packs = (cvec *)line->spectrum;
    for (size_t done = 0; done < n; done += LANES) {
        const size_t j1 = xp_least(done, n - LANES);
        cpack x[LANES];
        UNROLLED for (size_t j2 = 0; j2 < LANES; j2++) x[j2] =
            as_cpack(swapped(cvec_load_interleaved(values + 2 * (j1 + n * j2))));
        butterfly_of_lanes(x);
        transpose(x);
        UNROLLED for (size_t i = 0; i < LANES; i++) packs[j1 + i] =
            swapped(times(twiddles[j1 + i], as_cvec(x[i])));
    }
    transform_packs(line, true);
    const vec scale = vec_all(0.5 / (double)line->points);
    cvec high = packs[0];
    for (size_t a = 0, m = 0; m < stride; a++, m += LANES) {
        const cvec low = packs[n - 1 - a], mode = mix(cvec_conjugate(cvec_load(turns + m, pitch)),
                                                      packs[a], mirrored(low, high));
        cvec_store(y + m, stride, cvec_scale(scale, mode));
        high = low;
    }
    clear_gaps(line, y);
}

const line_kernels XP_VARIANT(line_in_packs) = {LANES, to_values, to_modes};
