/* What it costs to compile a model, and not to. */
#include "models/catalog.h"
#include "models/kernels/native.h"
#include "models/kernels/whole_step.h"
#include "models/space/text_model.h"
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
                single_figure(slowest), AT_MOST, 0.1);
}

/* The code has no branch, so each instruction runs once. */
static void count_instructions(workspace *w, void *run) {
    const simulation *s = run;
    xp_step_recipe recipe;
    require(xp_describe_step(s->integrator, &recipe), "the step cannot be fused");
    const bytecode step = whole_step_write(w, text_of(s->model)->source_code, &recipe,
                                           NEON_ASSEMBLER.lanes, recipe.is_fsal);
    const machine_code code =
        native_assemble(w, &NEON_ASSEMBLER, &step, whole_step_pitches(&recipe), step.pool, false);
    size_t arithmetic = 0;
    for (const instruction *at = step.code; at < step.code + step.count; at++)
        arithmetic += !is_reading(at) && at->op != OP_STORE;
    printf(step.count > 0 ? " %zu (%zu) |" : " not fused |", code.count / 4, arithmetic);
}

void bench_arm(void) {
    puts("| model | erk43zb | erk54lo | cashkarp54 |\n|---|---|---|---|");
    for (int i = 0; i < 4; i++) {
        const char *name = i % 2 ? "sabra" : "goy";
        const int shells = i < 2 ? 22 : 32;
        printf("| %s, %d shells |", name, shells);
        for (const char *const *method = WORDS("erk43zb", "erk54lo", "cashkarp54"); *method;
             method++) {
            simulation *s =
                simulation_create(RUN_FILE("goy.ini"), WORDS(text("model.name=%s", name),
                                                             text("model.shells=%d", shells),
                                                             text("time.method=%s", *method)));
            require(workspace_run(name, NULL, count_instructions, s, &(expint_error){0}) ==
                        EXPINT_OK,
                    "no code");
            simulation_free(s);
        }
        putchar('\n');
    }
    putchar('\n');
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
