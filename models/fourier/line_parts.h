/* What the two ways of transforming a line share. An even number of real values is half as many
 * complex ones. With V_m = U*_{half-m}, their spectrum is Z_m = (U_m + V_m) + i w (U_m - V_m), and
 * the way back is the same with (i w)* and a factor 1/2. */
#ifndef MODELS_FOURIER_LINE_PARTS_H
#define MODELS_FOURIER_LINE_PARTS_H

#include "models/fourier/line.h"
#include "models/fourier/packs.h"

XP_INLINE cvec cvec_load_interleaved(const double *from) {
    const vec low = vec_load(from), high = vec_load(from + LANES);
    return (cvec){VEC_SHUFFLE(low, high, EACH_LANE(STEPPED, 0, 2)),
                  VEC_SHUFFLE(low, high, EACH_LANE(STEPPED, 1, 2))};
}

XP_INLINE void cvec_store_interleaved(double *to, cvec value) {
    vec_store(to, VEC_SHUFFLE(value.re, value.im, EACH_LANE(ZIPPED, LANES, 0)));
    vec_store(to + LANES, VEC_SHUFFLE(value.re, value.im, EACH_LANE(ZIPPED, LANES, 1)));
}

/* Z_m, from i w, U_m and U_{half-m}. */
XP_INLINE cvec mix(cvec turn, cvec ahead, cvec mirrored) {
    return cvec_add_product((cvec){ahead.re + mirrored.re, ahead.im - mirrored.im}, turn,
                            (cvec){ahead.re - mirrored.re, ahead.im + mirrored.im});
}

/* By whole vectors, which the next load need not wait for. */
XP_INLINE void clear_gaps(const line_transform *line, double *y) {
    static const double NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t m = (line->cut + 1) / LANES * LANES; m < line->stride; m += LANES) {
        const vec_bits is_kept = vec_load(NUMBERS) + (double)m <= (double)line->cut;
        const cvec mode = cvec_load(y + m, line->stride);
        cvec_store(y + m, line->stride,
                   (cvec){(vec)(is_kept & (vec_bits)mode.re), (vec)(is_kept & (vec_bits)mode.im)});
    }
}

#endif
