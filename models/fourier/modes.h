/* The periodic grid and its kept Fourier modes, with u = sum u_m exp(i k x) and 3 |m| < points in
 * every direction: a cube. Or only those of the sphere inside it, sum (3 m / points)^2 < 1. Nothing
 * else is stored, so there is no dealiasing step.
 *
 * A real field keeps m_x >= 0. Modes are ordered [middle][fast][slow], where fast is x, slow is the
 * last direction and middle is y in 3-D. Along slow and middle, m runs 0..cut and then -cut..-1.
 * A column is the modes along the slow axis; in a sphere each has its own cut, or is empty. A row
 * is the columns of one middle mode, and processes share out the rows.
 */
#ifndef MODELS_FOURIER_MODES_H
#define MODELS_FOURIER_MODES_H

#include "models/core/model.h"

#include <math.h>

typedef struct {
    size_t points, cut, modes;
} spectral_axis;

typedef struct {
    int dimensions;
    /* The plane m_x = 0 holds each mode with its conjugate. With this set, one of the two stands
     * for both and the other stays zero, so that rounding cannot make the field complex. */
    bool halves_mirror_plane;
    size_t points[3];
    double length[3];
    spectral_axis slow, middle, fast;
    bool is_mixed;    /* F is transformed in single precision */
    unsigned planner; /* FFTW's flags */
    communicator comm;
    size_t first, count;         /* the modes of this process */
    const size_t *column_starts; /* of a sphere, with its end; null for a cube */
} spectral_grid;

static inline size_t spectral_columns(const spectral_grid *grid) {
    return grid->middle.modes * grid->fast.modes;
}

/* Among the modes of all processes. */
static inline size_t spectral_column_start(const spectral_grid *grid, size_t column) {
    return grid->column_starts ? grid->column_starts[column] : column * grid->slow.modes;
}

static inline size_t spectral_all_modes(const spectral_grid *grid) {
    return spectral_column_start(grid, spectral_columns(grid));
}

size_t spectral_column_of(const spectral_grid *grid, size_t global_index);

/* The columns of a row that are not empty, which come first. */
size_t spectral_row_width(const spectral_grid *grid, size_t row);

/* Where a process's share starts; for the number of processes, the end. */
size_t spectral_first_row(const spectral_grid *grid, size_t rank);

/* The sphere inside a cube. It keeps the table, which has room for one more than the columns. */
spectral_grid spectral_grid_sphere(spectral_grid cube, size_t *table);

/* Each list has one value for all directions, or one for each. */
typedef struct {
    size_t points[3];
    double length[3];
    size_t point_count, length_count;
} spectral_box;

size_t spectral_most_points(int dimensions);

/* Reads model.points, model.length, model.planning and model.precision. */
spectral_grid spectral_grid_read(settings *s, communicator comm, int dimensions,
                                 spectral_box fallback);

/* The same modes on other numbers of points, and the cube that goes with such numbers. */
spectral_grid spectral_grid_padded(spectral_grid grid, const size_t points[3]);
spectral_grid spectral_grid_resized(spectral_grid grid, const size_t points[3]);

/* The least 2^a, 3 2^a or 5 2^a above `bound`. */
size_t fast_size_above(size_t bound);

typedef struct {
    long m[3];
    double k[3], k_squared;
    double multiplicity; /* 2 if it also stands for its conjugate; 0 if that stands for it */
} spectral_mode;

spectral_mode spectral_mode_at(const spectral_grid *grid, size_t local_index);

/* Arrays of one value for each mode of this process, a stride apart. The weight is half the
 * multiplicity, so that the energy u^2 / 2 is the sum of weight |u_m|^2. */
enum { MODE_KX, MODE_KY, MODE_KZ, MODE_K_SQUARED, MODE_WEIGHT, MODE_ARRAYS };

typedef struct {
    spectral_grid grid;
    size_t stride;
    double *arrays;
    size_t bands;
    double band_width;
} mode_arrays;

static inline double *mode_array(const mode_arrays *modes, size_t which) {
    return modes->arrays + which * modes->stride;
}

/* A band holds the modes whose |k| is nearest to a multiple of its width. */
static inline size_t band_of_mode(const mode_arrays *modes, size_t i) {
    const long nearest =
        (long)(sqrt(mode_array(modes, MODE_K_SQUARED)[i]) / modes->band_width + 0.5);
    return xp_least((size_t)nearest, modes->bands - 1);
}

/* Adds the share of the modes begin..end - 1 to each sum. */
typedef void (*mode_summer)(const void *context, size_t begin, size_t end, double *sums);

enum { MOST_MODE_SUMS = 8 };

/* Over the modes of all ranks, on all threads, with a result that does not depend on the latter. */
void spectral_sum(const spectral_grid *grid, mode_summer add, const void *context,
                  double sums[MOST_MODE_SUMS]);

/* Its arrays must be there, and zero. */
void mode_arrays_fill(mode_arrays *modes);

/* The spacing of wavenumbers along the longest side. */
double spectral_least_wavenumber(const spectral_grid *grid);
double spectral_greatest_wavenumber(const spectral_grid *grid);

#endif
