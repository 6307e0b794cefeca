/* The insides of a transform. Sizes count doubles, and complex values are interleaved. */
#ifndef MODELS_FOURIER_TRANSFORM_PARTS_H
#define MODELS_FOURIER_TRANSFORM_PARTS_H

#include "models/fourier/transform.h"

#include <fftw3.h>

/* The columns, or lines along the slow axis, that are transformed together. */
enum { COLUMN_BATCH = 16 };

/* One rank's columns in the mixed array: [field][slow point][middle mode][fast mode]. */
typedef struct {
    double *values;
    size_t field_pitch, pitch;
    size_t first_row, rows; /* of the middle modes */
} mixed_part;

/* One thread's buffers. Those named padded keep zeros where the dropped modes are. */
typedef struct {
    double *modes, *padded_lines, *lines, *tile;
    double *padded_plane, *planes, *spare_plane;
    double *padded_pairs, *pairs, *points;
} transform_scratch;

typedef struct {
    fftw_plan inverse, forward;
} plan_pair;

typedef struct {
    /* Makes the spectrum of a + i b from the kept halves of two real rows' spectra, and back. */
    void (*join_rows)(spectral_axis axis, const double *a, const double *b, double *joined);
    void (*part_rows)(spectral_axis axis, double factor, const double *joined, double *a,
                      double *b);
} row_kernels;

XP_DECLARE_VARIANTS(row_kernels, row_kernels);

struct transform {
    spectral_grid grid;
    const row_kernels *kernels;
    size_t most_fields, columns, threads;
    size_t slabs; /* slow points of this rank */
    /* This rank's columns at all slow points; and each rank's at this rank's slow points. */
    mixed_part own, *parts;
    team_message *messages;
    size_t line_pitch, tile_pitch, modes_pitch, row_pitch, plane_size, pair_pitch, pair_batch;
    double *mixed, *scratch;
    size_t scratch_size;
    plan_pair slow, middle, fast;
};

transform_scratch transform_scratch_of(const transform *t, size_t worker);

static inline void transform_execute(fftw_plan plan, double *in, double *out) {
    fftw_execute_dft(plan, (fftw_complex *)in, (fftw_complex *)out);
}

#endif
