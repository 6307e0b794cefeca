/* The eight models that were written in C kept other sums, and cgl other modes. The names and
 * formulas in this file describe stored files. They must not follow the program's own. */
#include "src/recording/items.h"

#include "models/space/text_model.h"

#include <stdlib.h>
#include <string.h>

/* Leaves the stored array, packed, in the table's scratch. False if it is not there. */
static bool read_earlier(h5_file *file, item_table *table, const char *name, array_layout layout) {
    checkpoint_item earlier = {
        .home = IN_SCRATCH, .type = H5_REAL, .layout = layout_packed(layout)};
    snprintf(earlier.name, sizeof earlier.name, "%s", name);
    table->scratch_count = layout_entries(layout);
    xp_release(table->scratch);
    table->scratch = xp_allocate(table->ensemble->count * table->scratch_count);
    if (!table->scratch)
        file->status = XP_OUT_OF_MEMORY(file->error, "a checkpoint");
    return table->scratch && item_read_as_stored(file, table, &earlier);
}

/* What a stored value in band `from` adds to a sum in band `to`, as a factor. It is asked for to =
 * from..from + 2. */
typedef double (*conversion)(const model *m, size_t from, size_t to);

typedef struct {
    const char *stored, *quantity;
    balance_term term;
    conversion factor;
} sum_rule;

static double unchanged(const model *m, size_t from, size_t to) {
    (void)m;
    return from == to;
}

static double half(const model *m, size_t from, size_t to) {
    return unchanged(m, from, to) / 2;
}

static double damping(const model *m, size_t from, size_t to) {
    return -m->problem.diagonal[from] * unchanged(m, from, to);
}

static double c_of(const model *m) {
    return strtod(settings_in_use(text_of(m)->settings, "model.delta"), NULL) - 1;
}

/* With the triads G_n, the flux out of shell n was c G_{n-1} - G_n. So the transfer into it is
 * G_n - (1 + c) G_{n-1} + c G_{n-2}. */
static double energy_transfer(const model *m, size_t from, size_t to) {
    return (double[]){1, -1 - c_of(m), c_of(m)}[to - from];
}

static double helicity_transfer(const model *m, size_t from, size_t to) {
    return 2 * pow(c_of(m), -(double)to) * energy_transfer(m, from, to);
}

static double enstrophy_transfer(const model *m, size_t from, size_t to) {
    return pow(m->ops->wavenumber(m, to), 2) * energy_transfer(m, from, to);
}

/* The work of a constant force was kept only as a total, which goes to shell 0. */
static const sum_rule SHELL_RULES[] = {{"squares", "energy", AMOUNT, half},
                                       {"squares", "energy", DISSIPATION, damping},
                                       {"triads", "energy", TRANSFER, energy_transfer},
                                       {"triads", "helicity", TRANSFER, helicity_transfer},
                                       {"triads", "enstrophy", TRANSFER, enstrophy_transfer},
                                       {"force_work", "energy", WORK, unchanged},
                                       {NULL, NULL, AMOUNT, NULL}};

static const sum_rule BOX_RULES[] = {{"energy", "energy", AMOUNT, unchanged},
                                     {"dissipation", "energy", DISSIPATION, unchanged},
                                     {"transfer", "energy", TRANSFER, unchanged},
                                     {"enstrophy", "enstrophy", AMOUNT, unchanged},
                                     {"enstrophy_transfer", "enstrophy", TRANSFER, unchanged},
                                     {NULL, NULL, AMOUNT, NULL}};

/* From the scratch, where each block has that many stored bands. */
static void convert_sums(const item_table *table, const sum_rule *rule, size_t item, size_t bands) {
    const model *m = ensemble_model(table->ensemble);
    const balance_set *set = &text_of(m)->balances;
    const double *stored = table->scratch;
    for (size_t copy = 0; copy < table->ensemble->count; copy++) {
        const averaging *a = &table->ensemble->members[copy].averaging;
        for (size_t block = 0; block < a->blocks; block++, stored += bands) {
            double *sums = a->sums + block * a->pitch + balance_offset(set, item, rule->term);
            for (size_t from = 0; from < bands; from++)
                for (size_t to = from; to < xp_least(from + 3, set->bins); to++)
                    sums[to] += stored[from] == 0 ? 0 : rule->factor(m, from, to) * stored[from];
        }
    }
}

static bool read_balances(h5_file *file, item_table *table) {
    const member *first = table->ensemble->members;
    const balance_set *set = &text_of(first->model)->balances;
    for (const sum_rule *rule = first->model->grid.is_periodic ? BOX_RULES : SHELL_RULES;
         rule->stored; rule++) {
        char name[sizeof table->items[0].name];
        snprintf(name, sizeof name, "statistics/averages/%s", rule->stored);
        const array_layout block =
            rule->term == WORK ? layout_of_word(0) : layout_of_line(0, set->bins);
        if (!read_earlier(file, table, name, layout_repeat(first->averaging.blocks, 0, block)))
            return false;
        for (size_t item = 0; item < set->count; item++)
            if (strcmp(set->items[item].name, rule->quantity) == 0 &&
                set->items[item].columns[rule->term] != NO_COLUMN)
                convert_sums(table, rule, item, layout_entries(block));
    }
    return true;
}

/* The moments of |u| and of the flux were two arrays. */
static bool read_moments(h5_file *file, item_table *table, const checkpoint_item *item) {
    checkpoint_item part = *item;
    layout_axis *orders = &part.layout.axes[1];
    orders->count /= 2;
    snprintf(part.name, sizeof part.name, "statistics/structure_functions/velocity");
    const bool has_velocity = item_read_as_stored(file, table, &part);
    snprintf(part.name, sizeof part.name, "statistics/structure_functions/flux");
    part.layout.first += orders->count * orders->pitch;
    return item_read_as_stored(file, table, &part) && has_velocity;
}

/* A complex line had its modes m = 0..cut and -cut..-1. The latter are now its conjugate's. */
static bool read_complex_line(h5_file *file, item_table *table, const checkpoint_item *item) {
    const xp_shape shape = model_shape(ensemble_model(table->ensemble));
    const size_t modes = 2 * shape.size - 1;
    if (!read_earlier(file, table, item->name, layout_repeat(2, 0, layout_of_line(0, modes))))
        return false;
    for (size_t copy = 0; copy < table->ensemble->count; copy++) {
        double *y = item_place_of(table, item, copy).block;
        const double *re = table->scratch + copy * 2 * modes, *im = re + modes;
        for (size_t m = 0; m < shape.size; m++) {
            y[m] = re[m];
            y[shape.stride + m] = im[m];
            y[2 * shape.stride + m] = m > 0 ? re[modes - m] : 0;
            y[3 * shape.stride + m] = m > 0 ? -im[modes - m] : 0;
        }
    }
    return true;
}

bool built_in_model_read(h5_file *file, item_table *table, const checkpoint_item *item) {
    const model_grid *grid = &ensemble_model(table->ensemble)->grid;
    if (strcmp(item->name, "statistics/averages/balances") == 0)
        return read_balances(file, table);
    if (strcmp(item->name, "statistics/structure_functions/moments") == 0)
        return read_moments(file, table, item);
    if (grid->is_periodic && grid->is_complex && (item->home == IN_STATE || item->home == IN_FORCE))
        return read_complex_line(file, table, item);
    return item_read_as_stored(file, table, item);
}
