#include "expint/fusing.h"

#include "expint/integrator.h"

_Static_assert((int)XP_FUSED_BLOCK == (int)XP_BLOCK, "the blocks of the weights");

bool xp_describe_step(const expint *integrator, xp_step_recipe *recipe) {
    const xp_stepper *stepper = integrator->stepper;
    const xp_shape *shape = &stepper->space.shape;
    *recipe = (xp_step_recipe){.size = shape->size,
                               .components = shape->components,
                               .is_complex = shape->is_complex,
                               .diagonals = 1 + stepper->space.further_diagonals,
                               .slope_pitch = xp_vector_spacing(shape),
                               .stages = stepper->method->info.stages,
                               .is_fsal = stepper->fsal};
    return stepper->ops->describe && recipe->stages > 1 && recipe->stages <= XP_MOST_FUSED_STAGES &&
           shape->components <= XP_MOST_FUSED_COMPONENTS && shape->length < XP_THREADED_LENGTH &&
           (recipe->diagonals == 1 || recipe->diagonals == shape->components) &&
           stepper->ops->describe(stepper, recipe);
}

void xp_adopt_fused_step(expint *integrator, xp_fused_step step) {
    integrator->stepper->fused = step;
}
