/* What it costs to compile a model, and not to. */
#include "models/catalog.h"
#include "tests/bench/harness.h"

#include <stdlib.h>

static simulation *start_sabra(void) {
    simulation *s = simulation_create(NULL, WORDS("model.name=sabra", "forcing.kind=white",
                                                  "time.end=1e3", "output.trajectory=no"));
    simulation_start(s);
    require(ensemble_advance(&s->ensemble, 0.1, &(expint_error){0}) == EXPINT_OK, "a step failed");
    return s;
}

/* With the steps, the noise and the default statistics. */
static double time_in_a_run(const void *context, int round) {
    (void)round;
    simulation *s = *(simulation *const *)context;
    const uint64_t before = expint_get_progress(s->integrator)->source_evaluations;
    const double start = clock_seconds();
    require(ensemble_advance(&s->ensemble, 0.05, &(expint_error){0}) == EXPINT_OK, "a step failed");
    return (clock_seconds() - start) /
           (double)(expint_get_progress(s->integrator)->source_evaluations - before);
}

static void time_start_up(void) {
    double slowest = 0;
    const char *name = "";
    for (const shipped_model *m = shipped_models; m->name; m++) {
        double seconds[5];
        for (size_t i = 0; i < XP_COUNT(seconds); i++) {
            const double start = clock_seconds();
            simulation *s =
                simulation_create(text(RUN_FILE("%s.ini"), m->name), WORDS("run.seed=1"));
            simulation_start(s);
            seconds[i] = clock_seconds() - start;
            simulation_free(s);
        }
        name = median(seconds, XP_COUNT(seconds)) > slowest ? m->name : name;
        slowest = fmax(slowest, median(seconds, XP_COUNT(seconds)));
    }
    print_ratio(text("seconds to the first step of the slowest shipped model, %s", name),
                (comparison){slowest, 0, 0}, AT_MOST, 0.1);
}

void bench_text(void) {
    time_start_up();
    setenv("EXPTURB_NATIVE", "no", 1);
    simulation *interpreted = start_sabra(), *native = NULL;
    unsetenv("EXPTURB_NATIVE");
    native = start_sabra();
    print_ratio(
        "sabra interpreted / as native code, in a run",
        compare((contender){time_in_a_run, &interpreted}, (contender){time_in_a_run, &native}, 21),
        AT_MOST, 5);
    simulation_free(interpreted);
    simulation_free(native);
}
