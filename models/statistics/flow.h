/* The usual numbers and statistics of an incompressible flow in two or three dimensions. */
#ifndef MODELS_STATISTICS_FLOW_H
#define MODELS_STATISTICS_FLOW_H

#include "models/graph/workspace.h"
#include "models/statistics/flow_numbers.h"

enum { FLOW_MAX_ORDER = 20, FLOW_MAX_SEPARATIONS = 80 };

/* How a model shows its velocity. */
typedef struct {
    /* Its modes, with a component for each direction. */
    const double *(*modes)(model *m, double t, const double *y);
    const double *viscous_rates;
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
    model *model; /* null if there is no velocity */
    const mode_arrays *modes;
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

/* Once its first four members are set, and the model has named its own series and sums. */
void flow_declare(workspace *w, flow_statistics *flow);

void flow_observe(const flow_statistics *flow, double t, const double *y, double *values);
void flow_sample(const flow_statistics *flow, double t, const double *y, double weight,
                 double *sums);
void flow_report(const flow_statistics *flow, const model_averages *averages, report *r);

#endif
