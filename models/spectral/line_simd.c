#include "expint/simd.h"
#include "models/spectral/line.h"

static void interleave(size_t count, const double *restrict re, const double *restrict im,
                       double *restrict out) {
    for (size_t i = 0; i < count; i++) {
        out[2 * i] = re[i];
        out[2 * i + 1] = im[i];
    }
}

static void split(size_t count, double factor, const double *restrict in, double *restrict re,
                  double *restrict im) {
    for (size_t i = 0; i < count; i++) {
        re[i] = factor * in[2 * i];
        im[i] = factor * in[2 * i + 1];
    }
}

static void to_values(line_transform *line, const double *y) {
    const size_t positive = line->cut + 1;
    if (line->complex_field) {
        interleave(positive, y, y + line->stride, line->padded);
        interleave(line->cut, y + positive, y + line->stride + positive,
                   line->padded + 2 * (line->points - line->cut));
    } else {
        /* A real inverse transform destroys its input, so the zeros are written each time. */
        interleave(line->stride, y, y + line->stride, line->padded);
        for (size_t i = 2 * line->stride; i < line->points + 2; i += LANES)
            vec_store(line->padded + i, vec_all(0));
    }
    fftw_execute(line->inverse);
}

static void to_modes(line_transform *line, double *y) {
    const size_t positive = line->cut + 1;
    const double factor = 1 / (double)line->points;
    fftw_execute(line->forward);
    split(positive, factor, line->result, y, y + line->stride);
    if (line->complex_field)
        split(line->cut, factor, line->result + 2 * (line->points - line->cut), y + positive,
              y + line->stride + positive);
}

static void product_derivative(line_transform *line, const double *other, const double *k,
                               double factor, double *y) {
    for (size_t j = 0; j < line->points; j += LANES)
        vec_store(line->values + j, vec_load(line->values + j) * vec_load(other + j));
    fftw_execute(line->forward);
    const double scale = factor / (double)line->points, *result = line->result;
    /* The gaps get zeros, because k is zero there. */
#pragma omp simd
    for (size_t i = 0; i < line->stride; i++) {
        y[i] = -scale * k[i] * result[2 * i + 1];
        y[line->stride + i] = scale * k[i] * result[2 * i];
    }
}

const line_kernels XP_VARIANT(line_kernels) = {to_values, to_modes, product_derivative};
