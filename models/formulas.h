/* Forces and starts that are expressions, for the built-in models. A model file of the same fields
 * and space, with no equation but those keys, works them out. */
#ifndef MODELS_FORMULAS_H
#define MODELS_FORMULAS_H

#include "models/core/model.h"

/* Gives a model the force that it wants. */
expint_status formulas_attach(const model_request *request, model *m, expint_error *error);

/* Sets the start, if the model wants that. Unless they are null, it adds warnings about the start
 * and the force of a run of that duration. */
expint_status formulas_start(const model_request *request, model *m, random_stream *stream,
                             double *y, double duration, warning_list *warnings,
                             expint_error *error);

#endif
