/* What is asked of a space: that it work out some expressions of the fields. */
#ifndef MODELS_SPACE_EVALUATION_H
#define MODELS_SPACE_EVALUATION_H

#include "models/kernels/kernel.h"

typedef enum {
    GIVES_STATE,     /* from an expression for each part */
    GIVES_DENSITIES, /* a number for each shell or mode, whose sum is the expression's total */
    GIVES_VALUES,    /* on the model's own grid, for export_slab */
    /* Only in a box. */
    GIVES_MODES, /* the real and imaginary parts of each expression's */
    GIVES_IMPORT /* a state, from values of its parts on the grid */
} result_kind;

/* How an evaluator will be used. From OFTEN on, what does not change is worth keeping. */
typedef enum {
    SELDOM,
    IN_PLACE, /* seldom, and with the state as its output */
    ROUGHLY,  /* for a single estimate, which is worth neither a padded grid nor a table */
    OFTEN,
    IN_STEPS /* often, and in the precision of model.precision */
} usage;

typedef struct {
    result_kind result;
    const expression *wanted;
    size_t count;
    usage use;
} evaluation_request;

/* A request, compiled. The struct of each space begins with this. */
typedef struct evaluator {
    result_kind result;
    size_t count;
    struct evaluator *next; /* of the same model */
} evaluator;

/* What one call of it is given. */
typedef struct {
    double uniforms[UNIFORMS];
    const double *y, *other;
    double *out;
} evaluation;

/* The further arrays that kernels work on. */
enum {
    BASE_PLACES = BASES_OF_A_SLOPE, /* the mode_arrays, or coordinates */
    BASE_PRODUCTS,                  /* the modes of those that the grid has last formed */
    BASE_CONSTANTS,                 /* the modes of given functions */
};

#endif
