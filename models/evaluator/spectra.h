/* The modes of an expression, in those of the state and of products that the grid must form. */
#ifndef MODELS_EVALUATOR_SPECTRA_H
#define MODELS_EVALUATOR_SPECTRA_H

#include "models/equations/equations.h"
#include "models/evaluator/bases.h"
#include "models/graph/forms.h"

/* Everything is asked for twice. The first time only shows which combinations are needed, so that
 * spectra_settle can pick the fewest. */
typedef struct {
    const equations *equations;
    form_finder finder;
    form_basis products, constants;
    bool keeps_constants, is_settled;
    size_t first_constant;
    unsigned pass;
} spectra;

spectra spectra_create(const equations *eq, bool keeps_constants, size_t first_constant);
void spectra_settle(spectra *s);

pair spectrum_of(spectra *s, expression e);
pair spectrum_of_form(spectra *s, form f);
expression density_of(spectra *s, expression e);

static inline pair stream_pair(graph *g, int base, size_t index) {
    expression re = stream(g, base, 2 * index);
    return (pair){re, stream(g, base, 2 * index + 1)};
}

/* Turns the modes of each part into those of each component of the state. */
void spectra_to_state(const equations *eq, pair *modes);

#endif
