/* Functions of the shell or the mode alone, which are worked out once. */
#ifndef MODELS_SPACE_TABLES_H
#define MODELS_SPACE_TABLES_H

#include "models/equations/space.h"
#include "models/space/evaluation.h"

typedef struct {
    graph *graph;
    const model_space *space;
    expression *functions;
    size_t count;
    const mode_arrays *modes; /* of a box, once they are filled */
} table_set;

#define NO_TABLE SIZE_MAX

size_t tables_add(table_set *tables, expression function);

/* With tables, or arrays of the modes, for all that is known beforehand. */
expression tables_hoist(table_set *tables, unsigned pass, expression e);

/* With arrays of the modes alone, for what is not worth the memory of a table. */
expression in_mode_arrays(graph *g, unsigned pass, expression e);

static inline size_t space_entries(const model_space *space) {
    return is_box(space) ? space->grid.count : space->shells;
}

/* Both refuse a value that is not finite. The second gives all tables, a stride apart. */
void tables_fill_one(const table_set *tables, expression function, double *values);
double *tables_fill(const table_set *tables);

#endif
