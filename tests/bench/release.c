/* This build against another one, whose program EXPTURB_BASELINE names. */
#include "tests/bench/harness.h"

#include <stdlib.h>

typedef struct {
    const char *program, *run_file, *const *keys, *last_key;
} timed_program;

static double time_evaluation(const void *context, int round) {
    (void)round;
    const timed_program *job = context;
    const char *words[48] = {job->program,
                             "run",
                             job->run_file,
                             "--json",
                             "--force",
                             "--threads",
                             "1",
                             "--out",
                             BUILD_PATH "/benchmark-run",
                             "--set",
                             job->last_key,
                             "--set",
                             "output.figures=no"};
    for (size_t i = 0; job->keys[i]; i++) {
        words[13 + 2 * i] = "--set";
        words[14 + 2 * i] = job->keys[i];
    }
    const json_t *summary = json_of(process_finish(process_start(words, 0)));
    const double seconds =
        number_at(summary, "wall_seconds") / number_at(summary, "source_evaluations");
    require(seconds > 0, "the program failed");
    return seconds;
}

static void compare_builds(const char *what, const char *run_file, const char *const *keys,
                           const char *own_key, int rounds, double target) {
    const timed_program theirs = {getenv("EXPTURB_BASELINE"), run_file, keys, "run.seed=1"},
                        ours = {PROGRAM_PATH, run_file, keys, own_key ? own_key : theirs.last_key};
    print_ratio(
        what,
        compare((contender){time_evaluation, &theirs}, (contender){time_evaluation, &ours}, rounds),
        target > 0 ? AT_LEAST : NO_TARGET, target);
}

static void compare_flows(const char *what, const char *const *keys) {
    compare_builds(what, DATA("timed-flow.ini"), keys, NULL, 5, 1.15);
    compare_builds("  and ours in mixed precision", DATA("timed-flow.ini"), keys,
                   "model.precision=mixed", 5, 1.7);
}

void bench_release(void) {
    if (!getenv("EXPTURB_BASELINE")) {
        puts("  set EXPTURB_BASELINE to the program of version 0.1.0");
        return;
    }
    const char *goy = RUN_FILE("goy.ini");
    compare_builds("goy.ini, for each evaluation: the baseline / ours", goy,
                   WORDS("model.name=goy"), NULL, 9, 1.35);
    compare_builds("sabra", goy, WORDS("model.name=sabra"), NULL, 9, 1.35);
    compare_builds("erk54lo", goy, WORDS("time.method=erk54lo"), NULL, 9, 1.35);
    compare_builds(
        "22 shells", goy,
        WORDS("model.shells=22", "model.viscosity=1e-7", "time.end=300", "output.every=0.3"), NULL,
        9, 1.35);
    compare_builds("43 shells", goy, WORDS("model.shells=43"), NULL, 9, 1.35);
    compare_builds("cashkarp54", goy,
                   WORDS("time.method=cashkarp54", "time.end=0.02", "statistics.from=0"), NULL, 9,
                   0);
    compare_flows("ns3d on 128^3", WORDS("model.name=ns3d", "model.points=128", "time.end=2^-8"));
    compare_flows("ns2d on 1024^2", WORDS("model.name=ns2d", "model.points=1024", "time.end=2^-6"));
}
