/* What the files of the engine share. */
#ifndef MODELS_ENGINE_ENGINE_PARTS_H
#define MODELS_ENGINE_ENGINE_PARTS_H

#include "models/space/text_model.h"

/* build.c: from equations to a model, in any space. */

/* Sets *m even if it then fails. */
expint_status text_create(const model_request *request, const space_ops *space,
                          text_purpose purpose, model **m, expint_error *error);

/* Builds a small probe of the same model, unless *probe is one already. The caller frees it, even
 * if this fails. All ranks call it together. */
expint_status need_small_probe(const model *m, model **probe, expint_error *error);

/* linear_part.c: A, as the integrator takes it. */

/* Once the state is laid out. A probe gets it as text too. */
void set_linear_part(const text_build *b);

/* linear_modes.c: the operation list_modes. */
expint_status text_list_modes(const model *m, linear_mode_taker take, void *context,
                              expint_error *error);

/* names.c: the names that a model's fields and quantities have in its results. */

/* Refuses a name that a column of the results or a key of the summary has already. */
void names_check(const equations *eq);

/* Of the parts on the grid. They end with null. */
const char **names_of_parts(const equations *eq);

/* Once the grid has those: the other names that a start may have for them. */
void names_set_aliases(const equations *eq, model_grid *grid);

/* operations.c: the operations of a compiled model that are the same in every space. */

/* Those of the space, with these added. */
model_ops text_operations(const space_ops *space);

int text_source(double t, const double *y, double *out, void *user);

/* expected_sizes.c: how large the fields will become, for the default atol. */

/* Raises m->least_sizes for each field that is driven or unstable, in a run from y to that time.
 * If there is one, a probe tells where the nonlinear terms will stop it. */
expint_status expect_sizes(model *m, model **probe, const double *y, double duration,
                           expint_error *error);

#endif
