/* The usual numbers and statistics of an incompressible flow in two or three dimensions. */
#ifndef MODELS_SPECTRAL_FLOW_H
#define MODELS_SPECTRAL_FLOW_H

#include "models/core/damping.h"
#include "models/core/model.h"

enum { FLOW_MAX_ORDER = 20, FLOW_MAX_SEPARATIONS = 80 };

/* How a model shows its velocity. */
typedef struct {
    /* Modes whose energy is MODE_WEIGHT times their square: a component for each direction, or the
     * vorticity alone. */
    const double *(*modes)(model *m, double t, const double *y);
    size_t components;
    /* The viscous damping is this one, or else these rates less the one at k = 0. */
    damping viscous;
    const double *rates;
    /* After `begin`, a slab has two fields: u along x, and its derivative by x. */
    void (*begin)(model *m, double t, const double *y);
    const double *(*slab)(model *m, size_t slab);
} flow_view;

typedef struct {
    /* Adds |d|^p and then d^p, for p = 1..order, where d = u(x + separation) - u(x). Each row goes
     * on periodically for long enough. */
    void (*add_increments)(const double *rows, size_t count, size_t pitch, size_t points,
                           size_t separation, size_t order, double *sums);
} increment_kernels;

XP_DECLARE_VARIANTS(increment_kernels, increment_kernels);

typedef struct {
    size_t order;
    bool has_density;
} flow_choice;

typedef struct {
    flow_view view;
    flow_choice choice;
    const increment_kernels *kernels;
    size_t shown[MODEL_MAX_NUMBERS]; /* which number each of the model's is */
    size_t separations[FLOW_MAX_SEPARATIONS], separation_count;
    size_t sums_at, point_sums, pieces; /* the second are those that the grid gives */
    double *scratch;
} flow_statistics;

/* Reads statistics.order and statistics.pdf. */
flow_choice flow_read(settings *s);

/* For a spectral_model that has named its own series and sums. */
expint_status flow_declare(model *m, flow_choice choice, flow_view view, expint_error *error);

void flow_observe(model *m, double t, const double *y, double *values);
void flow_sample(model *m, double t, const double *y, double weight, double *sums, double *tallies);
void flow_report(const model *m, const model_averages *averages, report *r);

#endif
