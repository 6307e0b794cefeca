/* Tries a text model's claims that quantities are conserved. */
#ifndef MODELS_ENGINE_INVARIANTS_H
#define MODELS_ENGINE_INVARIANTS_H

#include "models/space/text_model.h"

/* For each quantity: the largest rate of change that the nonlinear terms give it on seeded random
 * states, over what terms of that size would give by chance. NaN if no state gave a finite one. */
expint_status invariants_measure(model *probe, double changes[MOST_QUANTITIES],
                                 expint_error *error);

/* Whether such a change is only rounding, or aliasing. */
bool invariant_holds(const model *probe, double change);

#endif
