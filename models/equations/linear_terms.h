/* The linear terms of the equations, as forms: which may go into A, and what they are there. */
#ifndef MODELS_EQUATIONS_LINEAR_TERMS_H
#define MODELS_EQUATIONS_LINEAR_TERMS_H

#include "models/equations/split.h"
#include "models/graph/forms.h"

/* What keeps a term out of A. A coefficient may depend on the shell, but not on a coordinate. */
static inline unsigned varying_in(const equations *eq) {
    return is_box(&eq->space) ? ON_TIME | ON_POSITION : ON_TIME;
}

/* The symbol of the terms of f that act on that part. */
pair symbol_on(graph *g, form f, size_t part);

/* diagonal.c: the terms by which a field acts on itself, mode by mode. */

/* Each array has an entry for each part of the field. For a complex field, the first rate is that
 * of the field, and the second that of its conjugate. */
typedef struct {
    form terms[3];
    pair rates[3];
} own_terms;

own_terms find_own_terms(const equations *eq, const field *f, const form *linear);

/* Takes any grad div u out of the terms of a solenoidal field. */
void drop_grad_div(const equations *eq, const form_finder *finder, const field *f, form *linear);

/* Of those on a part: the terms that come from the real part of its rate, or else from the
 * imaginary part. */
expression part_of_own_terms(graph *g, form own, size_t part, bool damps);

/* varying.c: coefficients that vary in space or time. */

/* Leaves as much of the steady linear terms of each slope as F would not take back. */
void keep_safe_terms(const equations *eq, const expression *slopes, form *steady);

/* coupling.c: the terms by which fields act on each other, or on their conjugates. */

/* Those terms of f that stay within one mode or shell. */
form terms_within_entry(graph *g, form f);

/* From the terms of each part. */
coupling_matrix find_coupling(const equations *eq, const form *terms);

#endif
