/* The keys that size the space, with the defaults that a model file gives them. */
#ifndef MODELS_LANGUAGE_SPACE_KEYS_H
#define MODELS_LANGUAGE_SPACE_KEYS_H

#include "models/language/scope.h"

/* Fills in the scope's space. */
void space_keys_read(scope *s, const model_syntax *file, communicator comm);

/* Whether [model] has a key of this name, whatever the model. */
bool is_key_of_space(const model_space *space, const char *name);

#endif
