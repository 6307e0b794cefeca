#include "src/run/watch.h"

#include "models/core/size.h"

#include <string.h>

static const double MOST_UNRESOLVED = 0.05;

/* An atol below this share of the size is harmless whatever the rtol. */
static const double HARMLESS_ATOL = 2e-4;

static bool is_atol_large(const run_config *config, double size) {
    return config->options.step == 0 &&
           config->options.atol > fmax(2 * config->options.rtol, HARMLESS_ATOL) * size;
}

void watch_state(watch *w, const run_config *config, model *m, double t, const double *y) {
    watch now = {.unresolved = m->ops->unresolved ? m->ops->unresolved(m, y) : 0,
                 .unresolved_at = t};
    /* A state that has decayed to the tolerance holds only the noise of the steps. */
    if (now.unresolved > fmax(w->unresolved, MOST_UNRESOLVED) && config->options.step == 0 &&
        state_size(m, y) < 100 * config->options.atol)
        now.unresolved = 0;
    /* A rough start has until the end to become smooth. */
    if (m->starts_rough && w->unresolved == 0 && now.unresolved > MOST_UNRESOLVED &&
        t < config->end)
        now.unresolved = 0;
    /* Once the state has been large enough, nothing more is to be learnt from its size. */
    if (t >= config->from && is_atol_large(config, w->size))
        now.size = state_size(m, y);
    watch_merge(w, &now);
}

void watch_merge(watch *w, const watch *other) {
    if (other->unresolved > w->unresolved) {
        w->unresolved = other->unresolved;
        w->unresolved_at = other->unresolved_at;
    }
    w->size = fmax(w->size, other->size);
}

void watch_report(const watch *w, const run_config *config, report *r) {
    if (w->unresolved > MOST_UNRESOLVED)
        add_warning(
            &r->warnings,
            "at t = %.4g the highest wavenumbers hold %.0f %% of the enstrophy, so the small "
            "scales are not resolved; raise model.points, or damp them more",
            w->unresolved_at, 100 * w->unresolved);
    const char *precision = settings_in_use(config->settings, "model.precision");
    if (w->size > 0 && is_atol_large(config, w->size))
        add_warning(&r->warnings,
                    "time.atol = %g is large beside the state, whose entries stay below %.2g, so "
                    "time.rtol does not hold; lower it to %.0e or less%s",
                    config->options.atol, w->size, 1e-2 * config->options.rtol * w->size,
                    precision && strcmp(precision, "mixed") == 0 ? ", with model.precision = double"
                                                                 : "");
}
