/* The memory and plans of a transform. */
#include "models/fourier/transform_parts.h"

#include <stdlib.h>
#include <string.h>

/* Below this many points, threads cost more than they gain. */
enum { THREADED_POINTS = 16384, POINTS_IN_A_BATCH = 512 };

/* An odd number of cache lines, so that successive rows fall into different sets. */
static size_t pitch_of(size_t complex_values) {
    return expint_stride(2 * complex_values) | 8;
}

static size_t place(double **buffer, double *base, size_t used, size_t size) {
    *buffer = base ? base + used : NULL;
    return used + size;
}

static size_t lay_out_scratch(const transform *t, double *base, transform_scratch *s) {
    const size_t lines = COLUMN_BATCH * t->line_pitch, pairs = t->pair_batch * t->pair_pitch;
    size_t used = place(&s->modes, base, 0, t->most_fields * t->modes_pitch);
    used = place(&s->padded_lines, base, used, lines);
    used = place(&s->lines, base, used, lines);
    used = place(&s->tile, base, used, t->grid.slow.points * t->tile_pitch);
    used = place(&s->padded_plane, base, used, t->plane_size);
    used = place(&s->planes, base, used, t->most_fields * t->plane_size);
    used = place(&s->spare_plane, base, used, t->plane_size);
    used = place(&s->padded_pairs, base, used, pairs);
    used = place(&s->pairs, base, used, pairs);
    return place(&s->points, base, used, t->most_fields * pairs);
}

transform_scratch transform_scratch_of(const transform *t, size_t worker) {
    transform_scratch s;
    lay_out_scratch(t, t->scratch + worker * t->scratch_size, &s);
    return s;
}

static mixed_part part_of(const transform *t, size_t rank, size_t slow_points) {
    mixed_part part = {.first_row = team_share_start(t->grid.team, rank, t->grid.middle.modes),
                       .rows = team_share(t->grid.team, rank, t->grid.middle.modes)};
    part.pitch = pitch_of(part.rows * t->grid.fast.modes);
    part.field_pitch = slow_points * part.pitch;
    return part;
}

static transform measure(const spectral_grid *grid, size_t most_fields) {
    transform t = {
        .grid = *grid, .kernels = XP_PICK_VARIANT(row_kernels), .most_fields = most_fields};
    t.threads = grid->points[0] * grid->points[1] * grid->points[2] >= THREADED_POINTS
                    ? xp_thread_limit()
                    : 1;
    t.slabs = team_share(grid->team, grid->team.rank, grid->slow.points);
    t.own = part_of(&t, grid->team.rank, grid->slow.points);
    t.columns = t.own.rows * grid->fast.modes;
    t.line_pitch = pitch_of(grid->slow.points);
    t.tile_pitch = pitch_of(COLUMN_BATCH);
    t.modes_pitch = pitch_of(COLUMN_BATCH * grid->slow.modes);
    t.row_pitch = pitch_of(grid->fast.modes);
    t.plane_size = grid->middle.points * t.row_pitch;
    t.pair_pitch = pitch_of(grid->fast.points);
    const size_t rows = grid->dimensions == 3 ? grid->middle.points : grid->slow.points;
    t.pair_batch = xp_least(xp_pieces(POINTS_IN_A_BATCH, grid->fast.points), xp_pieces(rows, 2));
    transform_scratch unplaced;
    t.scratch_size = lay_out_scratch(&t, NULL, &unplaced);
    return t;
}

static size_t mixed_size(const transform *t) {
    size_t size = t->own.field_pitch;
    for (size_t rank = 0; rank < t->grid.team.size; rank++)
        size += rank == t->grid.team.rank ? 0 : part_of(t, rank, t->slabs).field_pitch;
    return t->most_fields * size;
}

double transform_bytes(const spectral_grid *grid, size_t most_fields) {
    const transform t = measure(grid, most_fields);
    return ((double)mixed_size(&t) + (double)t.threads * (double)t.scratch_size) * sizeof(double);
}

static void place_parts(transform *t) {
    const team ranks = t->grid.team;
    t->own.values = t->mixed;
    double *next = t->mixed + t->most_fields * t->own.field_pitch;
    for (size_t rank = 0; rank < ranks.size; rank++) {
        mixed_part *part = &t->parts[rank];
        if (rank == ranks.rank) {
            *part = t->own;
            part->values += team_share_start(ranks, rank, t->grid.slow.points) * part->pitch;
        } else {
            *part = part_of(t, rank, t->slabs);
            part->values = next;
            next += t->most_fields * part->field_pitch;
        }
    }
}

typedef struct {
    double *values;
    size_t step, distance; /* in doubles: along a line, and between lines */
} line_set;

static fftw_plan plan_lines(const transform *t, size_t points, size_t count, line_set in,
                            line_set out, int sign) {
    const int n = (int)points;
    return fftw_plan_many_dft(1, &n, (int)count, (fftw_complex *)in.values, NULL,
                              (int)(in.step / 2), (int)(in.distance / 2),
                              (fftw_complex *)out.values, NULL, (int)(out.step / 2),
                              (int)(out.distance / 2), sign, t->grid.planner);
}

static bool make_plans(transform *t) {
    const transform_scratch s = transform_scratch_of(t, 0);
    const spectral_grid *grid = &t->grid;
    const line_set lines = {s.lines, 2, t->line_pitch}, tile = {s.tile, t->tile_pitch, 2};
    const line_set plane = {s.planes, t->row_pitch, 2}, spare = {s.spare_plane, t->row_pitch, 2};
    const line_set pairs = {s.pairs, 2, t->pair_pitch}, points = {s.points, 2, t->pair_pitch};
    t->slow =
        (plan_pair){plan_lines(t, grid->slow.points, COLUMN_BATCH, lines, tile, FFTW_BACKWARD),
                    plan_lines(t, grid->slow.points, COLUMN_BATCH, tile, lines, FFTW_FORWARD)};
    t->middle = (plan_pair){
        plan_lines(t, grid->middle.points, grid->fast.modes, spare, plane, FFTW_BACKWARD),
        plan_lines(t, grid->middle.points, grid->fast.modes, plane, spare, FFTW_FORWARD)};
    t->fast =
        (plan_pair){plan_lines(t, grid->fast.points, t->pair_batch, pairs, points, FFTW_BACKWARD),
                    plan_lines(t, grid->fast.points, t->pair_batch, points, pairs, FFTW_FORWARD)};
    memset(t->scratch, 0, t->scratch_size * sizeof *t->scratch);
    return t->slow.inverse && t->slow.forward && t->middle.inverse && t->middle.forward &&
           t->fast.inverse && t->fast.forward;
}

expint_status transform_create(const spectral_grid *grid, size_t most_fields, transform **made,
                               expint_error *error) {
    transform *t = *made = malloc(sizeof *t);
    if (!t)
        return XP_OUT_OF_MEMORY(error, "the transforms");
    *t = measure(grid, most_fields);
    t->parts = calloc(grid->team.size, sizeof *t->parts);
    t->messages = calloc(grid->team.size * most_fields, sizeof *t->messages);
    t->mixed = xp_allocate(mixed_size(t));
    t->scratch = xp_allocate(t->threads * t->scratch_size);
    if (!t->parts || !t->messages || !t->mixed || !t->scratch || !make_plans(t))
        return XP_OUT_OF_MEMORY(error, "the transforms");
    place_parts(t);
    return EXPINT_OK;
}

void transform_free(transform *t) {
    if (!t)
        return;
    const fftw_plan plans[] = {t->slow.inverse,   t->slow.forward, t->middle.inverse,
                               t->middle.forward, t->fast.inverse, t->fast.forward};
    for (size_t i = 0; i < XP_COUNT(plans); i++)
        if (plans[i])
            fftw_destroy_plan(plans[i]);
    free(t->parts);
    free(t->messages);
    xp_release(t->mixed);
    xp_release(t->scratch);
    free(t);
}
