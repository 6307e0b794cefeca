/* The extremes along a trajectory that decide whether its grid, its atol and its method were good
 * enough. */
#ifndef SRC_RUN_EXTREMES_H
#define SRC_RUN_EXTREMES_H

#include "src/run/config.h"

typedef struct {
    double unresolved, unresolved_at; /* the worst share, and its time */
    double size;                      /* the largest since statistics.from */
    double cancelled;                 /* 1 + the field in which F has cancelled A, or 0 */
} run_extremes;

/* Every step at first, and then one in 16, which costs under 1 % of the run. */
static inline bool extremes_are_due(uint64_t steps) {
    return steps % 16 == 0 || steps < 16;
}

/* All ranks that share the state call it together. */
void extremes_update(run_extremes *seen, const run_config *config, model *m, double t,
                     const double *y);

/* Takes over what the integrator has noticed, so that a checkpoint keeps it. */
void extremes_note_cancellation(run_extremes *seen, const model *m, const expint *integrator);

void extremes_merge(run_extremes *seen, const run_extremes *other);
void extremes_warn(const run_extremes *seen, const run_config *config, const model *m, report *r);

#endif
