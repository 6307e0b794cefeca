/* A model's state on its grid, and its distance from an exact solution or another state. */
#ifndef MODELS_CORE_GRID_H
#define MODELS_CORE_GRID_H

#include "models/core/model.h"

/* With dx the volume of a cell: the largest error; sqrt(dx sum error^2); and dx sum |error| over
 * the first field alone. */
typedef struct {
    double largest, l2, l1;
} grid_error;

typedef struct {
    /* Adds one field's errors to `sums`, where l2 holds the sum of squares. */
    void (*compare)(size_t count, const double *left, const double *right, grid_error *sums);
} grid_kernels;

XP_DECLARE_VARIANTS(grid_kernels, grid_kernels);

static inline size_t grid_slab_doubles(const model_grid *grid) {
    return grid->field_count * expint_stride(grid->slab_size);
}

double grid_coordinate(const model *m, size_t i);
double grid_cell_volume(const model *m);

/* The fields of a state that is not spread, from slab 0 on. They last until the next call. */
const double *grid_slab(model *m, const double *y, size_t slab);

/* For a model that has one slab. */
void grid_set_fields(model *m, const double *fields, double *y);

/* For a model that has an exact solution. */
grid_error grid_exact_error(model *m, const grid_kernels *kernels, double t, const double *y);

/* Slab after slab, for a state that is not spread. */
void grid_exact_fields(model *m, double t, double *fields);

/* An `initial` that starts from the exact solution, for a model whose state is its fields. */
void grid_start_exact(model *m, random_stream *stream, double *y);

/* A table of x, y and the fields of a slab, thinned to what a picture can show. */
void grid_report_picture(const model *m, const double *fields, const char *file, const char *header,
                         report *r);

/* dx sum y^2 / 2 over the first field. */
double grid_energy(const model *m, const double *y);

#endif
