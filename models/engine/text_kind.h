/* A model file as a kind of model. */
#ifndef MODELS_ENGINE_TEXT_KIND_H
#define MODELS_ENGINE_TEXT_KIND_H

#include "models/space/text_model.h"

/* Copies the three texts into one block, which the caller frees. `origin` is for messages. */
expint_status text_kind_create(const char *text, const char *origin, const char *name,
                               model_kind **kind, expint_error *error);

/* The caller frees the model, even if this fails. */
expint_status text_probe_create(const model_kind *kind, settings *s, text_purpose purpose,
                                model **probe, expint_error *error);

/* invariants.c: tries a probe's claims that quantities are conserved. */

/* For each quantity: the largest rate of change that the nonlinear terms give it on seeded random
 * states, over what terms of that size would give by chance. NaN if no state gave a finite one. */
void invariants_measure(model *probe, double changes[MOST_QUANTITIES]);

/* Whether such a change is only rounding, or aliasing. */
bool invariant_holds(const model *probe, double change);

/* Those of the lines of its file. */
void text_add_warnings(const model *m, warning_list *warnings);

#endif
