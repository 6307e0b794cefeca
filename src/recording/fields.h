/* The one table of what a checkpoint holds, which both writing and reading walk. Each field is a
 * dataset of that name, whose first axis is the member, or has one entry for a field of the run. */
#ifndef SRC_RECORDING_FIELDS_H
#define SRC_RECORDING_FIELDS_H

#include "src/formats/h5.h"
#include "src/recording/checkpoint.h"

/* The memory that a field lies in. The first two belong to the run, the rest to each member. */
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
    IN_TALLIES
} field_home;

/* What becomes of a field that a checkpoint lacks. */
typedef enum {
    REQUIRED,      /* the checkpoint is refused */
    REQUIRED_SIZE, /* likewise; the shapes of other fields depend on it */
    DEFAULTS,      /* to the field's fallback */
    BEGINS_LATE,   /* it is zero if all of its statistic is missing, and otherwise required */
    TELLS_START    /* when its statistic was due, or the checkpoint's time if that is missing too */
} field_absence;

typedef struct {
    char name[96];
    field_home home;
    h5_type type;
    array_layout layout; /* of one member's part, on this rank */
    field_absence absence;
    bool is_stored; /* set by reading */
    double fallback;
    const char *statistic; /* that it belongs to, or null */
} field;

enum { MAX_FIELDS = 160 };

typedef struct {
    ensemble *ensemble;
    checkpoint_notes *notes;
    bool is_restoring;
    double *saved; /* what expint_save gives, member after member */
    size_t saved_count;
    field fields[MAX_FIELDS];
    size_t count;
} field_table;

/* Takes in what the integrators save. Free it whether or not this fails. */
expint_status fields_create(ensemble *e, checkpoint_notes *notes, bool is_restoring,
                            field_table **table, expint_error *error);
void fields_free(field_table *table);

/* Lists the fields anew, with room for that many waiting rows of each member. */
expint_status fields_list(field_table *table, size_t waiting_rows, expint_error *error);

static inline bool field_is_of_run(const field *f) {
    return f->home <= IN_NOTES;
}

/* How many copies of a field this rank holds: one for each of its members, or the run's one. */
static inline size_t field_copies(const field_table *table, const field *f) {
    return field_is_of_run(f) ? 1 : table->ensemble->count;
}

/* Where one copy lies. A member may have fewer waiting rows than the field has room for. */
typedef struct {
    void *block;
    array_layout layout;
} field_place;

field_place field_place_of(const field_table *table, const field *f, size_t copy);

/* After reading: gives each field that was not stored its default, and restores the integrators. */
expint_status fields_settle(field_table *table, const char *path, expint_error *error);

#endif
