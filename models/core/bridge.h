/* The noise inside a step, given what the whole step drew: an Ornstein-Uhlenbeck bridge. It is
 * built by halving the step, so it depends on the time alone and not on what else is asked for. */
#ifndef MODELS_CORE_BRIDGE_H
#define MODELS_CORE_BRIDGE_H

#include "models/core/model.h"

/* The doubles of scratch that bridge_add needs. */
size_t bridge_doubles(const model *m);

/* Adds the noise up to `passed` of the step h, whose kick began with this stream. */
void bridge_add(model *m, random_stream stream, double h, double passed, double *scratch,
                double *y);

#endif
