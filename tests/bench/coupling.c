/* Coupled linear terms in A, against model.coupling = diagonal. */
#include "tests/bench/harness.h"

#include <stdlib.h>

/* The errors are relative, in the 2-norm of the end state. */
typedef struct {
    const char *name;
    double end, error, gain;
} coupled_case;

static const coupled_case CASES[] = {{"good-boussinesq", 10, 2e-7, 30},
                                     {"two-fluids", 4, 8e-5, 50},
                                     {"hasegawa-wakatani", 10, 2e-4, 5},
                                     {"shallow-water", 2, 1e-3, 3.5},
                                     {"rotating", 2, 8e-4, 2.5}};

typedef struct {
    const coupled_case *problem;
    const char *coupling;
    double rtol, atol;
    uint64_t evaluations;
} setting;

static simulation *create(const setting *how) {
    return simulation_create(
        NULL,
        WORDS(text("model.name=" DATA("coupled/%s.model"), how->problem->name),
              text("model.coupling=%s", how->coupling), text("time.end=%g", how->problem->end),
              text("output.every=%g", how->problem->end), text("time.rtol=%.17g", how->rtol),
              text("time.atol=%.17g", how->atol), "statistics.gather=no"));
}

/* From reading the model to the last step. */
static double time_setting(const void *how, int round) {
    (void)round;
    simulation *s = simulation_run(create(how));
    const double seconds = s->ensemble.wall_seconds;
    simulation_free(s);
    return seconds;
}

/* The same, but for what it takes to read and compile the model. */
static double time_integration(const void *how, int round) {
    (void)round;
    simulation *s = create(how);
    expint *again = NULL;
    const double start = clock_seconds();
    require(expint_create(&s->model->problem, s->ensemble.config.method,
                          &s->ensemble.config.options, &again, NULL) == EXPINT_OK,
            "no integrator");
    double seconds = clock_seconds() - start - s->ensemble.wall_seconds;
    expint_free(again);
    seconds += simulation_run(s)->ensemble.wall_seconds;
    simulation_free(s);
    return seconds;
}

static double try_setting(setting *how, const simulation *reference) {
    simulation *s = create(how);
    const bool has_ended = ensemble_run(&s->ensemble, false, NULL, NULL, &(expint_error){0}) == 0;
    const double *y = expint_state(s->integrator), *exact = expint_state(reference->integrator);
    double error = 0, size = 0;
    for (size_t at = 0; at < model_shape(s->model).length; at++) {
        error += (y[at] - exact[at]) * (y[at] - exact[at]);
        size += exact[at] * exact[at];
    }
    how->evaluations = expint_get_progress(s->integrator)->source_evaluations;
    simulation_free(s);
    return has_ended ? sqrt(error / size) : INFINITY;
}

/* The tolerances that meet the error with the fewest evaluations. */
static setting tune(const coupled_case *problem, const char *coupling,
                    const simulation *reference) {
    static const double ATOL_SHARES[] = {1, 1e-2, 1e-4};
    setting best = {.evaluations = UINT64_MAX};
    for (size_t i = 0; i < XP_COUNT(ATOL_SHARES); i++) {
        for (int halvings = 2; halvings < 40; halvings++) {
            const double rtol = ldexp(1, -halvings);
            setting how = {problem, coupling, rtol, ATOL_SHARES[i] * rtol, 0};
            const bool is_met = try_setting(&how, reference) <= problem->error;
            if (is_met && how.evaluations < best.evaluations)
                best = how;
            if (is_met || how.evaluations / 2 > best.evaluations)
                break;
        }
    }
    require(best.problem != NULL, "no tolerance meets the error");
    return best;
}

static void compare_at_equal_error(const coupled_case *problem) {
    simulation *reference = simulation_run(create(&(setting){problem, "blocks", 1e-10, 1e-10, 0}));
    const setting diagonal = tune(problem, "diagonal", reference),
                  blocks = tune(problem, "blocks", reference);
    simulation_free(reference);
    print_ratio(
        text("%s to %g, in %d and %d evaluations: diagonal / blocks", problem->name, problem->error,
             (int)diagonal.evaluations, (int)blocks.evaluations),
        compare((contender){time_setting, &diagonal}, (contender){time_setting, &blocks}, 9),
        AT_LEAST, problem->gain);
    print_ratio("the same without compiling the model",
                compare((contender){time_integration, &diagonal},
                        (contender){time_integration, &blocks}, 9),
                NO_TARGET, 0);
}

#define LARGE_FLOW(coupling) "model.name=rotating3d", "model.points=128", "model.coupling=" coupling

static double time_evaluation(const void *run, int round) {
    (void)round;
    simulation *s = *(simulation *const *)run;
    const expint_progress *progress = expint_get_progress(s->integrator);
    const double start = clock_seconds();
    const uint64_t before = progress->source_evaluations;
    require(expint_step(s->integrator, 1, &(expint_error){0}) == EXPINT_OK, "a step failed");
    return (clock_seconds() - start) / (double)(progress->source_evaluations - before);
}

static double peak_bytes(const char *coupling) {
    const process p = EXPTURB("run", RUN_FILE("rotating3d.ini"), "--force", "--threads", "1",
                              "--out", BUILD_PATH "/benchmark-run", "--set", "output.figures=no",
                              "--set", "model.points=128", "--set", "time.end=0.02", "--set",
                              "output.every=0.01", "--set", text("model.coupling=%s", coupling));
    require(p.status == 0, p.err);
    return p.peak_bytes;
}

static void compare_large_flow(void) {
    print_ratio("rotating3d on 128^3, blocks / diagonal: peak memory",
                single_figure(peak_bytes("blocks") / peak_bytes("diagonal")), AT_MOST, 2);
    simulation *runs[] = {
        simulation_create(DATA("timed-flow.ini"), WORDS(LARGE_FLOW("blocks"), "time.end=1")),
        simulation_create(DATA("timed-flow.ini"), WORDS(LARGE_FLOW("diagonal"), "time.end=1"))};
    print_ratio("the same: the set-up",
                summarise(&runs[0]->ensemble.wall_seconds, &runs[1]->ensemble.wall_seconds, 1),
                NO_TARGET, 0);
    for (size_t i = 0; i < XP_COUNT(runs); i++)
        simulation_start(runs[i]);
    print_ratio(
        "the same: an evaluation with its sums",
        compare((contender){time_evaluation, &runs[0]}, (contender){time_evaluation, &runs[1]}, 21),
        AT_MOST, 1.3);
    for (size_t i = 0; i < XP_COUNT(runs); i++)
        simulation_free(runs[i]);
}

void bench_coupling(void) {
    compare_large_flow();
    for (size_t i = 0; i < XP_COUNT(CASES); i++)
        compare_at_equal_error(&CASES[i]);
}
