/* The usual numbers and statistics of an incompressible flow in two or three dimensions. */
#ifndef MODELS_STATISTICS_FLOW_H
#define MODELS_STATISTICS_FLOW_H

#include "models/fourier/modes.h"
#include "models/graph/workspace.h"

enum { FLOW_MAX_ORDER = 20, FLOW_MAX_SEPARATIONS = 80 };

typedef struct {
    /* Adds |d|^p and then d^p, for p = 1..order, where d = u(x + separation) - u(x). Each row goes
     * on periodically for long enough. */
    void (*add_increments)(const double *rows, size_t count, size_t pitch, size_t points,
                           size_t separation, size_t order, double *sums);
} increment_kernels;

XP_DECLARE_VARIANTS(increment_kernels, increment_kernels);

typedef struct {
    model *model;
    const mode_arrays *modes;
    const double *viscous_rates;
    size_t order;
    bool has_density;
    const increment_kernels *kernels;
    size_t shown[MODEL_MAX_NUMBERS]; /* which number each of the model's is */
    size_t separations[FLOW_MAX_SEPARATIONS], separation_count;
    size_t sums_at, point_sums, pieces; /* the second are those that the grid gives */
    double *scratch;
} flow_statistics;

/* Reads statistics.order and statistics.pdf. */
void flow_read(settings *s, flow_statistics *flow);

/* Once it has its model, modes and rates, and the model has named its own series and sums. */
void flow_declare(workspace *w, flow_statistics *flow);

static inline bool flow_samples_grid(const flow_statistics *flow) {
    return flow->order > 0 || flow->has_density;
}

/* Both take the modes of the velocity. To sample the grid, export_slab must be ready to give two
 * fields: u along x, and its derivative by x. */
void flow_observe(const flow_statistics *flow, const double *u, double *values);
void flow_sample(const flow_statistics *flow, const double *u, double weight, double *sums);
void flow_report(const flow_statistics *flow, const model_averages *averages, report *r);

/* flow_numbers.c: lengths and Reynolds numbers, from sums over the modes but the mean. */

enum {
    FLOW_ENERGY,
    FLOW_ENSTROPHY,
    FLOW_ENERGY_PER_K,
    FLOW_LOSS,             /* by viscosity: of energy, or in two dimensions of enstrophy */
    FLOW_THIRD,            /* the helicity, or the palinstrophy */
    FLOW_SQUARED_GRADIENT, /* of u along x */
    FLOW_INTEGRALS
};

/* The viscous damping is the rates, less the one at k = 0. All ranks call it together. */
void flow_integrals(const mode_arrays *modes, const double *u, const double *rates,
                    double integrals[FLOW_INTEGRALS]);

/* A number that has no meaning, such as a length without energy, is NaN. */
void flow_numbers(const spectral_grid *grid, const double integrals[FLOW_INTEGRALS],
                  double numbers[MODEL_MAX_NUMBERS]);
const char *flow_number_name(int dimensions, size_t which);

#endif
