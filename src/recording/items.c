#include "src/recording/items.h"

#include "models/space/force.h"

#include <stdarg.h>
#include <string.h>

/* No other type compiles. */
#define TYPE_OF(value) _Generic(value, double : H5_REAL, uint64_t : H5_BITS)
#define WORD_IN(where, owner, path)                                                                \
    .home = (where), .type = TYPE_OF(((owner *)NULL)->path),                                       \
    .layout.first = offsetof(owner, path) / sizeof(double)
#define ENSEMBLE(path) WORD_IN(IN_ENSEMBLE, ensemble, path)
#define NOTES(path) WORD_IN(IN_NOTES, checkpoint_notes, path)
#define MEMBER(path) WORD_IN(IN_MEMBER, member, path)

/* An item that is added here needs a default, since earlier checkpoints lack it. One that belongs
 * to a statistic is kept only by runs that gather that statistic. */
static const checkpoint_item FIXED_ITEMS[] = {
    {"wall_seconds", ENSEMBLE(wall_seconds), .absence = DEFAULTS, .fallback = 0},
    {"series/rows", ENSEMBLE(rows_taken)},
    {"series/bytes", NOTES(series.bytes)},
    {"series/checksum", NOTES(series.sum)},
    {"method_file/bytes", NOTES(method_file.bytes)},
    {"method_file/checksum", NOTES(method_file.sum)},
    {"model_file/bytes", NOTES(model_file.bytes), .absence = DEFAULTS, .fallback = 0},
    {"model_file/checksum", NOTES(model_file.sum), .absence = DEFAULTS, .fallback = 0},
    {"random", MEMBER(stream.words[0]), .layout.rank = 1, .layout.axes = {{RANDOM_WORDS, 1}}},
    {"unit", WORD_IN(IN_MODEL, model, unit), .absence = DEFAULTS, .fallback = 1},
    {"watch/unresolved", MEMBER(extremes.unresolved), .absence = DEFAULTS, .fallback = 0},
    {"watch/unresolved_at", MEMBER(extremes.unresolved_at), .absence = DEFAULTS, .fallback = 0},
    {"watch/size", MEMBER(extremes.size), .absence = DEFAULTS, .fallback = 0},
    {"watch/cancelled", MEMBER(extremes.cancelled), .absence = DEFAULTS, .fallback = 0},
    {"output/next_row", MEMBER(next_row)},
    {"output/next_snapshot", MEMBER(next_snapshot)},
    {"waiting/rows", MEMBER(waiting_rows), .absence = REQUIRED_SIZE},
    {"tangents/renewed_at", MEMBER(renewed_at)},
    {"tangents/renew_after", MEMBER(renew_after)},
    {"averaging/blocks", MEMBER(averaging.blocks), .absence = REQUIRED_SIZE},
    {"averaging/block_length", MEMBER(averaging.block_length)},
    {"averaging/pending_weight", MEMBER(averaging.pending_weight)},
    {"averaging/points", MEMBER(averaging.points)},
    {"statistics/" MAIN_STATISTIC "/has_begun", MEMBER(averaging.has_begun), .absence = BEGINS_LATE,
     .statistic = MAIN_STATISTIC},
    {"statistics/" MAIN_STATISTIC "/start_energy", MEMBER(averaging.start_values[0]),
     .absence = BEGINS_LATE, .statistic = MAIN_STATISTIC},
    {"statistics/" ERROR_STATISTIC "/largest", MEMBER(error_max), .absence = BEGINS_LATE,
     .statistic = ERROR_STATISTIC}};

/* Counts on when the table is full, for items_list to see. */
XP_PRINTF(3, 4) static void add(item_table *table, checkpoint_item item, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item.name, sizeof item.name, format, arguments);
    va_end(arguments);
    if (table->count++ < MAX_ITEMS)
        table->items[table->count - 1] = item;
}

static checkpoint_item reals_in(item_home home, array_layout layout, item_absence absence) {
    return (checkpoint_item){.home = home, .type = H5_REAL, .layout = layout, .absence = absence};
}

static void add_integrator(item_table *table, const member *m) {
    const xp_shape shape = member_shape(m);
    add(table,
        reals_in(IN_STATE, layout_repeat(shape.planes, shape.stride, layout_of_line(0, shape.size)),
                 REQUIRED),
        "state");
    expint_saved_part part;
    for (size_t i = 0; (part = expint_saved_part_at(m->integrator, i)).name; i++)
        add(table,
            reals_in(IN_INTEGRATOR,
                     part.count == 1 ? layout_of_word(part.first)
                                     : layout_of_line(part.first, part.count),
                     part.is_optional ? DEFAULTS : REQUIRED),
            "integrator/%s", part.name);
}

static void add_force(item_table *table, const model *m) {
    const pushed_doubles *d = &m->force->design.pushed;
    const xp_shape shape = model_shape(m);
    add(table,
        reals_in(IN_FORCE,
                 layout_repeat(d->planes, shape.stride,
                               layout_of_line(d->first_plane * shape.stride, shape.size)),
                 REQUIRED),
        "force/values");
    add(table, reals_in(IN_FORCE_TIME, layout_of_word(0), REQUIRED), "force/time");
}

/* The part of each waiting row that `cells` picks out. */
static checkpoint_item in_rows(const member *m, size_t rows, array_layout cells,
                               item_absence absence) {
    checkpoint_item item = reals_in(IN_ROWS, layout_repeat(rows, m->row_width, cells), absence);
    item.fallback = NAN;
    return item;
}

static void add_waiting_rows(item_table *table, const member *m, size_t rows) {
    const array_layout state = layout_of_line(m->values, m->spectrum_at - m->values),
                       spectrum = layout_of_line(m->spectrum_at, m->row_width - m->spectrum_at);
    for (size_t i = 0; i < m->values; i++)
        add(table, in_rows(m, rows, layout_of_word(i), DEFAULTS), "waiting/series/%s",
            member_value_name(m, i));
    if (m->spectrum_at > m->values)
        add(table, in_rows(m, rows, state, REQUIRED), "waiting/trajectory");
    if (m->config->has_row_per_step)
        add(table, in_rows(m, rows, layout_of_word(m->values), REQUIRED), "waiting/times");
    if (m->config->keeps_spectra)
        add(table, in_rows(m, rows, spectrum, DEFAULTS), "waiting/spectra");
}

static void add_statistics(item_table *table, const member *m) {
    const averaging *a = &m->averaging;
    for (const named_sum *sum = a->named; sum < a->named + a->named_count; sum++) {
        checkpoint_item item =
            sum->is_tally
                ? reals_in(IN_TALLIES, sum->layout, BEGINS_LATE)
                : reals_in(IN_SUMS, layout_repeat(a->blocks, a->pitch, sum->layout), BEGINS_LATE);
        item.statistic = sum->statistic;
        add(table, item, "statistics/%s/%s", sum->statistic, sum->name);
    }
    if (a->integrates && m->model->budget_count > 1) {
        checkpoint_item item = {MEMBER(averaging.start_values[1]), .absence = BEGINS_LATE,
                                .statistic = MAIN_STATISTIC};
        item.layout = layout_of_line(item.layout.first, m->model->budget_count - 1);
        add(table, item, "statistics/%s/start_values", item.statistic);
    }
    for (size_t i = 0; i < m->statistic_count; i++) {
        checkpoint_item item = {MEMBER(statistics[0].from), .absence = TELLS_START,
                                .statistic = m->statistics[i].name};
        item.layout.first += i * sizeof(statistic) / sizeof(double);
        add(table, item, "statistics/%s/from", item.statistic);
    }
}

expint_status items_list(item_table *table, size_t waiting_rows, expint_error *error) {
    const member *first = table->ensemble->members;
    table->count = 0;
    for (const checkpoint_item *item = FIXED_ITEMS; item < FIXED_ITEMS + XP_COUNT(FIXED_ITEMS);
         item++)
        if (!item->statistic || member_gathers(first, item->statistic))
            add(table, *item, "%s", item->name);
    add_integrator(table, first);
    if (force_is_random(first->model))
        add_force(table, first->model);
    add_waiting_rows(table, first, waiting_rows);
    add_statistics(table, first);
    return table->count <= MAX_ITEMS ? EXPINT_OK
                                     : XP_OUT_OF_MEMORY(error, "the table of a checkpoint's items");
}

expint_status items_save_integrators(item_table *table, expint_error *error) {
    const ensemble *e = table->ensemble;
    table->saved_count = expint_saved_count(e->members[0].integrator);
    if (!(table->saved = xp_allocate(e->count * table->saved_count)))
        return XP_OUT_OF_MEMORY(error, "a checkpoint");
    for (size_t i = 0; i < e->count; i++)
        expint_save(e->members[i].integrator, table->saved + i * table->saved_count);
    return EXPINT_OK;
}

item_place item_place_of(const item_table *table, const checkpoint_item *item, size_t copy) {
    member *m = &table->ensemble->members[copy];
    applied_force *force = m->model->force;
    /* A save must not ask to edit the state: that would void the slope which the step carries. */
    void *const blocks[] = {
        [IN_ENSEMBLE] = table->ensemble,
        [IN_NOTES] = table->notes,
        [IN_MEMBER] = m,
        [IN_MODEL] = m->model,
        [IN_INTEGRATOR] = table->saved + copy * table->saved_count,
        [IN_STATE] = table->is_restoring ? expint_edit_state(m->integrator)
                                         : (void *)expint_state(m->integrator),
        [IN_FORCE] = force ? force->values : NULL,
        [IN_FORCE_TIME] = force ? &force->time : NULL,
        [IN_ROWS] = m->rows,
        [IN_SUMS] = m->averaging.sums,
        [IN_TALLIES] = m->averaging.tallies,
        [IN_SCRATCH] = table->scratch ? table->scratch + copy * table->scratch_count : NULL};
    item_place place = {blocks[item->home], item->layout};
    if (item->home == IN_ROWS)
        place.layout.axes[0].count = m->waiting_rows;
    return place;
}

static bool is_statistic_stored(const item_table *table, const char *name) {
    for (const checkpoint_item *item = table->items; item < table->items + table->count; item++)
        if (item->is_stored && item->absence == BEGINS_LATE && strcmp(item->statistic, name) == 0)
            return true;
    return false;
}

static void fill_with_fallback(const item_table *table, const checkpoint_item *item) {
    const uint64_t whole = item->type == H5_BITS ? (uint64_t)item->fallback : 0;
    for (size_t copy = 0; copy < item_copies(table, item); copy++) {
        const item_place place = item_place_of(table, item, copy);
        layout_copy(place.block, place.layout,
                    item->type == H5_BITS ? (const void *)&whole : &item->fallback,
                    layout_of_word(0));
    }
}

/* A sum that began after the duration which it is divided by would be wrong without a sign. */
static bool is_required(const item_table *table, const checkpoint_item *item) {
    return item->absence == BEGINS_LATE
               ? is_statistic_stored(table, item->statistic)
               : item->absence == REQUIRED || item->absence == REQUIRED_SIZE;
}

expint_status items_settle(item_table *table, const char *path, expint_error *error) {
    for (const checkpoint_item *item = table->items; item < table->items + table->count; item++) {
        if (!item->is_stored && is_required(table, item))
            return XP_REFUSE(error, "the checkpoint %s lacks '%s'", path, item->name);
        if (!item->is_stored && item->absence != TELLS_START)
            fill_with_fallback(table, item);
    }
    for (size_t i = 0; i < table->ensemble->count; i++) {
        member *m = &table->ensemble->members[i];
        XP_TRY(expint_restore(m->integrator, table->saved + i * table->saved_count,
                              table->saved_count, error));
        for (statistic *s = m->statistics; s < m->statistics + m->statistic_count; s++)
            if (!is_statistic_stored(table, s->name))
                s->from = fmax(s->due, expint_time(m->integrator));
    }
    return EXPINT_OK;
}
