/* Time integrals along one trajectory, kept in blocks of equal duration for the error bars. */
#ifndef SRC_RUN_AVERAGING_H
#define SRC_RUN_AVERAGING_H

#include "src/run/config.h"

/* After the model's sums, a block holds these; the last is followed by one for each exponent. */
enum { SUM_KICKS, SUM_LYAPUNOV_TIME, OWN_SUMS };

typedef struct {
    const run_config *config;
    model *model;
    expint *integrator;
    bool integrates; /* whether the model's sums are wanted */
    size_t blocks, pitch;
    /* All that a checkpoint must keep: a few scalars, the blocks, then the model's tallies. */
    double *record;
    size_t record_count;
    double *block, block_end; /* the one in use; null and 0 if it has to be looked up */
} averaging;

expint_status averaging_init(averaging *a, const run_config *config, model *m, expint *integrator,
                             expint_error *error);
void averaging_release(averaging *a);

/* Takes in the step from `start` that has just been accepted, and the energy of its kick. */
expint_status averaging_add_step(averaging *a, double start, double kicked, expint_error *error);

void averaging_add_growth(averaging *a, double start, double duration, const double *growth);

/* The energy where the averages began. */
double averaging_start_energy(const averaging *a);

/* Adds the blocks, merged into that many groups, and the tallies to the caller's. The trajectory
 * can go on afterwards as if nothing had happened. */
void averaging_collect(const averaging *a, size_t groups, double *sums, double *tallies);

#endif
