/* The insides of a transform. Pitches and offsets count numbers of its precision. */
#ifndef MODELS_FOURIER_TRANSFORM_PARTS_H
#define MODELS_FOURIER_TRANSFORM_PARTS_H

#include "models/fourier/fft_plan.h"
#include "models/fourier/transform.h"

typedef struct {
    transform *t;
    size_t fields;
    mode_giver give;
    mode_taker take;
    const void *context;
} column_pass;

typedef struct {
    transform *t;
    point_work work;
    double *read;          /* a slab that takes the products, or null if they go back */
    const double *written; /* a slab that gives the products, or null */
} slab_pass;

/* The passes for one precision and instruction set. A piece is a batch of columns, a slab of this
 * rank, or a batch of rows in two dimensions. */
typedef struct {
    fft_machine machine;
    xp_work columns_from_modes, columns_to_modes, visit_plane, visit_rows;
} transform_engine;

XP_DECLARE_VARIANTS(transform_engine, double_engine);
XP_DECLARE_VARIANTS(transform_engine, single_engine);

/* Holds [field][pack of columns][point][re, im][lane], with these pitches. In three dimensions the
 * mixed array has the columns innermost, [middle mode][fast mode], so that a pack can start
 * anywhere. A sphere's rows have only their own columns, and empty ones up to a whole pack. */
typedef struct {
    size_t field, pack, point, part;
} pitches_of_columns;

/* One thread's buffers. */
typedef struct {
    double *modes, *wide_points, *peaks, *work;
    double *columns;   /* a pack's worth, all as long as the longest of their batch */
    ptrdiff_t *places; /* of the modes of such a column, for an fft_end */
    void *lines, *planes, *points;
    size_t size; /* of them all, in doubles */
} transform_scratch;

/* Where the modes and the points of each line lie, for an fft_end. The middle axis has a list of
 * the modes for each pack of a row. */
typedef struct {
    fft_plan plan;
    ptrdiff_t *modes, *points;
} transform_axis;

enum { OF_FIELDS, OF_PRODUCTS };

struct transform {
    spectral_grid grid;
    const transform_engine *engine;
    transform *quick;
    size_t most_fields, threads;
    size_t columns, column_batch; /* lines along the slow axis: of this rank, and at a time */
    size_t *column_starts;        /* among the modes of this rank, with their end */
    size_t slabs;                 /* slow points of this rank */
    size_t rows, row_batches, row_packs,
        blocks_in_batch; /* of a slab; its rows go in pairs of packs */
    size_t mode_pitch;
    pitches_of_columns mixed_pitch, plane_pitch;
    transform_axis slow, middle, fast;
    /* Each field has this rank's columns at all slow points, and then each other rank's at this
     * rank's slow points. */
    void *mixed;
    comm_message *messages;
    double *scratch;
    size_t scratch_size;
    /* Powers of two that keep single precision in its range. */
    double scales[2][MOST_TRANSFORMS];
};

static inline size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t in_doubles(const transform *t, size_t count) {
    return expint_stride(xp_pieces(count * t->engine->machine.bytes, sizeof(double)));
}

/* Before the transform has its memory, this gives only the size. */
transform_scratch transform_scratch_of(const transform *t, size_t worker);

/* The slow point of the mixed array at which a rank's columns in this rank's slabs begin. */
size_t transform_part_start(const transform *t, size_t rank);

/* Of a line whose modes up to `cut` lie in packs, in the order in which they are kept. */
void transform_place_modes(size_t points, size_t cut, size_t lanes, ptrdiff_t *places);

/* Clears the modes that another stands for, if the grid halves its mirror plane. */
void transform_drop_mirrors(const transform *t, size_t fields, mode_batch batch);

#endif
