/* The names that a model's fields and quantities have in its results. */
#ifndef MODELS_ENGINE_NAMES_H
#define MODELS_ENGINE_NAMES_H

#include "models/equations/equations.h"

/* Refuses a name that a column of the results or a key of the summary has already. */
void names_check(const equations *eq);

/* Of the parts on the grid. They end with null. */
const char **names_of_parts(const equations *eq);

/* Once the grid has those: the other names that a start may have for them. */
void names_set_aliases(const equations *eq, model_grid *grid);

#endif
