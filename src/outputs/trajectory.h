/* trajectory.h5: the state of a 1-D model at every row of the series. Its datasets have their full
 * size from the start, and `t` is NaN for a row that has not been reached. */
#ifndef SRC_OUTPUTS_TRAJECTORY_H
#define SRC_OUTPUTS_TRAJECTORY_H

#include "models/core/model.h"
#include "src/formats/h5.h"

typedef struct {
    const model *model;
    size_t members, rows;
    const char *path, *settings_text;
} trajectory;

/* Follows the message about a file that a run cannot go on with. */
#define TRAJECTORY_ADVICE "move it away to resume without its rows"

/* The doubles of one state, in the order that trajectory_pack gives them. */
size_t trajectory_width(const model *m);
void trajectory_pack(const model *m, const double *fields, double *packed);

/* Begins any trajectory: its attributes, and a time for each row. */
void trajectory_define_times(h5_file *file, size_t rows, const char *settings_text);

/* Opens the file, and gives the settings that it was written with, for the caller to free. */
expint_status trajectory_read_settings(const char *path, char **text, expint_error *error);

/* Makes the file, or brings one of another length to this one, keeping its first `kept` rows. */
expint_status trajectory_prepare(const trajectory *tr, size_t kept, expint_error *error);

/* The state of a member in a row is at states + (row * members + member) * pitch. */
expint_status trajectory_append(const trajectory *tr, size_t first, size_t count,
                                const double *times, const double *states, size_t pitch,
                                expint_error *error);

/* For a field along x, adds space_time.csv: a picture of the first `rows` rows. */
expint_status trajectory_report(const trajectory *tr, size_t rows, report *r, expint_error *error);

#endif
