/* The one table of what a checkpoint holds, which both writing and reading walk. Each item is a
 * dataset of that name, whose first axis is the member, or has one entry for an item of the run. */
#ifndef SRC_RECORDING_ITEMS_H
#define SRC_RECORDING_ITEMS_H

#include "src/formats/h5.h"
#include "src/recording/checkpoint.h"

/* The memory that an item lies in. The first two belong to the run, the rest to each member. */
typedef enum {
    IN_ENSEMBLE,
    IN_NOTES,
    IN_MEMBER,
    IN_MODEL,
    IN_INTEGRATOR,
    IN_STATE,
    IN_FORCE, /* which is laid out as a state */
    IN_FORCE_TIME,
    IN_ROWS,
    IN_SUMS,
    IN_TALLIES,
    IN_SCRATCH
} item_home;

/* What becomes of an item that a checkpoint lacks. */
typedef enum {
    REQUIRED,      /* the checkpoint is refused */
    REQUIRED_SIZE, /* likewise; the shapes of other items depend on it */
    DEFAULTS,      /* to the item's fallback */
    BEGINS_LATE,   /* it is zero if all of its statistic is missing, and otherwise required */
    TELLS_START    /* when its statistic was due, or the checkpoint's time if that is missing too */
} item_absence;

typedef struct {
    char name[96];
    item_home home;
    h5_type type;
    array_layout layout; /* of one member's part, on this rank */
    item_absence absence;
    bool is_stored; /* set by reading */
    double fallback;
    const char *statistic; /* that it belongs to, or null */
} checkpoint_item;

enum { MAX_ITEMS = 160 };

typedef struct {
    ensemble *ensemble;
    checkpoint_notes *notes;
    bool is_restoring;
    uint64_t format; /* of the checkpoint that is restored */
    double *saved;   /* what expint_save gives, member after member */
    size_t saved_count;
    double *scratch; /* for a migration, likewise */
    size_t scratch_count;
    checkpoint_item items[MAX_ITEMS];
    size_t count;
} item_table;

/* Takes in what the integrators save. The caller releases table->saved. */
expint_status items_save_integrators(item_table *table, expint_error *error);

/* Lists the items anew, with room for that many waiting rows of each member. */
expint_status items_list(item_table *table, size_t waiting_rows, expint_error *error);

static inline bool item_is_of_run(const checkpoint_item *item) {
    return item->home == IN_ENSEMBLE || item->home == IN_NOTES;
}

/* How many copies of an item this rank holds: one for each of its members, or the run's one. */
static inline size_t item_copies(const item_table *table, const checkpoint_item *item) {
    return item_is_of_run(item) ? 1 : table->ensemble->count;
}

/* Where one copy lies. A member may have fewer waiting rows than the item has room for. */
typedef struct {
    void *block;
    array_layout layout;
} item_place;

item_place item_place_of(const item_table *table, const checkpoint_item *item, size_t copy);

/* After reading: gives each item that was not stored its default, and restores the integrators. */
expint_status items_settle(item_table *table, const char *path, expint_error *error);

/* item_transfer.c. Failures stay in the file's status. The first rank defines the dataset, and each
 * writes the part that it answers for. Reading gives false if the file has no such item. */
void item_write(h5_file *file, const item_table *table, const checkpoint_item *item);
bool item_read(h5_file *file, const item_table *table, const checkpoint_item *item);

/* Likewise from format 1, and for a model that formats 1 and 2 knew as written in C. */
bool format1_read(h5_file *file, const item_table *table, const checkpoint_item *item);
bool built_in_model_read(h5_file *file, item_table *table, const checkpoint_item *item);

static inline bool item_read_as_stored(h5_file *file, const item_table *table,
                                       const checkpoint_item *item) {
    return (table->format == 1 ? format1_read : item_read)(file, table, item);
}

#endif
