/* Picks the weights to advance with, and the stepper that suits the method. */
#include "expint/steppers/stepper.h"

static expint_status choose_rows(xp_stepper *base) {
    const expint_method *method = base->method;
    const expint_options *options = &base->system->options;
    const bool with_estimate = options->advance == EXPINT_ADVANCE_ESTIMATE ||
                               (options->advance == EXPINT_ADVANCE_HIGHER &&
                                method->info.estimate_order > method->info.order);
    if (with_estimate && !method->info.has_estimate)
        return XP_REFUSE(&base->system->error, "%s has no estimate to advance with", method->name);
    if (with_estimate && method->info.family == EXPINT_IMPLICIT)
        return XP_REFUSE(
            &base->system->error,
            "%s cannot advance with its estimate, which is not stable on stiff problems",
            method->name);
    base->advancing_row = with_estimate ? xp_estimate_row(method) : xp_result_row(method);
    base->other_row = options->step > 0 ? -1
                      : with_estimate   ? xp_result_row(method)
                                        : xp_estimate_row(method);
    for (int which = 0; which < 2; which++) {
        const int row = xp_result_row(method) + which;
        if (method->faults[which][0] && (row == base->advancing_row || row == base->other_row))
            return XP_REFUSE(&base->system->error, "%s: %s", method->name, method->faults[which]);
    }
    base->system->progress.order = with_estimate ? method->info.estimate_order : method->info.order;
    base->fsal = xp_last_stage_is(method, base->advancing_row);
    return EXPINT_OK;
}

expint_status xp_stepper_create(xp_system *system, const expint_method *method,
                                xp_stepper **stepper) {
    const expint_options *options = &system->options;
    xp_stepper base = {.system = system,
                       .method = method,
                       .space = {.shape = system->shape,
                                 .further_diagonals = system->further_diagonals,
                                 .rtol = options->rtol,
                                 .atol = options->step > 0 ? 1 : options->atol,
                                 .atol_factors = system->atol_factors}};
    XP_TRY(choose_rows(&base));
    if (options->low_storage)
        return xp_low_storage_stepper(&base, stepper);
    if (method->info.family == EXPINT_EXPONENTIAL)
        return xp_exponential_stepper(&base, stepper);
    return method->info.family == EXPINT_EXPLICIT ? xp_explicit_stepper(&base, stepper)
                                                  : xp_implicit_stepper(&base, stepper);
}
