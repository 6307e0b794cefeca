/* Shares out the passes of a transform among threads and ranks. */
#include "models/fourier/transform_parts.h"

#include <math.h>

/* Each rank's slabs of a field lie together, so nothing is packed. Round r pairs the ranks that sum
 * to r, so that both sides of a message post it at the same turn. */
static void exchange(transform *t, size_t fields, bool to_slabs) {
    const communicator ranks = t->grid.comm;
    const size_t bytes = t->engine->machine.bytes,
                 slab = t->mixed_pitch.point * bytes / sizeof(double), own_size = t->slabs * slab;
    size_t count = 0;
    for (size_t round = 0; round < ranks.size; round++) {
        const size_t partner = (round + ranks.size - ranks.rank) % ranks.size,
                     their_size = comm_share(ranks, partner, t->grid.slow.points) * slab;
        for (size_t field = 0; partner != ranks.rank && field < fields; field++) {
            double *start =
                       (double *)t->mixed + field * t->mixed_pitch.field * bytes / sizeof(double),
                   *columns = start + comm_share_start(ranks, partner, t->grid.slow.points) * slab,
                   *slabs = start + transform_part_start(t, partner) * slab;
            t->messages[count++] =
                to_slabs ? (comm_message){partner, columns, slabs, their_size, own_size}
                         : (comm_message){partner, slabs, columns, own_size, their_size};
        }
    }
    comm_exchange(t->messages, count);
}

/* Whether the pass that just ended must be done again, with new scales. They depend on the fields
 * alone, and not on earlier calls, so that a resumed run has the same bits. */
static bool rescale(transform *t, int which, size_t count) {
    const double octaves = 64, most_steps = 15;
    double peaks[MOST_TRANSFORMS] = {0};
    if (t->engine->machine.bytes == sizeof(double))
        return false;
    for (size_t worker = 0; worker < t->threads; worker++) {
        double *own = transform_scratch_of(t, worker).peaks;
        for (size_t i = 0; i < count; i++) {
            peaks[i] = fmax(peaks[i], own[i]);
            own[i] = 0;
        }
    }
    comm_largest_each(t->grid.comm, peaks, count);
    bool has_changed = false;
    for (size_t i = 0; i < count; i++) {
        if (!isnormal(peaks[i]))
            continue;
        const double steps = fmax(-most_steps, fmin(most_steps, round(logb(peaks[i]) / octaves))),
                     scale = ldexp(1, (int)(-octaves * steps));
        has_changed = has_changed || scale != t->scales[which][i];
        t->scales[which][i] = scale;
    }
    return has_changed;
}

void transform_from_modes(transform *t, size_t fields, mode_giver give, const void *context) {
    column_pass pass = {t, fields, give, NULL, context};
    do
        xp_for_each(fields > 0 ? xp_pieces(t->columns, t->column_batch) : 0, t->threads,
                    t->engine->columns_from_modes, &pass);
    while (rescale(t, OF_FIELDS, fields));
    exchange(t, fields, true);
}

void transform_to_modes(transform *t, size_t fields, mode_taker take, const void *context) {
    column_pass pass = {t, fields, NULL, take, context};
    exchange(t, fields, false);
    xp_for_each(xp_pieces(t->columns, t->column_batch), t->threads, t->engine->columns_to_modes,
                &pass);
}

void transform_apply(transform *t, mode_giver give, point_work work, mode_taker take,
                     const void *context) {
    slab_pass pass = {.t = t, .work = work};
    do {
        transform_from_modes(t, work.fields, give, context);
        if (t->grid.dimensions == 3)
            xp_for_each(t->slabs, t->threads, t->engine->visit_plane, &pass);
        else
            xp_for_each(t->row_batches, t->threads, t->engine->visit_rows, &pass);
    } while (rescale(t, OF_PRODUCTS, work.products));
    transform_to_modes(t, work.products, take, context);
}

static void visit_one_slab(slab_pass pass, size_t slab) {
    const transform *t = pass.t;
    if (t->grid.dimensions == 3)
        t->engine->visit_plane(&pass, slab - transform_part_start(t, t->grid.comm.rank), 0);
    else
        xp_for_each(t->row_batches, t->threads, t->engine->visit_rows, &pass);
}

void transform_read_slab(transform *t, point_work work, size_t slab, double *values) {
    visit_one_slab((slab_pass){.t = t, .work = work, .read = values}, slab);
}

void transform_write_slab(transform *t, size_t fields, size_t slab, const double *values) {
    visit_one_slab((slab_pass){.t = t, .work.products = fields, .written = values}, slab);
}
