/* A model's fields in HDF5, indexed [z][y][x], with the XDMF that describes them, or as CSV.
 * All ranks that share the model make these calls together. */
#ifndef SRC_OUTPUTS_FIELD_FILE_H
#define SRC_OUTPUTS_FIELD_FILE_H

#include "src/formats/h5.h"
#include "src/formats/placement.h"

enum { FIELD_FILE_FORMAT = 1 };

/* Appends the axes of a grid, the slowest first. */
h5_extent field_file_extent(h5_extent outer, int dimensions, const size_t xyz[3]);

/* The dataset x, y or z, for that many evenly spaced points of the grid, `shift` cells higher. */
void field_file_put_coordinates(h5_file *file, const model_grid *grid, int direction, size_t points,
                                double shift);

/* The attributes `length`, of a periodic grid, and `members`, unless that is 0. */
void field_file_put_sizes(h5_file *file, const model_grid *grid, uint64_t members);

/* The part of a file that one rank writes. */
typedef struct {
    const model *model;
    const char *settings_text;
    double t;
    size_t members; /* of an axis before the grid's; 0 for none */
    size_t first_member, member_count, first_slab, slabs;
    const placement *placements; /* for each direction, or null */
    /* Null on failure. */
    const double *(*give)(void *context, size_t member, size_t slab, expint_error *error);
    void *context;
} field_part;

/* For a grid of any dimensions, and without XDMF. */
expint_status field_file_write(communicator ranks, const char *path, field_part part,
                               expint_error *error);

/* The snapshots at start + i interval, for i = 0..last. Without an interval, the final state. */
typedef struct {
    model *model;
    double start, interval;
    size_t last;
} state_list;

/* Writes y as the last of them, and the XDMF that lists them all. */
expint_status field_file_write_state(state_list list, const double *y, const char *settings_text,
                                     const char *folder, expint_error *error);

/* line_file.c: the fields of a 1-D model, as CSV. */
expint_status state_table_write(const model *m, const double *fields, bool is_staggered,
                                const char *folder, const char *name, expint_error *error);

/* The exact solution, to draw beside the computed one: a 1-D field at `end`, or a single unknown
 * from `start` until then. Others get no file. */
expint_status exact_table_write(model *m, double start, double end, const char *folder,
                                const char *name, expint_error *error);

#endif
