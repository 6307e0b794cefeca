#include "models/kernels/whole_step.h"
#include "models/space/text_model.h"
#include "src/run/ensemble.h"

/* Making the code costs what it saves in about this many steps. Both grow with its length. */
static const double STEPS_TO_BREAK_EVEN = 3000;

/* The first steps are too short to judge by. */
enum { SETTLING_STEPS = 64 };

bool ensemble_can_fuse(const ensemble *e) {
    const model *first = ensemble_model(e);
    return e->config.kind->text && text_of(first)->source_code && !first->force &&
           e->config.exponents == 0 && e->count > 0;
}

/* By the mean step so far, and by the last one: either may be short by chance. */
bool ensemble_fusing_pays(const ensemble *e) {
    const expint *integrator = e->members[0].integrator;
    const expint_progress *progress = expint_get_progress(integrator);
    const double t = expint_time(integrator),
                 step = fmax(progress->last_step, (t - e->config.start) / (double)progress->steps);
    return progress->steps >= SETTLING_STEPS &&
           (double)e->count * (e->config.end - t) > STEPS_TO_BREAK_EVEN * step;
}

/* The members differ only in their data, so they share the code. */
static void make_steps(workspace *w, void *context) {
    const ensemble *e = context;
    xp_step_recipe recipe;
    if (!xp_describe_step(e->members[0].integrator, &recipe))
        return;
    xp_fused_step step = whole_step_make(w, text_of(ensemble_model(e))->source_code, &recipe);
    for (member *m = e->members; m < e->members + e->built; m++) {
        step.tables = text_of(m->model)->tables;
        xp_adopt_fused_step(m->integrator, step);
    }
}

/* If there is no memory for the code, the plain steps go on. */
void ensemble_fuse(ensemble *e) {
    e->may_fuse = false;
    workspace_run(e->config.kind->name, &e->code, make_steps, e, &(expint_error){0});
}
