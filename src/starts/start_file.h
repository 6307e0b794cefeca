/* An initial state in any format, as slabs of the model's grid, or of its own if it is resized. */
#ifndef SRC_STARTS_START_FILE_H
#define SRC_STARTS_START_FILE_H

#include "src/starts/start_source.h"

typedef struct start_file start_file;

/* Sets *file even if it then fails. The file stays readable after it has been removed. */
expint_status start_file_open(const start_request *given, start_file **file, expint_error *error);
void start_file_close(start_file *file);

/* Of this, only the grid has a meaning. */
const model *start_file_model(const start_file *file);

/* The states that it holds: one, or one for each member of an ensemble. */
size_t start_file_members(const start_file *file);

/* For each direction, whether its values lie half a cell above the points of the grid. */
const bool *start_file_staggering(const start_file *file);

typedef struct {
    const double *fields;     /* laid out as in model_grid, until the next call */
    double imaginary_squares; /* of values that should have been real, and are left out */
} start_slab;

expint_status start_file_read(start_file *file, size_t state, size_t slab, start_slab *out,
                              expint_error *error);

#endif
