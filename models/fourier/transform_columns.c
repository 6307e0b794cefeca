/* The first and third sweeps of a transform: between the modes and the mixed array. */
#include "models/fourier/transform_parts.h"

#include <string.h>

typedef struct {
    const transform *t;
    size_t fields;
    mode_visitor visit;
    const void *context;
} column_sweep;

static inline void copy_rows(size_t rows, size_t columns, const double *from, size_t from_pitch,
                             double *to, size_t to_pitch) {
    for (size_t row = 0; row < rows; row++, from += from_pitch, to += to_pitch) {
        if (columns == COLUMN_BATCH) /* a constant size lets the compiler copy in line */
            memcpy(to, from, sizeof(double) * 2 * COLUMN_BATCH);
        else
            memcpy(to, from, sizeof(double) * 2 * columns);
    }
}

static void columns_from_modes(void *context, size_t batch, size_t worker) {
    const column_sweep *sweep = context;
    const transform *t = sweep->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const spectral_axis slow = t->grid.slow;
    const size_t first = batch * COLUMN_BATCH, count = xp_least(COLUMN_BATCH, t->columns - first);
    sweep->visit(sweep->context, first * slow.modes, count * slow.modes, s.modes, t->modes_pitch);
    for (size_t field = 0; field < sweep->fields; field++) {
        const double *modes = s.modes + field * t->modes_pitch;
        copy_rows(count, slow.cut + 1, modes, 2 * slow.modes, s.padded_lines, t->line_pitch);
        copy_rows(count, slow.cut, modes + 2 * (slow.cut + 1), 2 * slow.modes,
                  s.padded_lines + 2 * (slow.points - slow.cut), t->line_pitch);
        transform_execute(t->slow.inverse, s.padded_lines, s.tile);
        copy_rows(slow.points, count, s.tile, t->tile_pitch,
                  t->own.values + field * t->own.field_pitch + 2 * first, t->own.pitch);
    }
}

static void columns_to_modes(void *context, size_t batch, size_t worker) {
    const column_sweep *sweep = context;
    const transform *t = sweep->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const spectral_axis slow = t->grid.slow;
    const size_t first = batch * COLUMN_BATCH, count = xp_least(COLUMN_BATCH, t->columns - first);
    for (size_t field = 0; field < sweep->fields; field++) {
        double *modes = s.modes + field * t->modes_pitch;
        copy_rows(slow.points, count, t->own.values + field * t->own.field_pitch + 2 * first,
                  t->own.pitch, s.tile, t->tile_pitch);
        transform_execute(t->slow.forward, s.tile, s.lines);
        copy_rows(count, slow.cut + 1, s.lines, t->line_pitch, modes, 2 * slow.modes);
        copy_rows(count, slow.cut, s.lines + 2 * (slow.points - slow.cut), t->line_pitch,
                  modes + 2 * (slow.cut + 1), 2 * slow.modes);
    }
    sweep->visit(sweep->context, first * slow.modes, count * slow.modes, s.modes, t->modes_pitch);
}

/* Each rank's slabs of a field lie together, so nothing is packed. Round r pairs the ranks that sum
 * to r, so that both sides of a message post it at the same turn. */
static void exchange(transform *t, size_t fields, bool to_slabs) {
    const team ranks = t->grid.team;
    size_t count = 0;
    for (size_t round = 0; round < ranks.size; round++) {
        const size_t partner = (round + ranks.size - ranks.rank) % ranks.size;
        const mixed_part *part = &t->parts[partner];
        const size_t their_start =
            team_share_start(ranks, partner, t->grid.slow.points) * t->own.pitch;
        const size_t their_size = team_share(ranks, partner, t->grid.slow.points) * t->own.pitch;
        for (size_t field = 0; partner != ranks.rank && field < fields; field++) {
            double *columns = t->own.values + field * t->own.field_pitch + their_start,
                   *slabs = part->values + field * part->field_pitch;
            t->messages[count++] =
                to_slabs ? (team_message){partner, columns, slabs, their_size, part->field_pitch}
                         : (team_message){partner, slabs, columns, part->field_pitch, their_size};
        }
    }
    team_exchange(t->messages, count);
}

void transform_from_modes(transform *t, size_t fields, mode_visitor fill, const void *context) {
    column_sweep sweep = {t, fields, fill, context};
    xp_for_each(xp_pieces(t->columns, COLUMN_BATCH), t->threads, columns_from_modes, &sweep);
    exchange(t, fields, true);
}

void transform_to_modes(transform *t, size_t fields, mode_visitor take, const void *context) {
    column_sweep sweep = {t, fields, take, context};
    exchange(t, fields, false);
    xp_for_each(xp_pieces(t->columns, COLUMN_BATCH), t->threads, columns_to_modes, &sweep);
}
