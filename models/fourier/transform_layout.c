/* The memory and plans of a transform. */
#include "models/fourier/transform_parts.h"

#include <stdlib.h>

/* Below this many points, threads cost more than they gain. */
enum { THREADED_POINTS = 16384, CACHE_LINE = 64 };

/* An odd number of cache lines, so that successive rows fall into different sets. */
static size_t pitch_of(size_t count, size_t bytes) {
    return (xp_pieces(count * bytes, CACHE_LINE) | 1) * (CACHE_LINE / bytes);
}

/* The columns that a row has in the mixed array. */
static size_t row_room(const transform *t, size_t row) {
    const size_t lanes = t->engine->machine.lanes;
    return t->grid.column_starts && t->grid.dimensions == 3
               ? xp_pieces(spectral_row_width(&t->grid, row), lanes) * lanes
               : t->grid.fast.modes;
}

static size_t columns_of(const transform *t, size_t rank) {
    const size_t end = spectral_first_row(&t->grid, rank + 1);
    size_t columns = 0;
    for (size_t row = spectral_first_row(&t->grid, rank); row < end; row++)
        columns += row_room(t, row);
    return columns;
}

static transform measure(const spectral_grid *grid, bool is_single, size_t most_fields) {
    transform t = {.grid = *grid,
                   .engine =
                       is_single ? XP_PICK_VARIANT(single_engine) : XP_PICK_VARIANT(double_engine),
                   .most_fields = most_fields};
    const communicator ranks = grid->comm;
    const size_t lanes = t.engine->machine.lanes, bytes = t.engine->machine.bytes;
    t.threads = grid->points[0] * grid->points[1] * grid->points[2] >= THREADED_POINTS
                    ? xp_thread_limit()
                    : 1;
    t.slabs = comm_share(ranks, ranks.rank, grid->slow.points);
    t.columns = columns_of(&t, ranks.rank);
    t.column_batch = CACHE_LINE / bytes;
    t.mode_pitch =
        pitch_of(t.column_batch * grid->slow.modes + (grid->column_starts ? 8 : 0), sizeof(double));
    t.rows = grid->points[1];
    t.row_batches = xp_pieces(t.rows, 2 * lanes);
    t.row_packs = xp_pieces(grid->fast.modes, lanes);
    t.blocks_in_batch = xp_pieces(2 * lanes * grid->fast.points, BLOCK_POINTS);
    const size_t pack = pitch_of(t.row_batches * 2 * lanes * 2 * lanes, bytes);
    t.mixed_pitch = t.plane_pitch =
        (pitches_of_columns){t.row_packs * pack, pack, 2 * lanes, lanes};
    if (grid->dimensions == 3) {
        size_t most_columns = 0;
        for (size_t rank = 0; rank < ranks.size; rank++)
            most_columns = larger(most_columns, columns_of(&t, rank));
        const size_t part = pitch_of(most_columns + lanes, bytes);
        t.mixed_pitch = (pitches_of_columns){
            2 * part * (grid->slow.points + (ranks.size - 1) * t.slabs), lanes, 2 * part, part};
    }
    t.scratch_size = transform_scratch_of(&t, 0).size;
    return t;
}

static size_t mixed_size(const transform *t) {
    return in_doubles(t, t->most_fields * t->mixed_pitch.field);
}

/* Returns their number: the second is for single precision. */
static size_t measure_twins(const spectral_grid *grid, transform_fields most, transform twins[2]) {
    const bool has_single = grid->is_mixed && most.quick > 0;
    twins[0] = measure(grid, false, has_single ? most.exact : larger(most.exact, most.quick));
    twins[1] = has_single ? measure(grid, true, most.quick) : twins[0];
    return 1 + has_single;
}

double transform_bytes(const spectral_grid *grid, transform_fields most) {
    transform twins[2];
    double bytes = 0;
    for (size_t i = measure_twins(grid, most, twins); i-- > 0;) {
        bytes += (double)twins[i].threads * (double)twins[i].scratch_size * sizeof(double);
        bytes +=
            (double)(twins[i].columns + twins[i].row_packs * grid->middle.points) * sizeof(size_t);
        for (int d = 0; d < grid->dimensions; d++)
            bytes +=
                fft_plan_bytes(grid->points[d]) + 2 * (double)grid->points[d] * sizeof(ptrdiff_t);
    }
    return bytes + (double)larger(mixed_size(&twins[0]), mixed_size(&twins[1])) * sizeof(double);
}

size_t transform_part_start(const transform *t, size_t rank) {
    const communicator ranks = t->grid.comm;
    return rank == ranks.rank ? comm_share_start(ranks, rank, t->grid.slow.points)
                              : t->grid.slow.points + (rank - (rank > ranks.rank)) * t->slabs;
}

static bool plan_axis(const transform *t, spectral_axis shape, size_t lists, size_t point_pitch,
                      transform_axis *axis) {
    const fft_machine machine = t->engine->machine;
    if (!(axis->modes = malloc((lists + 1) * shape.points * sizeof *axis->modes)))
        return false;
    axis->points = axis->modes + lists * shape.points;
    for (size_t list = 0; list < lists; list++)
        transform_place_modes(shape.points, shape.cut, machine.lanes,
                              axis->modes + list * shape.points);
    for (size_t j = 0; j < shape.points; j++)
        axis->points[j] = (ptrdiff_t)(j * point_pitch);
    return fft_plan_init(&axis->plan, shape.points, machine, t->grid.planner,
                         transform_scratch_of(t, 0).work);
}

static void place_middle_modes(transform *t) {
    const spectral_axis middle = t->grid.middle;
    const size_t lanes = t->engine->machine.lanes;
    for (size_t rank = 0; rank < t->grid.comm.size; rank++) {
        size_t at = transform_part_start(t, rank) * t->mixed_pitch.point;
        for (size_t row = spectral_first_row(&t->grid, rank);
             row < spectral_first_row(&t->grid, rank + 1); row++) {
            const size_t room = row_room(t, row),
                         j = row <= middle.cut ? row : row + middle.points - middle.modes;
            for (size_t i = 0; i < t->row_packs; i++)
                t->middle.modes[i * middle.points + j] = i * lanes < room ? (ptrdiff_t)at : -1;
            at += room;
        }
    }
}

static void place_columns(transform *t) {
    const spectral_grid *grid = &t->grid;
    const size_t width = grid->fast.modes;
    size_t *start = t->column_starts;
    for (size_t row = spectral_first_row(grid, grid->comm.rank);
         start < t->column_starts + t->columns; row++)
        for (size_t i = 0, room = row_room(t, row); i < room; i++)
            *start++ = spectral_column_start(grid, row * width + xp_least(i, width)) - grid->first;
    *start = grid->count;
}

/* The modes -m follow all the packs of m. The points are [block][field][point][re, im][lane]. */
static void place_fast_axis(transform *t) {
    const spectral_axis fast = t->grid.fast;
    const size_t lanes = t->engine->machine.lanes;
    for (size_t m = 1; m <= fast.cut; m++)
        t->fast.modes[fast.points - m] = (ptrdiff_t)(2 * lanes * (t->row_packs * lanes + m));
    for (size_t j = 0, at = 0; j < fast.points; j++, at += 2 * lanes)
        t->fast.points[j] =
            (ptrdiff_t)(at / BLOCK_POINTS * t->most_fields * BLOCK_POINTS + at % BLOCK_POINTS);
}

static bool build(transform *t) {
    const spectral_grid *grid = &t->grid;
    t->messages = calloc(grid->comm.size * t->most_fields + 1, sizeof *t->messages);
    t->scratch = xp_allocate(t->threads * t->scratch_size);
    t->column_starts = calloc(t->columns + 1, sizeof *t->column_starts);
    if (!t->messages || !t->scratch || !t->column_starts ||
        !plan_axis(t, grid->slow, 1, t->mixed_pitch.point, &t->slow) ||
        !plan_axis(t, grid->middle, t->row_packs, t->plane_pitch.point, &t->middle) ||
        !plan_axis(t, grid->fast, 1, 0, &t->fast))
        return false;
    place_columns(t);
    place_middle_modes(t);
    place_fast_axis(t);
    for (size_t i = 0; i < MOST_TRANSFORMS; i++)
        t->scales[OF_FIELDS][i] = t->scales[OF_PRODUCTS][i] = 1;
    return true;
}

expint_status transform_create(const spectral_grid *grid, transform_fields most, transform **made,
                               expint_error *error) {
    transform *twins = *made = malloc(2 * sizeof *twins);
    if (!twins)
        return XP_OUT_OF_MEMORY(error, "the transforms");
    transform *quick = twins + measure_twins(grid, most, twins) - 1;
    twins->quick = quick->quick = quick;
    twins->mixed = quick->mixed = xp_allocate(larger(mixed_size(twins), mixed_size(quick)));
    if (!twins->mixed || !build(twins) || (quick != twins && !build(quick)))
        return XP_OUT_OF_MEMORY(error, "the transforms");
    return EXPINT_OK;
}

void transform_free(transform *t) {
    if (!t)
        return;
    for (transform *twin = t; twin <= t->quick; twin++) {
        transform_axis *axes[] = {&twin->slow, &twin->middle, &twin->fast};
        for (size_t i = 0; i < XP_COUNT(axes); i++) {
            fft_plan_release(&axes[i]->plan);
            free(axes[i]->modes);
        }
        free(twin->messages);
        free(twin->column_starts);
        xp_release(twin->scratch);
    }
    xp_release(t->mixed);
    free(t);
}

transform *transform_quick(transform *t) {
    return t->quick;
}

size_t transform_mode_pitch(const transform *t) {
    return t->mode_pitch;
}

size_t transform_blocks(const transform *t) {
    return (t->grid.dimensions == 3 ? t->slabs : 1) * t->row_batches * t->blocks_in_batch;
}

void transform_locate(const transform *t, size_t block, double *places) {
    const spectral_grid *grid = &t->grid;
    const size_t lanes = t->engine->machine.lanes, batch = block / t->blocks_in_batch,
                 slab = comm_share_start(grid->comm, grid->comm.rank, grid->points[2]) +
                        batch / t->row_batches;
    for (size_t i = 0; i < BLOCK_POINTS; i++) {
        const size_t at[] = {(block % t->blocks_in_batch * BLOCK_POINTS + i) / (2 * lanes),
                             2 * (batch % t->row_batches * lanes + i % lanes) + i / lanes % 2,
                             slab};
        for (size_t d = 0; d < 3; d++)
            places[d * BLOCK_POINTS + i] = (double)xp_least(at[d], grid->points[d] - 1) *
                                           (grid->length[d] / (double)grid->points[d]);
    }
}
