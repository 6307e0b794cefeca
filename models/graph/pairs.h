/* Complex arithmetic on pairs of real expressions. */
#ifndef MODELS_GRAPH_PAIRS_H
#define MODELS_GRAPH_PAIRS_H

#include "models/graph/graph.h"

typedef struct {
    expression re, im;
} pair;

static inline pair real_pair(const graph *g, expression re) {
    return (pair){re, g->zero};
}

static inline bool is_real(const graph *g, pair z) {
    return z.im == g->zero;
}

static inline pair times_i(graph *g, pair z) {
    return (pair){scale(g, -1, z.im), z.re};
}

static inline pair conjugate(graph *g, pair z) {
    return (pair){z.re, scale(g, -1, z.im)};
}

/* a + factor b */
pair pair_add(graph *g, pair a, double factor, pair b);
pair pair_scale(graph *g, expression factor, pair z);
pair pair_multiply(graph *g, pair a, pair b);
pair pair_divide(graph *g, pair a, pair b);
pair pair_power(graph *g, pair a, pair b);

/* Re(a conj(b)) */
expression pair_inner(graph *g, pair a, pair b);

/* Any function of one argument. A real argument stays real, unless it is a number
 * outside the function's real domain. */
pair pair_function(graph *g, operation op, pair z);

/* A function of the wavenumber or the shell, as a model file would spell it. A long one is cut
 * short. The text is kept. */
const char *print_symbol(graph *g, pair symbol);

#endif
