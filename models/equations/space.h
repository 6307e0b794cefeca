/* Where a model's fields live: on shells, or in a periodic box. */
#ifndef MODELS_EQUATIONS_SPACE_H
#define MODELS_EQUATIONS_SPACE_H

#include "models/fourier/modes.h"
#include "models/graph/pairs.h"

enum { MAX_SHELLS = 1 << 22 };

typedef struct model_space {
    int dimensions; /* 0 for shells */
    size_t shells;
    double k0, ratio;
    spectral_grid grid;
    double padding;
} model_space;

static inline bool is_box(const model_space *space) {
    return space->dimensions > 0;
}

/* One of the shells, or one of the modes of this process. */
typedef struct {
    const model_space *space;
    size_t index;
} space_entry;

/* A leaf_reader for a space_entry. It gives one time, so it proves nothing of others. */
double space_leaf(expression e, const void *entry);

/* fourier(symbol, f) */
pair space_filter(graph *g, const model_space *space, pair symbol, pair f);

/* e without those parts of symbols that vanish at one time, but are not proven to at all times. */
expression without_unproven_parts(graph *g, const model_space *space, expression e);

/* f - mean(f). `mean_free` is null, or a field that is known to have no mean. */
expression without_mean(graph *g, expression f, expression mean_free);

/* Takes the gradient out of a vector. */
void project(graph *g, int dimensions, expression *entries);

#endif
