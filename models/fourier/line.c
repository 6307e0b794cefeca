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

expint_status line_init(line_transform *line, const spectral_grid *grid, expint_error *error) {
    const size_t points = grid->points[0], room = expint_stride(points + 2) + MARGIN;
    *line = (line_transform){.kernels = XP_PICK_VARIANT(line_kernels),
                             .points = points,
                             .room = room,
                             .cut = grid->fast.cut,
                             .stride = expint_stride(grid->count),
                             .padded = xp_allocate(2 * room)};
    if (!line->padded)
        return XP_OUT_OF_MEMORY(error, "the grid");
    line->result = line->padded + room;
    /* The plans will run on other arrays too, of the same alignment. */
    fftw_complex *in = (fftw_complex *)line->padded, *out = (fftw_complex *)line->result;
    if (points % 2 == 0) {
        XP_TRY(make_turns(line, error));
        line->inverse = fftw_plan_dft_1d((int)(points / 2), in, out, FFTW_BACKWARD, grid->planner);
        line->forward = fftw_plan_dft_1d((int)(points / 2), in, out, FFTW_FORWARD, grid->planner);
    } else {
        line->inverse = fftw_plan_dft_c2r_1d((int)points, in, line->result, grid->planner);
        line->forward = fftw_plan_dft_r2c_1d((int)points, line->padded, out, grid->planner);
    }
    if (!line->inverse || !line->forward)
        return XP_OUT_OF_MEMORY(error, "FFTW's plans");
    memset(line->padded, 0, 2 * room * sizeof *line->padded);
    return EXPINT_OK;
}

void line_release(line_transform *line) {
    if (line->inverse)
        fftw_destroy_plan(line->inverse);
    if (line->forward)
        fftw_destroy_plan(line->forward);
    xp_release(line->padded);
    xp_release(line->turns);
}
