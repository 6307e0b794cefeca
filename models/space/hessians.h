/* What a push of one double of the state adds to each quantity that has a budget. A quadratic one
 * is Q = y.H y / 2, so a push p adds p.H y + p.H p / 2. */
#ifndef MODELS_SPACE_HESSIANS_H
#define MODELS_SPACE_HESSIANS_H

#include "models/core/force.h"
#include "models/space/tables.h"

/* A second derivative of a quantity, by the pushed double and the one at `offset`. */
typedef struct {
    size_t offset, budget;
    double coefficient;
} coupling;

typedef struct {
    coupling *couplings;
    size_t *firsts; /* for each entry and plane that is pushed, and one past the last */
} budget_hessians;

/* The quantities are densities in streams of the state and in places. */
budget_hessians hessians_create(const table_set *tables, const expression *quantities, size_t count,
                                pushed_doubles pushed);

/* What |u|^2 is multiplied by in that density, for the real or complex entry that starts in this
 * plane; or the fallback, wherever that is not positive. */
expression weight_in(graph *g, expression density, size_t plane, expression fallback);

/* `faded` is the variance that the noise put in besides, and A took away within the step. */
static inline void hessians_push(const budget_hessians *hessians, size_t index, size_t offset,
                                 double push, double faded, double *y, double *kicked) {
    const coupling *end = hessians->couplings + hessians->firsts[index + 1];
    for (const coupling *c = hessians->couplings + hessians->firsts[index]; c < end; c++)
        kicked[c->budget] +=
            c->coefficient *
            (push * y[c->offset] + (c->offset == offset ? (push * push + faded) / 2 : 0));
    y[offset] += push;
}

#endif
