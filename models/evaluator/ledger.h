/* What a push of one double of the state adds to each quadratic quantity that has a budget. */
#ifndef MODELS_EVALUATOR_LEDGER_H
#define MODELS_EVALUATOR_LEDGER_H

#include "models/evaluator/tables.h"

/* A second derivative of a quantity, by the pushed double and the one at `offset`. */
typedef struct {
    size_t offset, budget;
    double coefficient;
} coupling;

typedef struct {
    coupling *couplings;
    size_t *firsts; /* for each entry and plane that is pushed, and one past the last */
} noise_ledger;

/* Which doubles are pushed: these planes, of each of these entries. */
typedef struct {
    const size_t *entries;
    size_t count, first_plane, planes;
} pushed_doubles;

/* The quantities are densities in streams of the state and in places. */
noise_ledger ledger_create(const table_set *tables, const expression *quantities, size_t count,
                           pushed_doubles pushed);

/* What |u|^2 is multiplied by in that density, for the real or complex entry that starts in this
 * plane; or the fallback, wherever that is not positive. */
expression weight_in(graph *g, expression density, size_t plane, expression fallback);

/* `faded` is the variance that the noise put in besides, and A took away within the step. */
static inline void ledger_push(const noise_ledger *ledger, size_t index, size_t offset, double push,
                               double faded, double *y, double *kicked) {
    const coupling *end = ledger->couplings + ledger->firsts[index + 1];
    for (const coupling *c = ledger->couplings + ledger->firsts[index]; c < end; c++)
        kicked[c->budget] +=
            c->coefficient *
            (push * y[c->offset] + (c->offset == offset ? (push * push + faded) / 2 : 0));
    y[offset] += push;
}

#endif
