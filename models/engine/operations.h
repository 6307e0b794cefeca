/* The operations of a compiled model that are the same in every space. */
#ifndef MODELS_ENGINE_OPERATIONS_H
#define MODELS_ENGINE_OPERATIONS_H

#include "models/space/text_model.h"

/* Those of the space, with these added. */
model_ops text_operations(const space_ops *space);

int text_source(double t, const double *y, double *out, void *user);

#endif
