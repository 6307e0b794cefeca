/* Plans how a periodic model's expressions are evaluated: which fields go to the grid, which
 * products come back, and the bytecode in between. */
#ifndef MODELS_BOX_PLANNING_H
#define MODELS_BOX_PLANNING_H

#include "models/equations/equations.h"
#include "models/fourier/transform.h"
#include "models/space/tables.h"

enum { MOST_ROUNDS = 16 };

/* To the grid, products there, and back. */
typedef struct {
    size_t inputs, products, tables, points[3];
    int direct[MOST_TRANSFORMS]; /* the plane of the state that an input is, or NO_VALUE */
    bytecode give, multiply, tabulate;
    bool uses_coordinates;
} round_plan;

typedef struct evaluation_plan evaluation_plan;

struct evaluation_plan {
    evaluation_request request;
    round_plan *rounds; /* the last comes first */
    size_t round_count;
    bytecode finish;
    const evaluation_plan *constants; /* gives the modes of given functions, or is null */
};

const evaluation_plan *plan_evaluation(const equations *eq, table_set *tables,
                                       evaluation_request request);

/* The density of a quadratic expression, in streams of the state and in wavenumbers. */
expression quadratic_density(const equations *eq, expression e);

#endif
