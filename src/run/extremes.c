#include "src/run/extremes.h"

#include "models/core/size.h"

#include <string.h>

static const double MOST_UNRESOLVED = 0.05;

/* An atol below this share of the size is harmless whatever the rtol. */
static const double HARMLESS_ATOL = 2e-4;

static const char *field_name(const model *m, size_t field) {
    return m->ops->field_name ? m->ops->field_name(m, field) : m->grid.fields[0];
}

static bool is_atol_large(const run_config *config, double size) {
    return config->options.step == 0 &&
           config->options.atol > fmax(2 * config->options.rtol, HARMLESS_ATOL) * size;
}

void extremes_update(run_extremes *seen, const run_config *config, model *m, double t,
                     const double *y) {
    run_extremes now = {.unresolved = m->ops->unresolved ? m->ops->unresolved(m, y) : 0,
                        .unresolved_at = t};
    /* A state that has decayed to the tolerance holds only the noise of the steps. */
    if (now.unresolved > fmax(seen->unresolved, MOST_UNRESOLVED) && config->options.step == 0 &&
        state_size(m, y) < 100 * config->options.atol)
        now.unresolved = 0;
    /* A rough start has until the end to become smooth. */
    if (m->starts_rough && seen->unresolved == 0 && now.unresolved > MOST_UNRESOLVED &&
        t < config->end)
        now.unresolved = 0;
    /* Once the state has been large enough, nothing more is to be learnt from its size. */
    if (t >= config->from && is_atol_large(config, seen->size))
        now.size = state_size(m, y);
    extremes_merge(seen, &now);
}

void extremes_note_cancellation(run_extremes *seen, const model *m, const expint *integrator) {
    const expint_progress *progress = expint_get_progress(integrator);
    const size_t component = progress->cancelled_component % model_shape(m).components;
    if (progress->cancellation && seen->cancelled == 0)
        seen->cancelled = 1 + (double)m->field_of[component];
}

void extremes_merge(run_extremes *seen, const run_extremes *other) {
    if (other->unresolved > seen->unresolved) {
        seen->unresolved = other->unresolved;
        seen->unresolved_at = other->unresolved_at;
    }
    seen->size = fmax(seen->size, other->size);
    seen->cancelled = seen->cancelled > 0 ? seen->cancelled : other->cancelled;
}

void extremes_warn(const run_extremes *seen, const run_config *config, const model *m, report *r) {
    const char *coupling = settings_in_use(config->settings, "model.coupling");
    if (seen->cancelled > 0)
        add_warning(&r->warnings,
                    "other terms cancel the stiff linear term of %s. That holds back the slow "
                    "motion, and the error estimate cannot see it, so the result may be wrong; "
                    "%s, or set time.method = cashkarp54",
                    field_name(m, (size_t)seen->cancelled - 1),
                    coupling && strcmp(coupling, "diagonal") == 0
                        ? "take model.coupling = blocks if they are linear; else put that term in "
                          "explicit()"
                        : "put that term in explicit(), write the equations in variables in which "
                          "the terms "
                          "do not cancel");
    if (seen->unresolved > MOST_UNRESOLVED)
        add_warning(
            &r->warnings,
            "at t = %.4g the highest wavenumbers hold %.0f %% of the enstrophy, so the small "
            "scales are not resolved; raise model.points, or damp them more",
            seen->unresolved_at, 100 * seen->unresolved);
    const char *precision = settings_in_use(config->settings, "model.precision");
    if (seen->size > 0 && is_atol_large(config, seen->size))
        add_warning(&r->warnings,
                    "time.atol = %g is large beside the state, whose entries stay below %.2g, so "
                    "time.rtol does not hold; lower it to %.0e or less%s",
                    config->options.atol, seen->size, 1e-2 * config->options.rtol * seen->size,
                    precision && strcmp(precision, "mixed") == 0 ? ", with model.precision = double"
                                                                 : "");
}
