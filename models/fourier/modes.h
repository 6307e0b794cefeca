/* The periodic grid and its kept Fourier modes, with u = sum u_m exp(i k x) and 3 |m| < points in
 * every direction. Nothing else is stored, so there is no dealiasing step.
 *
 * A real field keeps m_x >= 0. Modes are ordered [middle][fast][slow], where fast is x, slow is the
 * last direction and middle is y in 3-D. Along slow and middle, m runs 0..cut and then -cut..-1. A
 * complex 1-D field has only a slow axis. Processes share out the middle axis. */
#ifndef MODELS_FOURIER_MODES_H
#define MODELS_FOURIER_MODES_H

#include "models/core/model.h"

typedef struct {
    size_t points, cut, modes;
} spectral_axis;

typedef struct {
    int dimensions;
    bool complex_field;
    size_t points[3];
    double length[3];
    spectral_axis slow, middle, fast;
    unsigned planner; /* FFTW's flags */
    team team;
    size_t first, count; /* the modes of this process */
} spectral_grid;

/* Reads model.points, model.length and model.planning. */
spectral_grid spectral_grid_read(const model_request *request, int dimensions, bool complex_field,
                                 size_t points, double length);

typedef struct {
    long m[3];
    double k[3], k_squared;
    double multiplicity; /* 2 if it also stands for its conjugate */
} spectral_mode;

spectral_mode spectral_mode_at(const spectral_grid *grid, size_t local_index);

/* The spacing of wavenumbers along the longest side. */
double spectral_least_wavenumber(const spectral_grid *grid);
double spectral_greatest_wavenumber(const spectral_grid *grid);

#endif
