/* An integrator's life: its creation, and access to its state. */
#include "expint/integrator.h"

#include <stdlib.h>
#include <string.h>

static expint_status check_options(const expint_options *o, const expint_method *method,
                                   expint_error *error) {
    const struct {
        const char *name;
        double value;
    } amounts[] = {{"rtol", o->rtol},         {"atol", o->atol},
                   {"step", o->step},         {"first_step", o->first_step},
                   {"max_step", o->max_step}, {"safety", o->safety}};
    for (size_t i = 0; i < XP_COUNT(amounts); i++)
        if (!(amounts[i].value >= 0) || !isfinite(amounts[i].value))
            return XP_REFUSE(error, "options.%s is %g; it must be finite and not negative",
                             amounts[i].name, amounts[i].value);
    if (!isfinite(o->start_time))
        return XP_REFUSE(error, "options.start_time is not finite");
    if (o->safety > 1)
        return XP_REFUSE(error, "the safety factor is %g; it must be at most 1", o->safety);
    if ((unsigned)o->controller > EXPINT_CONTROL_CAUTIOUS || (unsigned)o->norm > EXPINT_NORM_RMS ||
        (unsigned)o->advance > EXPINT_ADVANCE_HIGHER || (unsigned)o->phi > EXPINT_PHI_KRYLOV)
        return XP_REFUSE(error, "the controller, norm, advance or phi option is out of range");
    if (o->step == 0 && o->atol == 0 && !o->atols)
        return XP_REFUSE(error, "give either a positive atol or an equal step");
    if (o->step == 0 && o->rtol > 0 && o->rtol < DBL_EPSILON && o->atol < 1e-20 && !o->atols)
        return XP_REFUSE(
            error, "rtol = %g is below the rounding error of %.1e, and atol leaves no room either",
            o->rtol, DBL_EPSILON);
    if (o->step == 0 && !method->info.has_estimate)
        return XP_REFUSE(error, "%s has no error estimate, so it needs an equal step",
                         method->name);
    return EXPINT_OK;
}

static expint_status build(expint *integrator, const expint_method *method) {
    xp_system *system = &integrator->system;
    expint_options *options = &system->options;
    const expint_method_info *info = &method->info;
    XP_TRY(check_options(options, method, &system->error));
    XP_TRY(xp_system_init(system));
    if (options->controller == EXPINT_CONTROL_DEFAULT)
        options->controller =
            info->family == EXPINT_EXPONENTIAL ? EXPINT_CONTROL_I : EXPINT_CONTROL_PI;
    if (options->controller == EXPINT_CONTROL_CARPENTER_KENNEDY) {
        options->rtol = 0;
        options->norm = EXPINT_NORM_MAX;
    }
    system->progress.controller = options->controller;
    XP_TRY(xp_stepper_create(system, method, &integrator->stepper));
    XP_TRY(xp_changes_init(integrator));
    integrator->t = options->start_time;
    if (options->step > 0) {
        integrator->h = options->step;
        return EXPINT_OK;
    }
    xp_control_init(&integrator->control, options,
                    info->order < info->estimate_order ? info->order : info->estimate_order);
    if (options->first_step > 0)
        xp_propose(integrator, options->first_step);
    return EXPINT_OK;
}

/* A caller built against a later version may not ask for what this one does not know. */
static bool copy_known(void *to, size_t known, const void *from, size_t given) {
    memcpy(to, from, xp_least(known, given));
    for (size_t i = known; i < given; i++)
        if (((const unsigned char *)from)[i] != 0)
            return false;
    return true;
}

expint_status expint_create_sized(const expint_problem *problem, size_t problem_size,
                                  const expint_method *method, const expint_options *options,
                                  size_t options_size, expint **integrator, expint_error *error) {
    if (integrator)
        *integrator = NULL;
    if (!problem || !method || !options || !integrator)
        return XP_REFUSE(
            error,
            "expint_create needs a problem, a method, options and a place for the integrator");
    expint *made = calloc(1, sizeof *made);
    if (!made)
        return XP_OUT_OF_MEMORY(error, "an integrator");
    const bool understood =
        copy_known(&made->system.problem, sizeof *problem, problem, problem_size) &&
        copy_known(&made->system.options, sizeof *options, options, options_size);
    const expint_status status =
        understood
            ? xp_report(made, build(made, method), error)
            : XP_REFUSE(error, "the caller needs a later libexpint than %s", expint_version());
    if (status == EXPINT_OK)
        *integrator = made;
    else
        expint_free(made);
    return status;
}

void expint_free(expint *integrator) {
    if (!integrator)
        return;
    xp_system_release(&integrator->system);
    free(integrator);
}

expint_status expint_set_atol(expint *integrator, double atol, expint_error *error) {
    expint_options options = integrator->system.options;
    options.atol = atol;
    XP_TRY(check_options(&options, integrator->stepper->method, error));
    integrator->system.options = options;
    if (options.step == 0)
        integrator->stepper->space.atol = atol;
    xp_release(integrator->system.atol_factors);
    integrator->stepper->space.atol_factors = integrator->system.atol_factors = NULL;
    return EXPINT_OK;
}

double expint_time(const expint *integrator) {
    return integrator->t;
}

const double *expint_state(const expint *integrator) {
    return xp_stepper_state(integrator->stepper);
}

double *expint_edit_state(expint *integrator) {
    xp_void_slope(integrator->stepper);
    return xp_stepper_state(integrator->stepper);
}

const expint_progress *expint_get_progress(const expint *integrator) {
    return &integrator->system.progress;
}
