/* An item goes through a buffer in tiles. So a large state needs no copy of itself, and a large
 * ensemble no call to HDF5 for each member. */
#include "src/recording/items.h"

#include <string.h>

enum { TILE_WORDS = 1 << 17 };

_Static_assert(1 + LAYOUT_AXES <= H5_MAX_RANK, "a dataset has one more axis, for the members");

static bool is_spread(const checkpoint_item *item) {
    return item->home == IN_STATE || item->home == IN_FORCE;
}

/* Of the part that this rank holds. */
static h5_extent own_shape(const item_table *table, const checkpoint_item *item) {
    h5_extent shape = {1 + item->layout.rank, {item_copies(table, item)}};
    for (int d = 0; d < item->layout.rank; d++)
        shape.at[1 + d] = item->layout.axes[d].count;
    return shape;
}

static h5_extent whole_shape(const item_table *table, const checkpoint_item *item) {
    h5_extent shape = own_shape(table, item);
    if (!item_is_of_run(item))
        shape.at[0] = table->ensemble->config.members;
    if (is_spread(item))
        shape.at[2] = ensemble_model(table->ensemble)->global_size;
    return shape;
}

static h5_extent in_dataset(const item_table *table, const checkpoint_item *item, h5_extent start) {
    if (!item_is_of_run(item))
        start.at[0] += table->ensemble->members[0].index;
    if (is_spread(item))
        start.at[2] += ensemble_model(table->ensemble)->first_entry;
    return start;
}

/* Copies to memory when the table is restoring, and else from it. */
static void copy_tile(const item_table *table, const checkpoint_item *item, const h5_tile *t,
                      double *words) {
    array_layout packed = item->layout;
    for (int d = 0; d < packed.rank; d++)
        packed.axes[d].count = t->count.at[1 + d];
    packed = layout_packed(packed);
    const size_t words_each = layout_entries(packed);
    if (!table->is_restoring && item->home == IN_ROWS)
        memset(words, 0, t->count.at[0] * words_each * sizeof *words);
    for (size_t i = 0; i < t->count.at[0]; i++, packed.first += words_each) {
        item_place place = item_place_of(table, item, t->start.at[0] + i);
        for (int d = 0; d < packed.rank; d++) {
            layout_axis *axis = &place.layout.axes[d];
            const size_t skipped = xp_least(t->start.at[1 + d], axis->count);
            place.layout.first += skipped * axis->pitch;
            packed.axes[d].count = axis->count =
                xp_least(axis->count - skipped, t->count.at[1 + d]);
        }
        if (table->is_restoring)
            layout_copy(place.block, place.layout, words, packed);
        else
            layout_copy(words, packed, place.block, place.layout);
    }
}

static void transfer(h5_file *file, const item_table *table, const checkpoint_item *item) {
    const h5_extent shape = own_shape(table, item);
    const size_t words = shape.at[0] * layout_entries(item->layout);
    if (words == 0 || file->status != EXPINT_OK)
        return;
    double *buffer = xp_allocate(xp_least(words, TILE_WORDS));
    if (!buffer) {
        file->status = XP_OUT_OF_MEMORY(file->error, "a checkpoint");
        return;
    }
    for (h5_tile t = h5_first_tile(shape, TILE_WORDS); !t.is_past && file->status == EXPINT_OK;
         h5_next_tile(&t)) {
        const h5_extent start = in_dataset(table, item, t.start);
        if (table->is_restoring)
            h5_read(file, item->name, item->type, start, t.count, buffer);
        copy_tile(table, item, &t, buffer);
        if (!table->is_restoring)
            h5_write(file, item->name, item->type, start, t.count, buffer);
    }
    xp_release(buffer);
}

/* The ranks that share a state all hold the rest of its member. */
void item_write(h5_file *file, const item_table *table, const checkpoint_item *item) {
    const ensemble *e = table->ensemble;
    const communicator holders = item_is_of_run(item) ? e->world : ensemble_model(e)->comm;
    if (file->mode == H5_CREATE)
        h5_define(file, item->name, item->type, whole_shape(table, item));
    if (is_spread(item) || holders.rank == 0)
        transfer(file, table, item);
}

bool item_read(h5_file *file, const item_table *table, const checkpoint_item *item) {
    const h5_extent found = h5_shape(file, item->name);
    h5_extent wanted = whole_shape(table, item);
    if (found.rank == 0)
        return false;
    /* Another rank's members may have more rows waiting. */
    if (item->home == IN_ROWS && found.at[1] > wanted.at[1])
        wanted.at[1] = found.at[1];
    if (!h5_same_extent(found, wanted))
        file->status = XP_REFUSE(
            file->error, "the checkpoint %s does not fit its own settings: '%s' has another shape",
            file->name, item->name);
    transfer(file, table, item);
    return true;
}
