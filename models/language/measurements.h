/* What a model file asks to be measured and drawn. */
#ifndef MODELS_LANGUAGE_MEASUREMENTS_H
#define MODELS_LANGUAGE_MEASUREMENTS_H

#include "models/equations/equations.h"
#include "models/language/scope.h"

/* Fills in the quantities, pictures, velocity, columns and cutoff, and reads output.guides. */
void measurements_read(scope *s, const model_syntax *file, equations *eq);

#endif
