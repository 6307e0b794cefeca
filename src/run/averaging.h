/* Time integrals along one trajectory, kept in blocks of equal duration for the error bars. */
#ifndef SRC_RUN_AVERAGING_H
#define SRC_RUN_AVERAGING_H

#include "src/run/config.h"

/* After the model's sums, a block holds these; the last is followed by one for each exponent, and
 * then by the kicks of each further budget. */
enum { SUM_KICKS, SUM_LYAPUNOV_TIME, OWN_SUMS };

enum { AVERAGING_MAX_SUMS = MODEL_MAX_SUMS + 4 };

typedef struct {
    const run_config *config;
    model *model;
    expint *integrator;
    bool integrates; /* whether the model's sums are wanted */
    uint64_t blocks;
    size_t pitch;
    double *sums, *tallies; /* the former block after block; its owner releases it */
    double block_length;
    double pending_weight; /* that the latest point has from the step before it */
    uint64_t points;       /* counts towards the next that `sample` sees */
    uint64_t has_begun;
    double start_values[MODEL_MAX_SERIES]; /* of each budget's quantity, where it began */
    double *block, block_end;              /* the one in use; null and -infinity before the first */
    named_sum named[AVERAGING_MAX_SUMS];   /* the sums and tallies that this run gathers */
    size_t named_count;
} averaging;

expint_status averaging_init(averaging *a, const run_config *config, model *m, expint *integrator,
                             expint_error *error);

/* Gives it empty sums and tallies, for the number of blocks that it now has. */
expint_status averaging_allocate(averaging *a, expint_error *error);
size_t averaging_doubles(const averaging *a);

/* Where a block holds what noise, or an applied force, has put into that budget. */
static inline size_t averaging_kicks(const averaging *a, size_t budget) {
    return a->model->sum_count +
           (budget == 0 ? SUM_KICKS : OWN_SUMS + a->config->exponents + budget - 1);
}

/* Takes in the step from `start` that has just been accepted, and the energy of its kick. */
expint_status averaging_add_step(averaging *a, double start, double kicked, expint_error *error);

void averaging_add_growth(averaging *a, double start, double duration, const double *growth);

/* Into how many stretches each member is cut for the error bars. */
size_t averaging_groups(const averaging *a);

/* Adds the blocks, merged into that many groups, and the tallies to the caller's. The trajectory
 * can go on afterwards as if nothing had happened. */
void averaging_collect(const averaging *a, size_t groups, double *sums, double *tallies);

/* budgets.c. Each budget's quantity where the averages begin and end, as means over the members. */
void budgets_report(const averaging *a, grouped_sums groups, const double *starts,
                    const double *ends, report *r);

#endif
