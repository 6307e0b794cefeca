/* trajectory.h5 of a 2-D or 3-D run: each field as [row][member][z][y][x]. HDF5 only lays the file
 * out. Each member then writes its slabs straight to their places, so no state waits in memory, and
 * threads and ranks need not take turns. */
#ifndef SRC_OUTPUTS_DATA_SET_H
#define SRC_OUTPUTS_DATA_SET_H

#include "models/core/model.h"
#include "src/formats/output.h"

typedef struct {
    size_t points[3]; /* each divides the model's */
    bool is_single;
} trajectory_format;

typedef struct {
    trajectory_format format;
    size_t rows, members;
    file_path path;
    uint64_t places[MODEL_MAX_FIELDS];
    int descriptor;
    bool is_open;
} data_set;

/* For one rank: makes the file, or brings one of another length to this one. Fills in the places.
 */
expint_status data_set_prepare(data_set *set, const model *m, const char *settings_text,
                               bool keeps_rows, expint_error *error);

/* For every rank, once it has the places. */
expint_status data_set_open(data_set *set, expint_error *error);
void data_set_close(data_set *set);

/* The ranks that share the state call it together. */
expint_status data_set_put(const data_set *set, model *m, size_t row, size_t member,
                           const double *y, expint_error *error);

/* Marks rows as whole. */
expint_status data_set_put_times(const data_set *set, size_t first, size_t count,
                                 const double *times, expint_error *error);

expint_status data_set_make_durable(const data_set *set, expint_error *error);

#endif
