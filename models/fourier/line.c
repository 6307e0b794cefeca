#include "models/fourier/line.h"

#include <stdlib.h>
#include <string.h>

/* Doubles after each array, into which whole vectors may reach from either side. */
enum { MARGIN = 16 };

static bool make_turns(line_transform *line) {
    const size_t stride = line->half_stride = expint_stride(line->points / 2 + 1) + MARGIN;
    if (!(line->turns = xp_allocate(4 * stride)))
        return false;
    line->twiddles = line->extended = line->turns + 2 * stride;
    for (size_t m = 0; m < line->points / 2; m++) {
        const double complex w = root_of_unity(m, line->points);
        line->turns[m] = -cimag(w);
        line->turns[stride + m] = creal(w);
    }
    return true;
}

/* A state's gaps must lie within the half line too. */
static bool fits_packs(const line_transform *line, size_t lanes) {
    return line->points % (2 * lanes) == 0 && line->points >= 2 * lanes * lanes &&
           line->points >= 2 * line->stride && largest_prime_factor(line->points) <= LARGEST_RADIX;
}

static bool plan_packs(line_transform *line) {
    const size_t lanes = line->kernels->lanes, packs = line->points / 2 / lanes;
    if (!(line->places = calloc(packs, sizeof *line->places)))
        return false;
    for (size_t j = 0; j < packs; j++) {
        line->places[j] = (ptrdiff_t)(2 * lanes * j);
        for (size_t lane = 0; lane < lanes; lane++) {
            const double complex twiddle = root_of_unity(j * lane, line->points / 2);
            line->twiddles[2 * lanes * j + lane] = creal(twiddle);
            line->twiddles[2 * lanes * j + lanes + lane] = cimag(twiddle);
        }
    }
    return fft_plan_init(&line->plan, packs, (fft_machine){lanes, sizeof(double)}, 0, NULL);
}

/* The plans will run on other arrays too, of the same alignment. */
static bool plan_by_fftw(line_transform *line, unsigned planner) {
    const int points = (int)line->points;
    fftw_complex *in = (fftw_complex *)line->spectrum, *out = (fftw_complex *)line->work;
    line->kernels = XP_PICK_VARIANT(line_by_fftw);
    if (points % 2 == 0) {
        line->inverse = fftw_plan_dft_1d(points / 2, in, out, FFTW_BACKWARD, planner);
        line->forward = fftw_plan_dft_1d(points / 2, in, out, FFTW_FORWARD, planner);
    } else {
        line->inverse = fftw_plan_dft_c2r_1d(points, in, line->work, planner);
        line->forward = fftw_plan_dft_r2c_1d(points, line->spectrum, out, planner);
    }
    memset(line->spectrum, 0, 2 * line->room * sizeof *line->spectrum);
    return line->inverse && line->forward;
}

expint_status line_init(line_transform *line, const spectral_grid *grid, expint_error *error) {
    const size_t points = grid->points[0], room = expint_stride(points + 2) + MARGIN;
    *line = (line_transform){.kernels = XP_PICK_VARIANT(line_in_packs),
                             .points = points,
                             .room = room,
                             .cut = grid->fast.cut,
                             .stride = expint_stride(grid->count),
                             .spectrum = xp_allocate(2 * room)};
    if (!line->spectrum || (points % 2 == 0 && !make_turns(line)))
        return XP_OUT_OF_MEMORY(error, "the grid");
    line->work = line->spectrum + room;
    const bool is_planned = fits_packs(line, line->kernels->lanes)
                                ? plan_packs(line)
                                : plan_by_fftw(line, grid->planner);
    return is_planned ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the plans of the transforms");
}

void line_release(line_transform *line) {
    if (line->inverse)
        fftw_destroy_plan(line->inverse);
    if (line->forward)
        fftw_destroy_plan(line->forward);
    fft_plan_release(&line->plan);
    free(line->places);
    xp_release(line->spectrum);
    xp_release(line->turns);
}
