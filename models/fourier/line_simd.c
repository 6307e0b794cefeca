/* An even number of real values is half as many complex ones, which FFTW transforms twice as fast.
 * With V_m = U*_{half-m}, their spectrum is Z_m = (U_m + V_m) + i w (U_m - V_m), and the way back
 * is the same with (i w)* and a factor 1/2. */
#include "models/fourier/line.h"
#include "models/fourier/packs.h"

XP_INLINE vec reversed(vec value) {
    return VEC_SHUFFLE(value, value, EACH_LANE(STEPPED, LANES - 1, -1));
}

XP_INLINE cvec cvec_load_interleaved(const double *from) {
    const vec low = vec_load(from), high = vec_load(from + LANES);
    return (cvec){VEC_SHUFFLE(low, high, EACH_LANE(STEPPED, 0, 2)),
                  VEC_SHUFFLE(low, high, EACH_LANE(STEPPED, 1, 2))};
}

XP_INLINE void cvec_store_interleaved(double *to, cvec value) {
    vec_store(to, VEC_SHUFFLE(value.re, value.im, EACH_LANE(ZIPPED, LANES, 0)));
    vec_store(to + LANES, VEC_SHUFFLE(value.re, value.im, EACH_LANE(ZIPPED, LANES, 1)));
}

/* `behind` holds the values from half - m - (LANES - 1) up to half - m. */
XP_INLINE cvec mix(cvec turn, cvec ahead, cvec behind) {
    const cvec mirrored = {reversed(behind.re), reversed(behind.im)};
    return cvec_add_product((cvec){ahead.re + mirrored.re, ahead.im - mirrored.im}, turn,
                            (cvec){ahead.re - mirrored.re, ahead.im + mirrored.im});
}

static void real_modes_in(line_transform *line, const double *y) {
    const size_t half = line->points / 2, stride = line->half_stride;
    if (!line->turns) {
        /* A real inverse transform destroys its input, so the zeros are written each time. */
        for (size_t m = 0; m <= half; m += LANES)
            cvec_store_interleaved(line->padded + 2 * m, m < line->stride
                                                             ? cvec_load(y + m, line->stride)
                                                             : (cvec){{0}, {0}});
        return;
    }
    double *modes = line->extended;
    for (size_t m = 0; m < line->stride; m += LANES)
        cvec_store(modes + m, stride, cvec_load(y + m, line->stride));
    for (size_t m = 0; m < half; m += LANES)
        cvec_store_interleaved(line->padded + 2 * m,
                               mix(cvec_load(line->turns + m, stride), cvec_load(modes + m, stride),
                                   cvec_load(modes + half - m - (LANES - 1), stride)));
}

static void to_values(line_transform *line, const double *y, double *values) {
    real_modes_in(line, y);
    if (line->turns)
        fftw_execute_dft(line->inverse, (fftw_complex *)line->padded, (fftw_complex *)values);
    else
        fftw_execute_dft_c2r(line->inverse, (fftw_complex *)line->padded, values);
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

static void to_modes(line_transform *line, double *values, double *y) {
    double *result = line->result;
    if (line->turns) {
        fftw_execute_dft(line->forward, (fftw_complex *)values, (fftw_complex *)result);
        memcpy(result + line->points, result, 2 * sizeof *result);
    } else {
        fftw_execute_dft_r2c(line->forward, values, (fftw_complex *)result);
    }
    const vec scale = vec_all(1 / (double)line->points * (line->turns ? 0.5 : 1));
    for (size_t m = 0; m < line->stride; m += LANES) {
        cvec mode = cvec_load_interleaved(result + 2 * m);
        if (line->turns)
            mode = mix(cvec_conjugate(cvec_load(line->turns + m, line->half_stride)), mode,
                       cvec_load_interleaved(result + line->points - 2 * (m + LANES - 1)));
        cvec_store(y + m, line->stride, cvec_scale(scale, mode));
    }
    clear_gaps(line, y);
}

const line_kernels XP_VARIANT(line_kernels) = {to_values, to_modes};
