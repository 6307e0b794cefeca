/* The extremes along a trajectory that decide whether its grid and its atol were good enough. */
#ifndef SRC_RUN_WATCH_H
#define SRC_RUN_WATCH_H

#include "src/run/config.h"

typedef struct {
    double unresolved, unresolved_at; /* the worst share, and its time */
    double size;                      /* the largest since statistics.from */
} watch;

/* Every step at first, and then one in 16, which costs under 1 % of the run. */
static inline bool watch_is_due(uint64_t steps) {
    return steps % 16 == 0 || steps < 16;
}

/* All ranks that share the state call it together. */
void watch_state(watch *w, const run_config *config, model *m, double t, const double *y);

void watch_merge(watch *w, const watch *other);
void watch_report(const watch *w, const run_config *config, report *r);

#endif
