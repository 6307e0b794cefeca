/* What a push of one double of the state adds to each quantity that has a budget. A quadratic one
 * is Q = y.H y / 2, so a push p adds p.H y + p.H p / 2. */
#ifndef MODELS_SPACE_HESSIANS_H
#define MODELS_SPACE_HESSIANS_H

#include "models/space/force.h"
#include "models/space/tables.h"

/* A second derivative of a quantity, by the pushed double and the one at `offset`. */
typedef struct {
    size_t offset, budget;
    double coefficient;
} hessian_entry;

/* The row of one pushed double. Most have only the entry on the diagonal of the energy. */
typedef struct {
    double energy_diagonal;
    const hessian_entry *others, *end;
} hessian_row;

/* A row for each pushed entry and plane. The quantities are densities in streams of the state and
 * in places. */
const hessian_row *hessians_create(const table_set *tables, const expression *quantities,
                                   size_t count, pushed_doubles pushed);

/* What |u|^2 is multiplied by in that density, for the real or complex entry that starts in this
 * plane; or the fallback, wherever that is not positive. */
expression weight_in(graph *g, expression density, size_t plane, expression fallback);

/* Before the push: returns what goes into the energy, and adds what goes into each other budget to
 * `kicked`. `faded` is the variance that the noise put in besides, and A took within the step. */
static inline double hessian_gain(const hessian_row *row, size_t offset, double push, double faded,
                                  const double *y, double *kicked) {
    const double on_diagonal = push * y[offset] + (push * push + faded) / 2;
    double energy = row->energy_diagonal * on_diagonal;
    for (const hessian_entry *c = row->others; c < row->end; c++) {
        const double gain =
            c->coefficient * (c->offset == offset ? on_diagonal : push * y[c->offset]);
        if (c->budget == 0)
            energy += gain;
        else
            kicked[c->budget] += gain;
    }
    return energy;
}

#endif
