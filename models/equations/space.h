/* Where a model's fields live: on shells, or in a periodic box. */
#ifndef MODELS_EQUATIONS_SPACE_H
#define MODELS_EQUATIONS_SPACE_H

#include "models/fourier/modes.h"
#include "models/graph/pairs.h"

typedef struct {
    int dimensions; /* 0 for shells */
    size_t shells;
    double k0, ratio;
    spectral_grid grid;
    double padding;
} model_space;

/* One of the shells, or one of the modes of this process. */
typedef struct {
    const model_space *space;
    size_t index;
} space_entry;

/* A leaf_reader for a space_entry. Any time is as good as another. */
double space_leaf(expression e, const void *entry);

expression partial(graph *g, int direction, expression f);
expression laplacian(graph *g, expression f);

/* fourier(symbol, f) */
pair space_filter(graph *g, const model_space *space, pair symbol, pair f);

/* Takes the gradient out of a vector. */
void project(graph *g, int dimensions, expression *entries);

#endif
