/* The best solution of a problem, from seeded random starts. */
#ifndef SRC_DERIVE_SEARCH_H
#define SRC_DERIVE_SEARCH_H

#include "src/derive/descent.h"

typedef struct {
    size_t seed, starts;
    /* Hears of each start, with NaN if it led to no solution. */
    void (*report)(const void *context, size_t start, double score, double best);
    const void *context;
} search_plan;

/* If no start leads to a solution, the message names a set of requirements that conflict. */
expint_status search_best(descent *d, const search_plan *plan, double *best_x, expint_error *error);

/* Turns the free variables of a solution into short fractions, and lets the others follow. */
expint_status round_solution(descent *d, double *x, expint_error *error);

#endif
