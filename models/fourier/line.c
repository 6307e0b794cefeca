#include "models/fourier/line.h"

#include <string.h>

/* Doubles after each array, into which whole vectors may reach from either side. */
enum { MARGIN = 16 };

static expint_status make_turns(line_transform *line, expint_error *error) {
    const size_t stride = line->half_stride = expint_stride(line->points / 2 + 1) + MARGIN;
    if (!(line->turns = xp_allocate(4 * stride)))
        return XP_OUT_OF_MEMORY(error, "the grid");
    line->extended = line->turns + 2 * stride;
    for (size_t m = 0; m < line->points / 2; m++) {
        const long double angle = 2 * acosl(-1) * m / line->points;
        line->turns[m] = (double)-sinl(angle);
        line->turns[stride + m] = (double)cosl(angle);
    }
    return EXPINT_OK;
}

expint_status line_init(line_transform *line, const spectral_grid *grid, size_t points,
                        expint_error *error) {
    const size_t room = expint_stride(points + 2) + MARGIN;
    *line = (line_transform){.kernels = XP_PICK_VARIANT(line_kernels),
                             .points = points,
                             .room = room,
                             .cut = grid->fast.cut,
                             .stride = expint_stride(grid->count),

                             .values = xp_allocate(3 * room)};
    if (!line->values)
        return XP_OUT_OF_MEMORY(error, "the grid");
    line->padded = line->values + room;
    line->result = line->padded + room;
    fftw_complex *padded = (fftw_complex *)line->padded, *result = (fftw_complex *)line->result;
    if (points % 2 == 0) {
        XP_TRY(make_turns(line, error));
        line->inverse = fftw_plan_dft_1d((int)(points / 2), padded, (fftw_complex *)line->values,
                                         FFTW_BACKWARD, grid->planner);
        line->forward = fftw_plan_dft_1d((int)(points / 2), (fftw_complex *)line->values, result,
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
    xp_release(line->turns);
}
