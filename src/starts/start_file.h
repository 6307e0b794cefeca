/* An initial state in any format, as slabs of the model's grid, or of its own if it is resized. */
#ifndef SRC_STARTS_START_FILE_H
#define SRC_STARTS_START_FILE_H

#include "src/formats/array.h"
#include "src/formats/placement.h"

typedef struct {
    const char *axes;     /* initial.axes, or null */
    const char *datasets; /* initial.datasets, or null */
    size_t members;       /* of the run */
    warning_list *warnings;
    bool resizes; /* so that the file has a grid of its own */
} start_request;

enum { NO_AXIS = -1 };

typedef struct {
    int row, member, field, grid[3]; /* axes of length 1 may have no role */
    size_t members;
} array_axes;

/* One real or complex field of the file, or all of them. */
typedef struct {
    number_array *numbers;
    size_t first_field, fields;
    array_axes axes;
    double *block;          /* the part that was last read */
    size_t depth;           /* the slabs in a block */
    h5_extent start, count; /* of that block; of rank -1 before the first */
} start_array;

typedef struct {
    start_request request;
    model model; /* the run's, with the file's grid; nothing else of it has a meaning */
    file_path path;
    h5_file h5;
    void *mapping;
    size_t mapped_bytes;
    start_array arrays[MODEL_MAX_FIELDS]; /* none for a table */
    size_t array_count;
    char order[4];    /* of the grid's axes, the slowest first, if the file names them */
    size_t rows, row; /* of an axis of time, if there is one, and the row to take */
    int row_axis;     /* if the file names it; else NO_AXIS */
    bool has_members; /* the file says that an axis counts them */
    number_array *times, *coordinates[3]; /* each may be null */
    placement placements[3];
    size_t members; /* the states that it holds: one, or one for each member of an ensemble */
    double *slab;   /* the one that was last read, laid out as in model_grid */
    double imaginary_squares; /* of its values that should have been real, and are left out */
} start_file;

/* Sets *file even if it then fails. The file stays readable after it has been removed. */
expint_status start_file_open(const model *m, const char *path, start_request request,
                              start_file **file, expint_error *error);
void start_file_close(start_file *file);

expint_status start_file_read(start_file *file, size_t state, size_t slab, expint_error *error);

/* The rest are the steps of start_file_open. */

/* The place for a further array, which takes over the fields from that one on. */
static inline number_array **start_add_array(start_file *file, size_t first_field) {
    start_array *added = &file->arrays[file->array_count++];
    added->first_field = first_field;
    added->fields = file->model.grid.field_count - first_field;
    if (added > file->arrays)
        added[-1].fields -= added->fields;
    return &added->numbers;
}

/* start_h5.c. The coordinates are worth checking only once the shapes are known to fit. */
expint_status start_h5_inspect(start_file *file, expint_error *error);
expint_status start_h5_place(start_file *file, expint_error *error);

/* axes.c. `order` names the grid's axes, the slowest first. */
expint_status axes_find(const start_file *file, start_array *array, const char *order,
                        expint_error *error);

/* The grid that the first array seems to have; false if it has too few axes. */
bool axes_guess_points(const start_file *file, const char *order, size_t points[3]);

#endif
