/* The second sweep of a transform: from the mixed array to the grid and back. */
#include "models/fourier/transform_parts.h"

#include <string.h>

typedef struct {
    const transform *t;
    point_work work;
    double *read;          /* a slab that takes the products, or null if they go back */
    const double *written; /* a slab that gives the products, or null */
} slab_sweep;

/* The kept halves of the spectra of rows along the fast axis. */
typedef struct {
    double *values;
    size_t field_pitch, pitch, count;
} row_set;

/* On the grid, a pair of rows is one complex row: their values alternate. */
static void copy_slab_rows(const slab_sweep *sweep, double *points, size_t first, size_t count,
                           size_t slab_rows) {
    const transform *t = sweep->t;
    const size_t n = t->grid.fast.points, fields = sweep->work.products;
    for (size_t field = 0; field < fields; field++) {
        for (size_t row = 0; row < count + count % 2; row++) {
            double *paired = points + (field * t->pair_batch + row / 2) * t->pair_pitch + row % 2;
            const size_t at = field * expint_stride(slab_rows * n) + (first + row) * n;
            for (size_t j = 0; j < n; j++) {
                if (sweep->written)
                    paired[2 * j] = row < count ? sweep->written[at + j] : 0;
                else if (row < count && sweep->read)
                    sweep->read[at + j] = paired[2 * j];
            }
        }
    }
}

static size_t returning(const slab_sweep *sweep) {
    return sweep->read ? 0 : sweep->work.products;
}

static size_t rows_in_slab(const transform *t) {
    return t->grid.dimensions == 3 ? t->grid.middle.points : t->grid.slow.points;
}

static size_t batches_in_slab(const transform *t) {
    return xp_pieces(rows_in_slab(t), 2 * t->pair_batch);
}

size_t transform_blocks(const transform *t) {
    return (t->grid.dimensions == 3 ? t->slabs : 1) * batches_in_slab(t);
}

size_t transform_block_size(const transform *t) {
    return t->pair_batch * t->pair_pitch;
}

void transform_locate(const transform *t, size_t block, size_t first, size_t count, double *places,
                      size_t pitch) {
    const spectral_grid *grid = &t->grid;
    const size_t first_row = 2 * t->pair_batch * (block % batches_in_slab(t)),
                 slab = team_share_start(grid->team, grid->team.rank, grid->points[2]) +
                        block / batches_in_slab(t);
    for (size_t i = 0; i < count; i++) {
        const size_t within = (first + i) % t->pair_pitch,
                     at[] = {within / 2, first_row + (first + i) / t->pair_pitch * 2 + within % 2,
                             slab};
        for (size_t d = 0; d < 3; d++)
            places[d * pitch + i] = (double)xp_least(at[d], grid->points[d] - 1) *
                                    (grid->length[d] / (double)grid->points[d]);
    }
}

static void sweep_rows(const slab_sweep *sweep, const transform_scratch *s, row_set rows,
                       size_t slab, size_t batch) {
    const transform *t = sweep->t;
    const spectral_axis fast = t->grid.fast;
    const size_t first = 2 * batch * t->pair_batch,
                 count = xp_least(2 * t->pair_batch, rows.count - first);
    const size_t points_pitch = transform_block_size(t);
    /* An odd last row is paired with itself on the way out, and with a spare on the way back. */
    for (size_t field = 0; field < sweep->work.fields; field++) {
        const double *row = rows.values + field * rows.field_pitch + first * rows.pitch;
        for (size_t i = 0; i < count; i += 2, row += 2 * rows.pitch)
            t->kernels->join_rows(fast, row, i + 1 < count ? row + rows.pitch : row,
                                  s->padded_pairs + i / 2 * t->pair_pitch);
        transform_execute(t->fast.inverse, s->padded_pairs, s->points + field * points_pitch);
    }
    if (sweep->work.multiply)
        sweep->work.multiply(sweep->work.context, slab * batches_in_slab(t) + batch, points_pitch,
                             s->points);
    if (sweep->read || sweep->written)

        copy_slab_rows(sweep, s->points, first, count, rows.count);
    const double factor =
        1 / ((double)t->grid.slow.points * (double)t->grid.middle.points * (double)fast.points);
    for (size_t field = 0; field < returning(sweep); field++) {
        double *row = rows.values + field * rows.field_pitch + first * rows.pitch;
        transform_execute(t->fast.forward, s->points + field * points_pitch, s->pairs);
        for (size_t i = 0; i < count; i += 2, row += 2 * rows.pitch)
            t->kernels->part_rows(fast, factor, s->pairs + i / 2 * t->pair_pitch, row,
                                  i + 1 < count ? row + rows.pitch : s->spare_plane);
    }
}

static void copy_plane(const transform *t, size_t field, size_t slab, double *plane,
                       bool into_plane) {
    const spectral_axis middle = t->grid.middle;
    const size_t doubles = 2 * t->grid.fast.modes;
    for (const mixed_part *part = t->parts; part < t->parts + t->grid.team.size; part++) {
        double *mixed = part->values + field * part->field_pitch + slab * part->pitch;
        for (size_t mode = part->first_row; mode < part->first_row + part->rows;
             mode++, mixed += doubles) {
            double *row =
                plane +
                (mode <= middle.cut ? mode : mode + middle.points - middle.modes) * t->row_pitch;
            memcpy(into_plane ? row : mixed, into_plane ? mixed : row, doubles * sizeof *row);
        }
    }
}

static void sweep_plane(void *context, size_t slab, size_t worker) {
    const slab_sweep *sweep = context;
    const transform *t = sweep->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const row_set rows = {s.planes, t->plane_size, t->row_pitch, t->grid.middle.points};
    for (size_t field = 0; field < sweep->work.fields; field++) {
        copy_plane(t, field, slab, s.padded_plane, true);
        transform_execute(t->middle.inverse, s.padded_plane, s.planes + field * t->plane_size);
    }
    for (size_t batch = 0; batch < batches_in_slab(t); batch++)
        sweep_rows(sweep, &s, rows, slab, batch);
    for (size_t field = 0; field < returning(sweep); field++) {
        transform_execute(t->middle.forward, s.planes + field * t->plane_size, s.spare_plane);
        copy_plane(t, field, slab, s.spare_plane, false);
    }
}

/* In two dimensions the mixed array already holds the rows. */
static void sweep_mixed_rows(void *context, size_t batch, size_t worker) {
    const slab_sweep *sweep = context;
    const transform *t = sweep->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    sweep_rows(sweep, &s,
               (row_set){t->own.values, t->own.field_pitch, t->own.pitch, t->grid.slow.points}, 0,
               batch);
}

static void sweep_flat_grid(slab_sweep *sweep) {
    const transform *t = sweep->t;
    xp_for_each(batches_in_slab(t), t->threads, sweep_mixed_rows, sweep);
}

void transform_products(transform *t, point_work work) {
    slab_sweep sweep = {.t = t, .work = work};
    if (t->grid.dimensions == 3)
        xp_for_each(t->slabs, t->threads, sweep_plane, &sweep);
    else
        sweep_flat_grid(&sweep);
}

static void sweep_one_slab(slab_sweep sweep, size_t slab) {
    const spectral_grid *grid = &sweep.t->grid;
    if (grid->dimensions == 3)
        sweep_plane(&sweep, slab - team_share_start(grid->team, grid->team.rank, grid->slow.points),
                    0);
    else
        sweep_flat_grid(&sweep);
}

void transform_read_slab(transform *t, point_work work, size_t slab, double *values) {
    sweep_one_slab((slab_sweep){.t = t, .work = work, .read = values}, slab);
}

void transform_write_slab(transform *t, size_t fields, size_t slab, const double *values) {
    sweep_one_slab((slab_sweep){.t = t, .work.products = fields, .written = values}, slab);
}
