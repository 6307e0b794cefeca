/* The modes of an expression, in those of the state and of products that the grid must form. */
#ifndef MODELS_BOX_EXPRESSION_MODES_H
#define MODELS_BOX_EXPRESSION_MODES_H

#include "models/equations/equations.h"
#include "models/graph/forms.h"
#include "models/space/evaluation.h"

/* Everything is asked for twice. The first time only shows which combinations are needed, so that
 * mode_finder_settle can pick the fewest. */
typedef struct {
    const equations *equations;
    form_finder finder;
    form_basis products, constants;
    bool keeps_constants, is_settled;
    size_t first_constant;
    unsigned pass;
} mode_finder;

mode_finder mode_finder_create(const equations *eq, bool keeps_constants, size_t first_constant);
void mode_finder_settle(mode_finder *s);

pair modes_of(mode_finder *s, expression e);
pair modes_of_form(mode_finder *s, form f);
expression density_of(mode_finder *s, expression e);

static inline pair stream_pair(graph *g, int base, size_t index) {
    expression re = stream(g, base, 2 * index);
    return (pair){re, stream(g, base, 2 * index + 1)};
}

/* Turns the modes of each part into those of each component of the state. */
void modes_to_state(const equations *eq, pair *modes);

#endif
