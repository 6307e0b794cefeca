#include "models/spectral/line.h"

#include <string.h>

expint_status line_init(line_transform *line, const spectral_grid *grid, size_t points,
                        expint_error *error) {
    const size_t room = expint_stride(grid->complex_field ? 2 * points : points + 16);
    *line = (line_transform){.kernels = XP_PICK_VARIANT(line_kernels),
                             .points = points,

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
