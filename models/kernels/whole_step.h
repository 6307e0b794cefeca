/* A whole attempt of any tableau as one piece of code. Each block of a slope goes from its
 * registers straight into the next stage. It does the operations of the library's sums, in their
 * order. */
#ifndef MODELS_KERNELS_WHOLE_STEP_H
#define MODELS_KERNELS_WHOLE_STEP_H

#include "expint/fusing.h"
#include "models/kernels/kernel.h"

/* The bytecode of an attempt, for vectors of that many lanes. Empty if it would be too long. */
bytecode whole_step_write(workspace *w, const bytecode *slope, const xp_step_recipe *recipe,
                          int lanes, bool knows_first_slope);
pitches whole_step_pitches(const xp_step_recipe *recipe);

/* Its code is null if it would not be native, or too long, or if the slope depends on the time. */
xp_fused_step whole_step_make(workspace *w, const bytecode *slope, const xp_step_recipe *recipe);

#endif
