/* Splits the equations into A y + F, with A diagonal. */
#ifndef MODELS_EQUATIONS_SPLIT_H
#define MODELS_EQUATIONS_SPLIT_H

#include "models/equations/equations.h"

/* Each array has an entry for each part; those of solenoidal fields are projected, but for
 * the force. */
typedef struct {
    /* A. For a complex field, the first part has that of the field, and the second that of its
     * conjugate. */
    pair rate[MOST_PARTS];
    expression damping[MOST_PARTS],
        turning[MOST_PARTS];       /* A y, by the real and the imaginary part of A */
    expression source[MOST_PARTS]; /* F */
    /* The terms of F of degree 0, of degree 0 and 1, and the others. */
    expression force[MOST_PARTS], driving[MOST_PARTS], nonlinear[MOST_PARTS];
    bool is_stable; /* it is proven that Re A <= 0, and F has no linear term */
} split_equations;

const split_equations *equations_split(const equations *eq);

/* In a plane, a vorticity that its own flow carries takes five transforms as it is usually typed,
 * and four in Basdevant's form. It gives the same kept modes, with each such term in that form. */
expression simplify_self_advection(const equations *eq, expression e);

#endif
