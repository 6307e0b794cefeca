/* The extremes along a trajectory that decide whether its grid and its atol were good enough. */
#ifndef SRC_RUN_EXTREMES_H
#define SRC_RUN_EXTREMES_H

#include "src/run/config.h"

typedef struct {
    double unresolved, unresolved_at; /* the worst share, and its time */
    double size;                      /* the largest since statistics.from */
} run_extremes;

/* Every step at first, and then one in 16, which costs under 1 % of the run. */
static inline bool extremes_are_due(uint64_t steps) {
    return steps % 16 == 0 || steps < 16;
}

/* All ranks that share the state call it together. */
void extremes_update(run_extremes *seen, const run_config *config, model *m, double t,
                     const double *y);

void extremes_merge(run_extremes *seen, const run_extremes *other);
void extremes_warn(const run_extremes *seen, const run_config *config, report *r);

#endif
