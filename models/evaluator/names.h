#ifndef MODELS_EVALUATOR_NAMES_H
#define MODELS_EVALUATOR_NAMES_H

#include "models/equations/equations.h"

/* Refuses a name that a column of the results or a key of the summary has already. */
void names_check(const equations *eq);

#endif
