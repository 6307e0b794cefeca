/* Every model, in the order of `expturb list`. */
#ifndef MODELS_CATALOG_H
#define MODELS_CATALOG_H

#include "models/core/model.h"

/* Null past the last. */
const model_kind *model_kind_at(size_t index);

/* The kind that model.name names. */
expint_status model_kind_of(settings *s, const model_kind **kind, expint_error *error);

#endif
