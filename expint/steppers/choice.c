#include "expint/steppers/stepper.h"

expint_status xp_choose_stepper(const xp_stepper *base, xp_stepper **stepper) {
    const expint_family family = base->method->info.family;
    if (base->system->options.low_storage)
        return xp_low_storage_stepper(base, stepper);
    if (family == EXPINT_EXPONENTIAL)
        return xp_exponential_stepper(base, stepper);
    return family == EXPINT_EXPLICIT ? xp_explicit_stepper(base, stepper)
                                     : xp_implicit_stepper(base, stepper);
}
