/* Transforms of real fields in two and three dimensions, in three sweeps:
 *
 *   1. transform_from_modes:  along the slow axis, into the mixed array (and between ranks);
 *   2. transform_products:    along the other axes to the grid, products, and back again;
 *   3. transform_to_modes:    (between ranks, and) along the slow axis.
 *
 * Lines that hold no kept mode are never transformed. The grid exists only a few rows at a time, in
 * the cache, and two real rows share one complex transform. */
#ifndef MODELS_FOURIER_TRANSFORM_H
#define MODELS_FOURIER_TRANSFORM_H

#include "models/fourier/modes.h"

typedef struct transform transform;

/* Fills or reads the interleaved complex values of the modes first..first + count - 1 of each
 * field, at fields + field * pitch. It is called from several threads at once. */
typedef void (*mode_visitor)(const void *context, size_t first, size_t count, double *fields,
                             size_t pitch);

/* Turns the fields' values on one block of the grid into the products', in place. Each has `count`
 * of them, a multiple of 8, of which some belong to no point. It is called from several threads. */
typedef void (*point_visitor)(const void *context, size_t block, size_t count, double *fields);

typedef struct {
    size_t fields, products;
    point_visitor multiply; /* null leaves the fields as they are */
    const void *context;
} point_work;

double transform_bytes(const spectral_grid *grid, size_t most_fields);

/* Sets *made even if it then fails. */
expint_status transform_create(const spectral_grid *grid, size_t most_fields, transform **made,
                               expint_error *error);
void transform_free(transform *t);

void transform_from_modes(transform *t, size_t fields, mode_visitor fill, const void *context);
void transform_products(transform *t, point_work work);
void transform_to_modes(transform *t, size_t fields, mode_visitor take, const void *context);

/* Half of the second sweep, for one slab of this rank, laid out as in model_grid. */
void transform_read_slab(transform *t, point_work work, size_t slab, double *values);
void transform_write_slab(transform *t, size_t fields, size_t slab, const double *values);

/* The blocks of this rank, and the count of each. */
size_t transform_blocks(const transform *t);
size_t transform_block_size(const transform *t);

/* Fills x, y and z, a pitch apart, for that part of a block. */
void transform_locate(const transform *t, size_t block, size_t first, size_t count, double *places,
                      size_t pitch);

#endif
