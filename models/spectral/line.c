#include "models/spectral/line.h"

#include <string.h>

expint_status line_init(line_transform *line, const spectral_grid *grid, size_t points,
                        expint_error *error) {
    const size_t room = expint_stride(grid->complex_field ? 2 * points : points + 2);
    *line = (line_transform){.points = points,
                             .modes = grid->count,
                             .cut = grid->complex_field ? grid->slow.cut : grid->fast.cut,
                             .stride = expint_stride(grid->count),
                             .complex_field = grid->complex_field,
                             .values = xp_allocate(3 * room)};
    if (!line->values)
        return XP_OUT_OF_MEMORY(error, "the grid");
    line->padded = line->values + room;
    line->result = line->padded + room;
    fftw_complex *padded = (fftw_complex *)line->padded, *result = (fftw_complex *)line->result;
    if (grid->complex_field) {
        line->inverse = fftw_plan_dft_1d((int)points, padded, (fftw_complex *)line->values,
                                         FFTW_BACKWARD, grid->planner);
        line->forward = fftw_plan_dft_1d((int)points, (fftw_complex *)line->values, result,
                                         FFTW_FORWARD, grid->planner);
    } else {
        line->inverse = fftw_plan_dft_c2r_1d((int)points, padded, line->values, grid->planner);
        line->forward = fftw_plan_dft_r2c_1d((int)points, line->values, result, grid->planner);
    }
    if (!line->inverse || !line->forward)
        return XP_OUT_OF_MEMORY(error, "FFTW's plans");
    memset(line->values, 0, 3 * room * sizeof *line->values);
    return EXPINT_OK;
}

void line_release(line_transform *line) {
    if (line->inverse)
        fftw_destroy_plan(line->inverse);
    if (line->forward)
        fftw_destroy_plan(line->forward);
    xp_release(line->values);
}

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

void line_to_values(line_transform *line, const double *y) {
    const size_t positive = line->cut + 1;
    interleave(positive, y, y + line->stride, line->padded);
    if (line->complex_field)
        interleave(line->cut, y + positive, y + line->stride + positive,
                   line->padded + 2 * (line->points - line->cut));
    else /* a real inverse transform destroys its input */
        memset(line->padded + 2 * positive, 0, 2 * (line->points / 2 - line->cut) * sizeof *y);
    fftw_execute(line->inverse);
}

void line_to_modes(line_transform *line, double *y) {
    const size_t positive = line->cut + 1;
    const double factor = 1 / (double)line->points;
    fftw_execute(line->forward);
    split(positive, factor, line->result, y, y + line->stride);
    if (line->complex_field)
        split(line->cut, factor, line->result + 2 * (line->points - line->cut), y + positive,
              y + line->stride + positive);
}

void line_to_derivative(line_transform *line, const double *k, double factor, double *y) {
    fftw_execute(line->forward);
    const double scale = factor / (double)line->points;
    const double *restrict result = line->result;
    double *restrict re = y, *restrict im = y + line->stride;
    for (size_t i = 0; i < line->modes; i++) {
        re[i] = -scale * k[i] * result[2 * i + 1];
        im[i] = scale * k[i] * result[2 * i];
    }
}
