/* Plans how a periodic model's expressions are evaluated: which fields go to the grid, which
 * products come back, and the bytecode in between. */
#ifndef MODELS_EVALUATOR_PLANNING_H
#define MODELS_EVALUATOR_PLANNING_H

#include "models/equations/equations.h"
#include "models/evaluator/tables.h"
#include "models/fourier/transform.h"

enum { MOST_ROUNDS = 16 };

typedef enum {
    GIVES_STATE,     /* from an expression for each part */
    GIVES_MODES,     /* the real and imaginary parts of each expression's */
    GIVES_DENSITIES, /* a number for each mode, whose sum is the expression's mean */
    GIVES_VALUES,    /* on the model's own grid */
    GIVES_IMPORT     /* a state, from values of its parts on that grid */
} sweep_result;

typedef struct {
    sweep_result result;
    const expression *wanted;
    size_t count;
    bool is_repeated; /* so that what does not change is worth keeping */
    bool is_quick;    /* in the precision of model.precision */
    bool is_unpadded;
    bool is_in_place;
} sweep_request;

/* To the grid, products there, and back. */
typedef struct {
    size_t inputs, products, tables, points[3];
    int direct[MOST_TRANSFORMS]; /* the plane of the state that an input is, or NO_VALUE */
    bytecode give, multiply, tabulate;
    bool uses_coordinates;
} round_plan;

typedef struct sweep_plan sweep_plan;

struct sweep_plan {
    sweep_request request;
    round_plan *rounds; /* the last comes first */
    size_t round_count;
    bytecode finish;
    const sweep_plan *constants; /* gives the modes of given functions, or is null */
};

const sweep_plan *plan_sweep(const equations *eq, table_set *tables, sweep_request request);

/* The density of a quadratic expression, in streams of the state and in wavenumbers. */
expression quadratic_density(const equations *eq, expression e);

#endif
