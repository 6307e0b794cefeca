/* The parts of the reader. */
#ifndef MODELS_LANGUAGE_READER_PARTS_H
#define MODELS_LANGUAGE_READER_PARTS_H

#include "models/equations/equations.h"
#include "models/language/scope.h"

/* space_keys.c: the keys that size the space, with the defaults that a model file gives them. */

/* Fills in the scope's space. */
void space_keys_read(scope *s, const model_syntax *file, communicator comm);

/* Whether [model] has a key of this name, whatever the model. */
bool is_key_of_space(const model_space *space, const char *name);

/* key_formulas.c: forces and starts that a run gives as expressions. */

/* Reads forcing.FIELD and initial.FIELD, or for a vector also FIELD_x and so on. */
void key_formulas_read(scope *s, start_kind start);

/* Whether those sections have their own key of this name, so that such a field can have no formula.
 */
bool is_key_of_run(const char *name);

/* measurements.c: what a model file asks to be measured and drawn. */

/* Fills in the quantities, pictures, velocity, columns and cutoff, and reads output.guides. */
void measurements_read(scope *s, const model_syntax *file, equations *eq);

#endif
