/* The arrays that the kernels of a text model work on. */
#ifndef MODELS_EVALUATOR_BASES_H
#define MODELS_EVALUATOR_BASES_H

#include "models/kernels/kernel.h"

enum {
    BASE_PLACES = BASES_OF_A_SLOPE, /* the arrays of a spectral_model, or coordinates */
    BASE_PRODUCTS,                  /* the modes of those of the last sweep */
    BASE_CONSTANTS,                 /* the modes of given functions */
};

/* What one evaluation is given. */
typedef struct {
    double uniforms[UNIFORMS];
    const double *y, *other;
    double *out;
} evaluation;

static inline expression other_part(graph *g, size_t part) {
    return leaf(g, OP_FIELD, OF_OTHER, (int)part, 0);
}

#endif
