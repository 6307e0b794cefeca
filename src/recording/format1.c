/* Format 1 held structs as they lay in memory. The numbers and names in this file describe stored
 * files. They must not follow the program's own layouts when those change.
 *
 * Each member has a row in these datasets: `integrator`, `random`, `counters`; `averages`, with 8
 * scalars, the blocks of sums and then the tallies; and `waiting_rows`, with the columns of the
 * series and then the trajectory. `state` is as in format 2. The rest are attributes. */
#include "src/recording/items.h"

#include <string.h>

typedef enum { WITHOUT_SUMS, SHELL_SUMS, SPECTRAL_SUMS } sum_family;

/* The columns are those between dissipation and step. Shells without helicity have none. */
static const struct {
    const char *models;
    sum_family family;
    const char *columns[2];
} MODELS[] = {{" goy sabra ", SHELL_SUMS, {"helicity"}},
              {" ks burgers kdv cgl ns2d ns3d ", SPECTRAL_SUMS, {"enstrophy"}},
              {" inverse scalar ", WITHOUT_SUMS, {"y"}},
              {" compact-advection square-wave ", WITHOUT_SUMS, {"mass", "total_variation"}},
              {" sod ", WITHOUT_SUMS, {"mass", "momentum"}},
              {NULL, WITHOUT_SUMS, {NULL}}};

typedef struct {
    const char *name, *dataset;
    array_layout layout; /* within a member's row; the rank and counts are the item's own */
} stored_place;

static const stored_place ATTRIBUTES[] = {{"wall_seconds", "wall_seconds", {.first = 0}},
                                          {"series/rows", "rows", {.first = 0}},
                                          {"series/bytes", "series", {.first = 0}},
                                          {"series/checksum", "series", {.first = 1}},
                                          {"method_file/bytes", "method_file", {.first = 0}},
                                          {"method_file/checksum", "method_file", {.first = 1}}};

static const stored_place FIXED_PLACES[] = {
    {"random", "random", {.first = 0, .axes[0].pitch = 1}},
    {"integrator/time", "integrator", {.first = 1}},
    {"integrator/time_carry", "integrator", {.first = 2}},
    {"integrator/next_step", "integrator", {.first = 3}},
    {"integrator/rung", "integrator", {.first = 4}},
    {"integrator/log_error", "integrator", {.first = 5}},
    {"integrator/earlier_log_error", "integrator", {.first = 6}},
    {"integrator/has_log_error", "integrator", {.first = 7}},
    {"integrator/has_slope", "integrator", {.first = 8}},
    {"integrator/steps", "integrator", {.first = 9}},
    {"integrator/rejected", "integrator", {.first = 10}},
    {"integrator/over_tolerance", "integrator", {.first = 11}},
    {"integrator/source_evaluations", "integrator", {.first = 12}},
    {"integrator/jacobians", "integrator", {.first = 13}},
    {"integrator/factorisations", "integrator", {.first = 14}},
    {"integrator/last_step", "integrator", {.first = 15}},
    {"integrator/last_error", "integrator", {.first = 16}},
    {"integrator/has_jacobian_point", "integrator", {.first = 17}},
    {"integrator/jacobian_is_counted", "integrator", {.first = 18}},
    {"integrator/jacobian_time", "integrator", {.first = 19}},
    {"integrator/jacobian_point", "integrator", {.first = 25, .axes[0].pitch = 1}},
    {"output/next_row", "counters", {.first = 0}},
    {"waiting/rows", "counters", {.first = 1}},
    {"output/next_snapshot", "counters", {.first = 2}},
    {"tangents/renewed_at", "counters", {.first = 4}},
    {"tangents/renew_after", "counters", {.first = 5}},
    {"averaging/block_length", "averages", {.first = 0}},
    {"averaging/pending_weight", "averages", {.first = 1}},
    {"averaging/points", "averages", {.first = 2}}};

enum { SCALARS = 8, SHELL_BINS_STORED = 512, SPECTRAL_SUMS_PER_BIN = 5 };

/* The sizes that the places of a run's sums and columns depend on. */
typedef struct {
    sum_family family;
    size_t stride, order, model_sums, pitch, blocks, tallies;
    const char *columns[8];
    size_t column_count, row_width;
    bool has_errors;
} stored_sizes;

static size_t padded(size_t count) {
    return (count + 7) / 8 * 8;
}

/* The length of the first axis of one of the model's sums, gathered or not; 0 if it has none. */
static size_t length_of(const model *m, const char *statistic_name, const char *name) {
    for (const named_sum *sum = m->named_sums; sum < m->named_sums + m->named_sum_count; sum++)
        if (strcmp(sum->statistic, statistic_name) == 0 && strcmp(sum->name, name) == 0)
            return sum->layout.axes[0].count;
    return 0;
}

static void size_sums(stored_sizes *sizes, const ensemble *e) {
    const model *m = ensemble_model(e);
    if (sizes->family == SHELL_SUMS) {
        sizes->stride = padded(m->global_size);
        sizes->order = length_of(m, "structure_functions", "moments") / 2;
        sizes->model_sums = 8 + (2 + 2 * sizes->order) * sizes->stride;
        sizes->tallies =
            length_of(m, "pdf", "time_in_bin") > 0 ? SHELL_BINS_STORED * sizes->stride : 0;
    } else if (sizes->family == SPECTRAL_SUMS) {
        sizes->model_sums = 1 + SPECTRAL_SUMS_PER_BIN * m->bands;
    }
    sizes->pitch = padded(sizes->model_sums + 2 + e->config.exponents);
    sizes->blocks = 32;
    while (sizes->blocks > 2 && sizes->blocks * sizes->pitch > 1 << 22)
        sizes->blocks /= 2;
}

static void name_columns(stored_sizes *sizes, const char *const own[2], size_t stored) {
    const char *const all[] = {"energy",   "dissipation", stored > 3 ? own[0] : NULL,
                               own[1],     "step",        "error",
                               "error_l2", "error_l1"};
    for (size_t i = 0; i < XP_COUNT(all) && sizes->column_count < stored; i++)
        if (all[i])
            sizes->columns[sizes->column_count++] = all[i];
    sizes->has_errors =
        sizes->column_count > 0 && strcmp(sizes->columns[sizes->column_count - 1], "error_l1") == 0;
}

static stored_sizes sizes_of(h5_file *file, const ensemble *e) {
    char spaced[64];
    snprintf(spaced, sizeof spaced, " %s ", e->config.kind->name);
    size_t kind = 0;
    while (MODELS[kind].models && !strstr(MODELS[kind].models, spaced))
        kind++;
    const size_t trajectory = e->members[0].spectrum_at - e->members[0].values;
    stored_sizes sizes = {.family = MODELS[kind].family,
                          .row_width = h5_shape(file, "waiting_rows").at[2]};
    size_sums(&sizes, e);
    name_columns(&sizes, MODELS[kind].columns, sizes.row_width - trajectory);
    if (file->status == EXPINT_OK &&
        (sizes.column_count + trajectory != sizes.row_width ||
         !h5_same_extent(
             h5_shape(file, "averages"),
             H5_EXTENT(e->config.members, SCALARS + sizes.blocks * sizes.pitch + sizes.tallies))))
        file->status =
            XP_REFUSE(file->error, "the checkpoint %s does not fit its own settings", file->name);
    return sizes;
}

static stored_place find(const stored_place *places, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(places[i].name, name) == 0)
            return places[i];
    return (stored_place){.dataset = NULL};
}

static array_layout pitched(size_t first, size_t outer, size_t middle, size_t inner) {
    return (array_layout){.first = first, .axes = {{0, outer}, {0, middle}, {0, inner}}};
}

/* A sum at `first` in each block, with up to two further axes of these pitches. */
static stored_place in_blocks(const stored_sizes *sizes, const char *name, size_t first,
                              size_t pitch, size_t inner_pitch) {
    return (stored_place){name, "averages",
                          pitched(SCALARS + first, sizes->pitch, pitch, inner_pitch)};
}

static stored_place place_of_statistic(const stored_sizes *s, const char *name) {
    const size_t own = s->model_sums, moments = 8 + 2 * s->stride;
    const stored_place shared[] = {{"statistics/averages/has_begun", "averages", {.first = 3}},
                                   {"statistics/averages/start_energy", "averages", {.first = 4}},
                                   in_blocks(s, "statistics/averages/duration", 0, 0, 0),
                                   in_blocks(s, "statistics/averages/noise_work", own, 0, 0),
                                   in_blocks(s, "statistics/lyapunov/duration", own + 1, 0, 0),
                                   in_blocks(s, "statistics/lyapunov/growth", own + 2, 1, 0)};
    const stored_place shell[] = {
        in_blocks(s, "statistics/structure_functions/duration", 1, 0, 0),
        in_blocks(s, "statistics/averages/force_work", 2, 0, 0),
        in_blocks(s, "statistics/averages/squares", 8, 1, 0),
        in_blocks(s, "statistics/averages/triads", 8 + s->stride, 1, 0),
        in_blocks(s, "statistics/structure_functions/velocity", moments, s->stride, 1),
        in_blocks(s, "statistics/structure_functions/flux", moments + s->order * s->stride,
                  s->stride, 1),
        {"statistics/pdf/time_in_bin", "averages",
         pitched(SCALARS + s->blocks * s->pitch, s->stride, 1, 0)}};
    const stored_place spectral[] = {
        in_blocks(s, "statistics/averages/energy", 1, SPECTRAL_SUMS_PER_BIN, 0),
        in_blocks(s, "statistics/averages/enstrophy", 2, SPECTRAL_SUMS_PER_BIN, 0),
        in_blocks(s, "statistics/averages/dissipation", 3, SPECTRAL_SUMS_PER_BIN, 0),
        in_blocks(s, "statistics/averages/transfer", 4, SPECTRAL_SUMS_PER_BIN, 0),
        in_blocks(s, "statistics/averages/enstrophy_transfer", 5, SPECTRAL_SUMS_PER_BIN, 0)};
    if (strcmp(name, "statistics/error_max/largest") == 0)
        return (stored_place){name, s->has_errors ? "counters" : NULL, {.first = 3}};
    const stored_place found = find(shared, s->family == WITHOUT_SUMS ? 0 : XP_COUNT(shared), name);
    if (found.dataset || s->family == WITHOUT_SUMS)
        return found;
    return s->family == SHELL_SUMS ? find(shell, XP_COUNT(shell), name)
                                   : find(spectral, XP_COUNT(spectral), name);
}

static stored_place place_of_column(const stored_sizes *sizes, const char *name) {
    const char *const prefix = "waiting/series/";
    const bool is_series = strncmp(name, prefix, strlen(prefix)) == 0;
    size_t column = 0;
    while (column < sizes->column_count &&
           !(is_series && strcmp(sizes->columns[column], name + strlen(prefix)) == 0))
        column++;
    const bool is_held = column < sizes->column_count || strcmp(name, "waiting/trajectory") == 0;
    return (stored_place){name, is_held ? "waiting_rows" : NULL,
                          pitched(column, sizes->row_width, 1, 0)};
}

/* Reads the stretch of a member's row that holds the item. HDF5 turns doubles into counts. */
static void read_member(h5_file *file, const item_table *table, const checkpoint_item *item,
                        size_t copy, stored_place stored, size_t row_width) {
    const item_place place = item_place_of(table, item, copy);
    const size_t index = table->ensemble->members[copy].index, rows = place.layout.axes[0].count;
    if (layout_entries(place.layout) == 0)
        return;
    array_layout from = stored.layout;
    from.rank = place.layout.rank;
    size_t span = 1;
    for (int d = 0; d < from.rank; d++)
        span += (place.layout.axes[d].count - 1) * from.axes[d].pitch;
    double *words = xp_allocate(item->home == IN_ROWS ? rows * row_width : span);
    if (!words) {
        file->status = XP_OUT_OF_MEMORY(file->error, "a checkpoint");
        return;
    }
    if (item->home == IN_ROWS) {
        h5_read(file, stored.dataset, item->type, H5_EXTENT(index), H5_EXTENT(1, rows, row_width),
                words);
    } else {
        h5_read(file, stored.dataset, item->type, H5_EXTENT(index, from.first), H5_EXTENT(1, span),
                words);
        from.first = 0;
    }
    layout_copy(place.block, place.layout, words, from);
    xp_release(words);
}

/* The items of the run. A file's bytes and checksum were the two words of one attribute. */
static bool read_attribute(h5_file *file, const item_table *table, const checkpoint_item *item) {
    const stored_place stored = find(ATTRIBUTES, XP_COUNT(ATTRIBUTES), item->name);
    if (!stored.dataset)
        return false;
    const item_place place = item_place_of(table, item, 0);
    uint64_t words[2] = {0, 0};
    h5_get_values(file, stored.dataset, item->type, item->home == IN_NOTES ? 2 : 1, words);
    layout_copy(place.block, place.layout, words, stored.layout);
    return true;
}

bool format1_read(h5_file *file, const item_table *table, const checkpoint_item *item) {
    const ensemble *e = table->ensemble;
    if (item_is_of_run(item))
        return read_attribute(file, table, item);
    if (strcmp(item->name, "state") == 0)
        return item_read(file, table, item);
    const stored_sizes sizes = sizes_of(file, e);
    if (strcmp(item->name, "averaging/blocks") == 0) {
        for (size_t i = 0; i < e->count; i++)
            e->members[i].averaging.blocks = sizes.blocks;
        return true;
    }
    stored_place stored = find(FIXED_PLACES, XP_COUNT(FIXED_PLACES), item->name);
    if (!stored.dataset)
        stored = item->home == IN_ROWS ? place_of_column(&sizes, item->name)
                                       : place_of_statistic(&sizes, item->name);
    for (size_t i = 0; stored.dataset && i < e->count && file->status == EXPINT_OK; i++)
        read_member(file, table, item, i, stored, sizes.row_width);
    return stored.dataset != NULL;
}
