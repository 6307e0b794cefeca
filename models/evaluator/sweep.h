/* Carries out a plan. All ranks that share a state make each call together, but for sweep_slab and
 * sweep_import_slab. */
#ifndef MODELS_EVALUATOR_SWEEP_H
#define MODELS_EVALUATOR_SWEEP_H

#include "models/evaluator/planning.h"
#include "models/evaluator/work_grids.h"
#include "models/spectral/spectral.h"

/* The modes whose densities are formed at a time. */
enum { CHUNK = 128 };

typedef struct {
    work_grid *grid;
    transform *transform;             /* in two and three dimensions */
    size_t blocks, block_size, pitch; /* a line is one block; the pitch lies between its fields */
    size_t inputs, products, table_count;
    int direct[MOST_TRANSFORMS];
    kernel give, multiply, tabulate;
    bool gives, multiplies, uses_coordinates;
    double *tables; /* block after block */
} sweep_round;

typedef struct sweep sweep;

struct sweep {
    const sweep_plan *plan; /* until it is built */
    const spectral_model *model;
    const double *tables;
    sweep_result result;
    size_t count;
    sweep_round *rounds; /* the last comes first */
    size_t round_count;
    kernel finish;
    sweep *constants_sweep;
    double *constants, *products;
    bool is_prepared;
};

/* Building takes two steps, so that the memory can be checked in between. */
sweep *sweep_create(workspace *w, const sweep_plan *plan, work_grid **grids,
                    const spectral_grid *modes);
double sweep_bytes(const sweep *s, const spectral_grid *modes);
void sweep_build(workspace *w, sweep *s, const spectral_model *m, const double *tables);

/* A sweep that gives a state or modes leaves them in call->out. One that gives values is then ready
 * for sweep_slab. */
void sweep_run(sweep *s, const evaluation *call);
void sweep_slab(const sweep *s, size_t slab, double *values);

/* Adds each density into sums[density * pitch + bin], on this rank alone. Without bins, all are 0.
 */
void sweep_add_densities(sweep *s, const evaluation *call, const uint32_t *bin_of_mode,
                         size_t pitch, double *sums);

/* The means of its expressions. */
void sweep_means(sweep *s, const evaluation *call, double *means);

/* An import's slabs come before its sweep_run. */
void sweep_import_slab(const sweep *s, size_t slab, const double *values);

#endif
