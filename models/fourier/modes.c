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

size_t spectral_column_of(const spectral_grid *grid, size_t global_index) {
    if (!grid->column_starts)
        return global_index / grid->slow.modes;
    const size_t *last_before = grid->column_starts;
    for (size_t left = spectral_columns(grid); left > 1; left -= left / 2)
        last_before += last_before[left / 2] <= global_index ? left / 2 : 0;
    return (size_t)(last_before - grid->column_starts);
}

size_t spectral_row_width(const spectral_grid *grid, size_t row) {
    const size_t first = row * grid->fast.modes;
    return spectral_column_of(grid, spectral_column_start(grid, first + grid->fast.modes) - 1) + 1 -
           first;
}

/* A sphere's rows differ, so each goes to the process in whose share of the modes it begins. */
size_t spectral_first_row(const spectral_grid *grid, size_t rank) {
    if (!grid->column_starts)
        return comm_share_start(grid->comm, rank, grid->middle.modes);
    const size_t earlier_modes = comm_share_start(grid->comm, rank, spectral_all_modes(grid));
    return earlier_modes > 0 ? spectral_column_of(grid, earlier_modes - 1) / grid->fast.modes + 1
                             : 0;
}

static void take_share(spectral_grid *grid) {
    const size_t rank = grid->comm.rank, width = grid->fast.modes;
    grid->first = spectral_column_start(grid, spectral_first_row(grid, rank) * width);
    grid->count =
        spectral_column_start(grid, spectral_first_row(grid, rank + 1) * width) - grid->first;
}

static long signed_number(size_t modes, size_t index) {
    return 2 * index < modes ? (long)index : (long)index - (long)modes;
}

/* The margin leaves out the modes that lie on the surface, however they are rounded. */
spectral_grid spectral_grid_sphere(spectral_grid cube, size_t *table) {
    const double inside = 1 - 1e-13;
    table[0] = 0;
    for (size_t column = 0; column < spectral_columns(&cube); column++) {
        const double x = 3 * (double)(column % cube.fast.modes) / (double)cube.fast.points,
                     y = 3 * (double)signed_number(cube.middle.modes, column / cube.fast.modes) /
                         (double)cube.middle.points,
                     room = inside - x * x - y * y;
        table[column + 1] = table[column];
        if (room > 0)
            table[column + 1] += 2 * (size_t)(sqrt(room) * (double)cube.slow.points / 3) + 1;
    }
    cube.column_starts = table;
    take_share(&cube);
    return cube;
}

spectral_grid spectral_grid_resized(spectral_grid grid, const size_t points[3]) {
    const int dimensions = grid.dimensions;
    for (int d = 0; d < dimensions; d++)
        grid.points[d] = points[d];
    grid.fast = axis_of(grid.points[0], false);
    grid.middle = axis_of(dimensions == 3 ? grid.points[1] : 1, true);
    grid.slow = axis_of(dimensions > 1 ? grid.points[dimensions - 1] : 1, true);
    grid.column_starts = NULL;
    take_share(&grid);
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

spectral_mode spectral_mode_at(const spectral_grid *grid, size_t local_index) {
    const size_t index = grid->first + local_index, column = spectral_column_of(grid, index),
                 start = spectral_column_start(grid, column);
    spectral_mode mode = {.m = {(long)(column % grid->fast.modes),
                                signed_number(grid->middle.modes, column / grid->fast.modes), 0}};
    mode.multiplicity = mode.m[0] > 0 ? 2 : 1;
    mode.m[grid->dimensions - 1] +=
        signed_number(spectral_column_start(grid, column + 1) - start, index - start);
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

enum { MOST_SLICES = 64, LEAST_SLICE = 2048 };

typedef struct {
    mode_summer add;
    const void *context;
    size_t modes, slices;
    double (*sums)[MOST_MODE_SUMS];
} sliced_sum;

static void sum_slice(void *context, size_t slice, size_t worker) {
    (void)worker;
    const sliced_sum *job = context;
    double sums[MOST_MODE_SUMS] = {0};
    job->add(job->context, slice * job->modes / job->slices, (slice + 1) * job->modes / job->slices,
             sums);
    memcpy(job->sums[slice], sums, sizeof sums);
}

void spectral_sum(const spectral_grid *grid, mode_summer add, const void *context,
                  double sums[MOST_MODE_SUMS]) {
    double parts[MOST_SLICES][MOST_MODE_SUMS];
    sliced_sum job = {add, context, grid->count,
                      xp_least(MOST_SLICES, grid->count / LEAST_SLICE + 1), parts};
    xp_for_each(job.slices, job.slices, sum_slice, &job);
    memset(sums, 0, sizeof parts[0]);
    for (size_t slice = 0; slice < job.slices; slice++)
        for (size_t i = 0; i < MOST_MODE_SUMS; i++)
            sums[i] += parts[slice][i];
    comm_sum(grid->comm, sums, MOST_MODE_SUMS);
}

double spectral_least_wavenumber(const spectral_grid *grid) {
    double longest = 0;
    for (int d = 0; d < grid->dimensions; d++)
        longest = fmax(longest, grid->length[d]);
    return 2 * M_PI / longest;
}

/* In a sphere, at the last mode of some column. */
double spectral_greatest_wavenumber(const spectral_grid *grid) {
    double k = 0;
    spectral_grid whole = *grid;
    whole.first = 0;
    for (size_t column = 0; grid->column_starts && column < spectral_columns(grid); column++) {
        const size_t *ends = grid->column_starts + column;
        if (ends[1] > ends[0])
            k = fmax(k, sqrt(spectral_mode_at(&whole, (ends[0] + ends[1]) / 2).k_squared));
    }
    for (int d = 0; !grid->column_starts && d < grid->dimensions; d++)
        k = hypot(k, 2 * M_PI / grid->length[d] * (double)axis_of(grid->points[d], true).cut);
    return k;
}
