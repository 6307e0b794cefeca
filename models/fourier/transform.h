/* Transforms of real fields in two and three dimensions, in three passes:
 *
 *   1. transform_from_modes:  along the slow axis, into the mixed array (and between ranks);
 *   2. along the other axes to the grid, products, and back again;
 *   3. transform_to_modes:    (between ranks, and) along the slow axis.
 *
 * Lines that hold no kept mode are never transformed. The grid exists only a few rows at a time, in
 * the cache, and two real rows share one complex transform. Visitors always see doubles, and are
 * called from several threads at once. */
#ifndef MODELS_FOURIER_TRANSFORM_H
#define MODELS_FOURIER_TRANSFORM_H

#include "models/fourier/modes.h"

enum { MOST_TRANSFORMS = 96, BLOCK_POINTS = 256 };

typedef struct transform transform;

/* Some modes of each field, as a real and then an imaginary plane. `first` is a multiple of 8, and
 * the planes have room, or zeros, up to the next one after `count`. In a sphere, the first few of
 * the `count` may belong to the batch before; those are to be skipped. */
typedef struct {
    size_t first, skipped, count;
    double *planes;
    size_t pitch;
} mode_batch;

/* Fills the planes; or, for one that it has in memory, points sources[plane] at its first mode. */
typedef void (*mode_giver)(const void *context, mode_batch batch, const double **sources);
typedef void (*mode_taker)(const void *context, mode_batch batch);

/* Turns the fields' values on one block of the grid into the products', in place. Each has
 * BLOCK_POINTS of them, of which some may belong to no point. */
typedef void (*point_visitor)(const void *context, size_t block, double *fields);

typedef struct {
    size_t fields, products;
    point_visitor multiply; /* null leaves the fields as they are */
    const void *context;
} point_work;

/* The most fields at once: in double precision, and in that of model.precision. */
typedef struct {
    size_t exact, quick;
} transform_fields;

double transform_bytes(const spectral_grid *grid, transform_fields most);

/* Sets *made even if it then fails. */
expint_status transform_create(const spectral_grid *grid, transform_fields most, transform **made,
                               expint_error *error);
void transform_free(transform *t);

/* Its twin in the model's precision, which may be itself. They share the mixed array. */
transform *transform_quick(transform *t);

/* All three passes. */
void transform_apply(transform *t, mode_giver give, point_work work, mode_taker take,
                     const void *context);

/* The rest is for double precision: the outer passes alone, and half of the second for one slab of
 * this rank, laid out as in model_grid. */
void transform_from_modes(transform *t, size_t fields, mode_giver give, const void *context);
void transform_to_modes(transform *t, size_t fields, mode_taker take, const void *context);
void transform_read_slab(transform *t, point_work work, size_t slab, double *values);
void transform_write_slab(transform *t, size_t fields, size_t slab, const double *values);

/* The pitch of its batches of modes, and the blocks of this rank. */
size_t transform_mode_pitch(const transform *t);
size_t transform_blocks(const transform *t);

/* Fills x, y and z of a block, BLOCK_POINTS apart. */
void transform_locate(const transform *t, size_t block, double *places);

#endif
