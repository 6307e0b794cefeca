/* What a model file says, as real expressions in the parts of its fields. A complex field has two
 * parts, and a vector one for each dimension. */
#ifndef MODELS_EQUATIONS_EQUATIONS_H
#define MODELS_EQUATIONS_EQUATIONS_H

#include "models/equations/space.h"

enum { MOST_PARTS = MODEL_MAX_FIELDS, MOST_QUANTITIES = MODEL_MAX_SERIES - 1, MOST_PICTURES = 6 };

typedef struct {
    const char *name;
    field_kind kind;
    size_t first, parts;
    text_place at, dt_at, start_at;
} field;

typedef struct {
    const char *name;
    expression value;
    bool is_conserved;
    text_place at;
} quantity;

typedef struct {
    graph *graph;
    model_space space;
    field fields[MOST_PARTS];
    size_t field_count, parts;
    expression slope[MOST_PARTS]; /* not yet projected */
    expression start[MOST_PARTS], exact[MOST_PARTS];
    expression given_start[MOST_PARTS]; /* before it is projected */
    expression velocity[3];
    const field *velocity_field; /* the first that it depends on; null if there is no velocity */
    bool has_exact;
    unsigned force_depends;               /* on what those depend that keys have added */
    quantity quantities[MOST_QUANTITIES]; /* the first is the energy */
    quantity pictures[MOST_PICTURES];
    size_t quantity_count, picture_count;
} equations;

static inline expression state_part(graph *g, size_t part) {
    return leaf(g, OP_FIELD, OF_STATE, (int)part, 0);
}

static inline bool is_quadratic(expression e) {
    return e->powers == QUADRATIC_TERMS && !(e->depends & ON_TIME);
}

#endif
