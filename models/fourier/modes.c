#include "models/fourier/modes.h"

#include <fftw3.h>
#include <string.h>

static const size_t MAX_POINTS[] = {(size_t)1 << 28, (size_t)1 << 20, (size_t)1 << 16};

static spectral_axis axis_of(size_t points, bool both_signs) {
    const size_t cut = (points - 1) / 3;
    return (spectral_axis){points, cut, both_signs ? 2 * cut + 1 : cut + 1};
}

size_t spectral_most_points(int dimensions) {
    return MAX_POINTS[dimensions - 1];
}

spectral_grid spectral_grid_resized(spectral_grid grid, const size_t points[3]) {
    const int dimensions = grid.dimensions;
    for (int d = 0; d < dimensions; d++)
        grid.points[d] = points[d];
    grid.fast = axis_of(grid.points[0], false);
    grid.middle = axis_of(dimensions == 3 ? grid.points[1] : 1, true);
    grid.slow = axis_of(dimensions > 1 ? grid.points[dimensions - 1] : 1, true);
    const size_t per_row = grid.fast.modes * grid.slow.modes;
    grid.first = per_row * comm_share_start(grid.comm, grid.comm.rank, grid.middle.modes);
    grid.count = per_row * comm_share(grid.comm, grid.comm.rank, grid.middle.modes);
    return grid;
}

spectral_grid spectral_grid_padded(spectral_grid grid, const size_t points[3]) {
    const spectral_grid larger = spectral_grid_resized(grid, points);
    memcpy(grid.points, larger.points, sizeof grid.points);
    grid.fast.points = larger.fast.points;
    grid.middle.points = larger.middle.points;
    grid.slow.points = larger.slow.points;
    return grid;
}

spectral_grid spectral_grid_read(settings *s, communicator comm, int dimensions,
                                 spectral_box fallback) {
    static const char *const PLANNERS[] = {"estimate", "measure", NULL}, *const PRECISIONS[] = {
                                                                             "double", "mixed",
                                                                             NULL};

    const size_t directions = (size_t)dimensions;
    spectral_grid grid = {.dimensions = dimensions,

                          .halves_mirror_plane = true,
                          .points = {1, 1, 1},
                          .length = {1, 1, 1},
                          .comm = comm};
    const size_t counts = settings_counts(s, "model.points", fallback.points, fallback.point_count,
                                          directions, 4, MAX_POINTS[dimensions - 1]);
    const size_t lengths = settings_reals(s, "model.length", fallback.length, fallback.length_count,
                                          directions, POSITIVE);
    if ((counts > 1 && counts < directions) || (lengths > 1 && lengths < directions))
        settings_refuse(s, counts == 2 ? "model.points" : "model.length",
                        "needs one value, or one for each of the %d directions", dimensions);
    for (size_t d = 0; d < directions; d++) {
        grid.points[d] = fallback.points[d < counts ? d : 0];
        grid.length[d] = fallback.length[d < lengths ? d : 0];
        if (grid.length[d] < 1e-20 || grid.length[d] > 1e20)
            settings_refuse(s, "model.length", "must lie between 1e-20 and 1e20");
    }
    grid.planner =
        settings_choice(s, "model.planning", 0, PLANNERS) == 0 ? FFTW_ESTIMATE : FFTW_MEASURE;
    grid.is_mixed = dimensions > 1 && settings_choice(s, "model.precision", 0, PRECISIONS) == 1;
    return spectral_grid_resized(grid, grid.points);
}

size_t fast_size_above(size_t bound) {
    size_t best = SIZE_MAX;
    for (size_t odd = 1; odd <= 5; odd += 2) {
        size_t size = odd;
        while (size <= bound)
            size *= 2;
        best = xp_least(best, size);
    }
    return best;
}

static long signed_number(spectral_axis axis, size_t index) {
    return index <= axis.cut ? (long)index : (long)index - (long)axis.modes;
}

spectral_mode spectral_mode_at(const spectral_grid *grid, size_t local_index) {
    const size_t index = grid->first + local_index, column = index / grid->slow.modes;
    spectral_mode mode = {.m = {(long)(column % grid->fast.modes),
                                signed_number(grid->middle, column / grid->fast.modes), 0}};
    mode.multiplicity = mode.m[0] > 0 ? 2 : 1;
    mode.m[grid->dimensions - 1] += signed_number(grid->slow, index % grid->slow.modes);
    const long leading = mode.m[1] != 0 ? mode.m[1] : mode.m[2];
    if (grid->halves_mirror_plane && mode.m[0] == 0 && leading != 0)
        mode.multiplicity = leading > 0 ? 2 : 0;
    for (int d = 0; d < grid->dimensions; d++) {
        mode.k[d] = 2 * M_PI / grid->length[d] * (double)mode.m[d];
        mode.k_squared += mode.k[d] * mode.k[d];
    }
    return mode;
}

void mode_arrays_fill(mode_arrays *modes) {
    for (size_t i = 0; i < modes->grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&modes->grid, i);
        for (size_t d = 0; d < (size_t)modes->grid.dimensions; d++)
            mode_array(modes, MODE_KX + d)[i] = mode.k[d];
        mode_array(modes, MODE_K_SQUARED)[i] = mode.k_squared;
        mode_array(modes, MODE_WEIGHT)[i] = mode.multiplicity / 2;
    }
}

double spectral_least_wavenumber(const spectral_grid *grid) {
    double longest = 0;
    for (int d = 0; d < grid->dimensions; d++)
        longest = fmax(longest, grid->length[d]);
    return 2 * M_PI / longest;
}

double spectral_greatest_wavenumber(const spectral_grid *grid) {
    double k = 0;
    for (int d = 0; d < grid->dimensions; d++)
        k = hypot(k, 2 * M_PI / grid->length[d] * (double)axis_of(grid->points[d], true).cut);
    return k;
}
