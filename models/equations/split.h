/* Splits the equations into A y + F. */
#ifndef MODELS_EQUATIONS_SPLIT_H
#define MODELS_EQUATIONS_SPLIT_H

#include "models/equations/equations.h"

/* The terms of A by which fields act on each other, or on their conjugates. */
typedef struct {
    /* By rows, parts x parts; null without coupling. For a complex field, the first row and column
     * are those of the field, and the second those of its conjugate. */
    const pair *symbols;
    bool conjugates; /* it couples a complex field with a conjugate, or with a real one */
    bool is_coupled[MOST_PARTS];
    bool is_projected[MOST_PARTS]; /* for each field: its rows and columns still have to be */
} coupling_matrix;

/* Each array has an entry for each part. */
typedef struct {
    /* The diagonal of A. For a complex field, the first part has that of the field, and the second
     * that of its conjugate. */
    pair rate[MOST_PARTS];
    coupling_matrix coupling;     /* the rest of A */
    expression decay[MOST_PARTS]; /* A y, but for the imaginary part of the diagonal */
    expression source[MOST_PARTS], unprojected_source[MOST_PARTS]; /* F */
    expression driving_in_source[MOST_PARTS];                      /* its share of `driving` */

    /* For the budgets, the slope is damping + turning + driving + nonlinear, whatever A takes. The
     * first two are a field's steady terms on itself, by the real and the imaginary part of their
     * rate. The third has all other terms of degree 0 and 1, and the run's force. It and the last
     * are projected. */
    expression damping[MOST_PARTS], turning[MOST_PARTS], driving[MOST_PARTS], nonlinear[MOST_PARTS];
    expression damping_rate[MOST_PARTS], force[MOST_PARTS]; /* the latter has degree 0 */
    bool is_stable; /* it is proven that no linear term makes a mode grow */
} split_equations;

const split_equations *equations_split(const equations *eq);

/* Whether that field's F has a derivative about rest, which A then lacks. */
bool source_has_linear_term(const equations *eq, const split_equations *split, const field *f);

/* In a plane, a vorticity that its own flow carries takes five transforms as it is usually typed,
 * and four in Basdevant's form. It gives the same kept modes, with each such term in that form. */
expression simplify_self_advection(const equations *eq, expression e);

#endif
