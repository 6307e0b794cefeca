/* What a file of any format offers for an initial state, before it is fitted to the model. */
#ifndef SRC_STARTS_START_SOURCE_H
#define SRC_STARTS_START_SOURCE_H

#include "src/formats/array.h"
#include "src/formats/placement.h"

typedef struct {
    const model *model;
    const char *path;
    const char *axes;     /* initial.axes, or null */
    const char *datasets; /* initial.datasets, or null */
    size_t members;       /* of the run */
    warning_list *warnings;
    bool resizes; /* so that the file has a grid of its own */
} start_request;

typedef struct {
    number_array *arrays[MODEL_MAX_FIELDS]; /* one for each real or complex field, or one for all */
    size_t array_count;
    size_t first_field[MODEL_MAX_FIELDS]; /* of each array */
    char order[4];    /* of the grid's axes, the slowest first, if the file names them */
    size_t rows, row; /* of an axis of time, if there is one, and the row to take */
    int row_axis;     /* if the file names it; else negative */
    bool has_members; /* the file says that an axis counts them */
    number_array *times, *coordinates[3]; /* each may be null */
    placement placements[3];
} start_source;

static inline size_t start_source_fields(const model_grid *grid, const start_source *source,
                                         size_t array) {
    return (array + 1 < source->array_count ? source->first_field[array + 1] : grid->field_count) -
           source->first_field[array];
}

/* start_h5.c. The coordinates are worth checking only once the shapes are known to fit. */
expint_status start_h5_inspect(const start_request *request, h5_file *file, start_source *source);
expint_status start_h5_place(const start_request *request, h5_file *file, start_source *source);

#endif
