/* trajectory.h5 and spectra.h5: fields at every row of the series, as [row][member][z][y][x]. The
 * datasets have their full size from the start, and `t` is NaN for a row that is not yet whole.
 *
 * The values of a line wait with their row, and go out many rows at once. In two and three
 * dimensions each member writes its slabs straight to their places in the file, so that no state
 * waits in memory, and threads and ranks need not take turns. */
#ifndef SRC_OUTPUTS_TRAJECTORY_H
#define SRC_OUTPUTS_TRAJECTORY_H

#include "models/core/model.h"
#include "src/formats/h5.h"

typedef struct {
    size_t points[3]; /* each divides the model's */
    bool is_single;
} trajectory_format;

/* A field; on a line, a complex one is one dataset too. */
typedef struct {
    const char *name;
    h5_type type;
} trajectory_dataset;

/* One that is all zero stands for a file that the run does not keep. */
typedef struct {
    const model *model;
    file_path path;
    size_t rows, members;
    int dimensions;
    trajectory_format format;
    const char *coordinate_name; /* of a line */
    double (*coordinate)(const model *m, size_t point);
    trajectory_dataset datasets[MODEL_MAX_FIELDS];
    size_t dataset_count;
    uint64_t places[MODEL_MAX_FIELDS]; /* of their first bytes, for writing slabs */
    int descriptor;                    /* likewise */
    bool is_open;
    bool is_shared, is_on_first_rank; /* which writes the times, and the values of a line */
} trajectory_file;

trajectory_file trajectory_of_states(const model *m, trajectory_format format, size_t rows,
                                     size_t members, const char *folder);

/* E(k), on the line of the model's bands. */
trajectory_file trajectory_of_spectra(const model *m, size_t rows, size_t members,
                                      const char *folder);

/* Follows the message about a file that a run cannot go on with. */
#define TRAJECTORY_ADVICE "move it away to resume without its rows"

/* Gives the settings that a file was written with, for the caller to free. */
expint_status trajectory_read_settings(const char *path, char **text, expint_error *error);

/* Makes the file, or brings one of another length to this one and keeps its first `kept` rows. All
 * ranks call it together. */
expint_status trajectory_open(trajectory_file *tr, communicator world, const char *settings_text,
                              size_t kept, expint_error *error);

/* Waits until what this rank has written is on the disk. */
expint_status trajectory_make_durable(const trajectory_file *tr, expint_error *error);
void trajectory_close(trajectory_file *tr);

/* Puts the fields of a 1-D model in the order of its datasets, without gaps. */
void trajectory_pack(const model_grid *grid, const double *fields, double *packed);

/* For a 2-D or 3-D model. The ranks that share the state call it together. */
expint_status trajectory_put_slabs(const trajectory_file *tr, model *m, size_t row, size_t member,
                                   const double *y, expint_error *error);

/* On rank 0: gives rows their times, and a line its values too. Those of a member in a row are at
 * packed + (row * members + member) * pitch. */
expint_status trajectory_finish_rows(const trajectory_file *tr, size_t first, size_t count,
                                     const double *times, const double *packed, size_t pitch,
                                     expint_error *error);

/* Reads the first dataset at one row, for the first few members. Returns the row's time. */
double trajectory_read_row(const trajectory_file *tr, h5_file *file, size_t row, size_t members,
                           double *values);

/* trajectory_tables.c, from the first `rows` rows. For a field along x, adds space_time.csv: a
 * picture of member 0. */
expint_status trajectory_report_picture(const trajectory_file *tr, size_t rows, report *r,
                                        expint_error *error);

/* Adds spectra.csv: the mean over the members, at some of the rows. */
expint_status trajectory_report_spectra(const trajectory_file *tr, size_t rows, report *r,
                                        expint_error *error);

#endif
