/* What a worker holds while it transforms. */
#include "models/fourier/transform_parts.h"

#include <string.h>

static void *carve(double *base, size_t *used, size_t size) {
    *used += size;
    return base ? base + *used - size : NULL;
}

transform_scratch transform_scratch_of(const transform *t, size_t worker) {
    const spectral_grid *grid = &t->grid;
    const fft_machine machine = t->engine->machine;
    const size_t fields = t->most_fields,
                 line = larger(larger(grid->slow.modes, grid->middle.points),
                               2 * t->row_packs * machine.lanes);
    double *base = t->scratch ? t->scratch + worker * t->scratch_size : NULL;
    transform_scratch s = {.size = 0};
    size_t work = 0;
    for (int d = 0; d < grid->dimensions; d++)
        work = larger(work, fft_work_size(grid->points[d], machine));
    s.work = carve(base, &s.size, work);
    s.peaks = carve(base, &s.size, expint_stride(fields));
    s.modes = carve(base, &s.size, 2 * fields * t->mode_pitch);
    s.columns =
        carve(base, &s.size,
              grid->column_starts ? expint_stride(machine.lanes * (grid->slow.modes + 1)) : 0);
    s.places = carve(base, &s.size, grid->column_starts ? expint_stride(grid->slow.points) : 0);
    s.wide_points = carve(base, &s.size, fields * BLOCK_POINTS);
    s.lines = carve(base, &s.size, in_doubles(t, 2 * machine.lanes * line));
    s.planes = carve(base, &s.size,
                     grid->dimensions == 3 ? in_doubles(t, fields * t->plane_pitch.field) : 0);
    s.points = carve(base, &s.size, in_doubles(t, t->blocks_in_batch * fields * BLOCK_POINTS));
    return s;
}

void transform_place_modes(size_t points, size_t cut, size_t lanes, ptrdiff_t *places) {
    for (size_t j = 0; j <= cut; j++)
        places[j] = (ptrdiff_t)(2 * lanes * j);
    for (size_t j = cut + 1; j < points - cut; j++)
        places[j] = -1;
    for (size_t j = 0; j < cut; j++)
        places[points - cut + j] = (ptrdiff_t)(2 * lanes * (cut + 1 + j));
}

/* Of the modes with m_x = 0, those stay with a middle mode > 0, or with a middle mode 0 and a slow
 * one >= 0. */
void transform_drop_mirrors(const transform *t, size_t fields, mode_batch batch) {
    const spectral_grid *grid = &t->grid;
    const size_t first = grid->first + batch.first, width = grid->fast.modes;
    if (!grid->halves_mirror_plane)
        return;
    for (size_t row = xp_pieces(spectral_column_of(grid, first + batch.skipped), width);
         spectral_column_start(grid, row * width) < first + batch.count; row++) {
        const size_t start = spectral_column_start(grid, row * width),
                     length = spectral_column_start(grid, row * width + 1) - start,
                     off_axis = row <= grid->middle.cut ? length : 0,
                     own = row == 0 ? length / 2 + 1 : off_axis;
        for (size_t plane = 0; plane < 2 * fields; plane++) {
            double *line = batch.planes + plane * batch.pitch + (start - first);
            memset(line + own, 0, (length - own) * sizeof *line);
            if (row == 0 && plane % 2)
                line[0] = 0;
        }
    }
}
