/* What the files of the engine share. */
#ifndef MODELS_ENGINE_ENGINE_PARTS_H
#define MODELS_ENGINE_ENGINE_PARTS_H

#include "models/space/text_model.h"

/* build.c: from equations to a model, in any space. */

/* A workspace_job for a text_build that has its request, and a model with its space, purpose and
 * defaults. */
void text_build_model(workspace *w, void *build);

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

/* Unless the model states its saturations, and A makes no field grow whose saturation is 0. */
bool sizes_need_probe(const model *m);

/* Raises m->least_sizes for each field that is driven or unstable, in a run from y to that time.
 * The probe tells where the nonlinear terms will stop it; it may be null if not needed. */
expint_status expect_sizes(model *m, model *probe, const double *y, double duration,
                           expint_error *error);

#endif
