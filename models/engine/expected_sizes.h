/* How large the fields will become, for the default atol. */
#ifndef MODELS_ENGINE_EXPECTED_SIZES_H
#define MODELS_ENGINE_EXPECTED_SIZES_H

#include "models/space/text_model.h"

/* Raises m->least_sizes for each field that is driven or unstable, in a run from y to that time.
 * The probe tells where the nonlinear terms will stop it, unless the model states its saturations.
 */
expint_status expect_sizes(model *m, model *probe, const double *y, double duration,
                           expint_error *error);

#endif
