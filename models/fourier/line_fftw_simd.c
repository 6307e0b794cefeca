/* A line of any length, by FFTW. */
#include "models/fourier/line_parts.h"

XP_INLINE cvec reversed(cvec value) {
    return (cvec){VEC_SHUFFLE(value.re, value.re, EACH_LANE(STEPPED, LANES - 1, -1)),
                  VEC_SHUFFLE(value.im, value.im, EACH_LANE(STEPPED, LANES - 1, -1))};
}

static void real_modes_in(line_transform *line, const double *y) {
    const size_t half = line->points / 2, stride = line->half_stride;
    if (!line->turns) {
        /* A real inverse transform destroys its input, so the zeros are written each time. */
        for (size_t m = 0; m <= half; m += LANES)
            cvec_store_interleaved(line->spectrum + 2 * m, m < line->stride
                                                               ? cvec_load(y + m, line->stride)
                                                               : (cvec){{0}, {0}});
        return;
    }
    double *modes = line->extended;
    for (size_t m = 0; m < line->stride; m += LANES)
        cvec_store(modes + m, stride, cvec_load(y + m, line->stride));
    for (size_t m = 0; m < half; m += LANES)
        cvec_store_interleaved(line->spectrum + 2 * m,
                               mix(cvec_load(line->turns + m, stride), cvec_load(modes + m, stride),
                                   reversed(cvec_load(modes + half - m - (LANES - 1), stride))));
}

static void to_values(line_transform *line, const double *y, double *values) {
    real_modes_in(line, y);
    if (line->turns)
        fftw_execute_dft(line->inverse, (fftw_complex *)line->spectrum, (fftw_complex *)values);
    else
        fftw_execute_dft_c2r(line->inverse, (fftw_complex *)line->spectrum, values);
}

static void to_modes(line_transform *line, double *values, double *y) {
    double *result = line->work;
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
            mode =
                mix(cvec_conjugate(cvec_load(line->turns + m, line->half_stride)), mode,
                    reversed(cvec_load_interleaved(result + line->points - 2 * (m + LANES - 1))));
        cvec_store(y + m, line->stride, cvec_scale(scale, mode));
    }
    clear_gaps(line, y);
}

const line_kernels XP_VARIANT(line_by_fftw) = {LANES, to_values, to_modes};
