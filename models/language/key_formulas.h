/* Forces and starts that a run gives as expressions. */
#ifndef MODELS_LANGUAGE_KEY_FORMULAS_H
#define MODELS_LANGUAGE_KEY_FORMULAS_H

#include "models/language/scope.h"

/* Reads forcing.FIELD and initial.FIELD, or for a vector also FIELD_x and so on. */
void key_formulas_read(scope *s);

#endif
