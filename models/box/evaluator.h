/* Carries out a plan. All ranks that share a state make each call together, but for those on a
 * slab. */
#ifndef MODELS_BOX_EVALUATOR_H
#define MODELS_BOX_EVALUATOR_H

#include "models/box/planning.h"
#include "models/box/work_grids.h"

/* The modes whose densities are formed at a time, and the most results of one evaluator. */
enum { CHUNK = 128, MOST_PLANES = 2 * MOST_TRANSFORMS };

typedef struct {
    round_plan plan; /* once it is built, only the length of each bytecode is left */
    work_grid *grid;
    transform *transform;      /* in two and three dimensions */
    size_t blocks, block_size; /* a line is one block */
    kernel give, multiply, tabulate;
    double *tables; /* block after block */
} grid_round;

typedef struct box_evaluator box_evaluator;

struct box_evaluator {
    evaluator base;
    const evaluation_plan *plan; /* until it is built */
    const mode_arrays *modes;
    const double *tables;
    grid_round *rounds; /* the last comes first */
    size_t round_count;
    kernel finish;
    bool finishes_in_chunks; /* since the batches of a sphere end inside a vector */
    box_evaluator *of_constants;
    double *constants, *products;
    size_t product_doubles;
    bool is_prepared;
};

/* Building takes two steps, so that the memory can be checked in between. */
box_evaluator *box_evaluator_create(workspace *w, const evaluation_plan *plan, work_grid **grids,
                                    const spectral_grid *modes);
double box_evaluator_bytes(const box_evaluator *s, const spectral_grid *modes);
void box_evaluator_build(workspace *w, box_evaluator *s, const mode_arrays *modes,
                         const double *tables);

/* One that gives a state or modes leaves them in call->out. One that gives values is then ready
 * for box_read_slab. */
void box_evaluate(box_evaluator *s, const evaluation *call);
void box_read_slab(const box_evaluator *s, size_t slab, double *values);

/* After box_evaluate, for up to CHUNK modes from a multiple of 8. They lie CHUNK apart. */
void box_form_densities(const box_evaluator *s, const evaluation *call, size_t first, size_t count,
                        double *densities);

#endif
