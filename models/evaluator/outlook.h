/* How large the fields of a text model will become, for its default atol. */
#ifndef MODELS_EVALUATOR_OUTLOOK_H
#define MODELS_EVALUATOR_OUTLOOK_H

#include "models/evaluator/text_model.h"

/* Raises m->least_sizes for each field that is driven or unstable, in a run from y to that time.
 * The probe tells where the nonlinear terms will stop it. */
expint_status outlook_set_sizes(model *m, model *probe, const double *y, double duration,
                                expint_error *error);

#endif
