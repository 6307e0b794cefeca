/* Weights kept for each rung of the ladder of step sizes, under a cap on memory. */
#ifndef EXPINT_OPERATORS_CACHE_H
#define EXPINT_OPERATORS_CACHE_H

#include "expint/algebra/step.h"
#include "expint/expint.h"

enum { XP_CACHE_RUNGS = 256 };

typedef struct {
    double h; /* that the weights are valid for; 0 if none */
    double *weights;
} xp_cache_slot;

typedef struct {
    xp_cache_slot slots[XP_CACHE_RUNGS + 1]; /* the last is for a step off the ladder */
    size_t doubles, capacity, held;
} xp_cache;

/* Each slot holds `doubles`. The first is allocated at once; a second whatever the cap, and like
 * the rest only if memory can spare it. */
expint_status xp_cache_init(xp_cache *cache, size_t doubles, const expint_options *options,
                            expint_error *error);
void xp_cache_release(xp_cache *cache);

static inline xp_cache_slot *xp_cache_slot_of(xp_cache *cache, const xp_step *step) {
    return &cache->slots[step->rung == XP_OFF_LADDER ? XP_CACHE_RUNGS
                                                     : (unsigned)step->rung % XP_CACHE_RUNGS];
}

/* Gives the slot memory to fill, if need be that of the size furthest from h. */
expint_status xp_cache_claim(xp_cache *cache, xp_cache_slot *slot, double h, expint_error *error);

#endif
