/* Every model, in the order of `expturb list`. */
#ifndef MODELS_CATALOG_H
#define MODELS_CATALOG_H

#include "models/core/model.h"

/* Those that are written in C. Null past the last. */
const model_kind *model_kind_at(size_t index);

/* The files of models/library. The first line of each is a comment that sums it up. */
typedef struct {
    const char *name, *text;
} shipped_model;

/* Ends with a null name. */
extern const shipped_model shipped_models[];

/* Whether a name is that of a model file, shipped or not. */
bool names_model_file(const char *name);

/* The kind that model.name names; `path` is where a file of that name would be. Release it whether
 * or not this fails. */
expint_status model_kind_of(settings *s, const char *path, const model_kind **kind,
                            expint_error *error);
void model_kind_release(const model_kind *kind);

#endif
