/* Two threads against one: for an ensemble, and for each model just above the size from which it
 * uses threads and well above it. */
#include "expint/base/slices.h"
#include "tests/bench/harness.h"

#include <omp.h>

static void compare_threads(const char *what, const char *run_file, const char *const *keys,
                            target_kind kind, double target) {
    const run_case one = {run_file, keys, 1, false}, two = {run_file, keys, 2, false};
    print_ratio(text("%s: one thread / two", what),
                compare((contender){time_run, &one}, (contender){time_run, &two}, 7), kind, target);
}

enum { MOST_RUNS = 64 };

/* As many runs of ns2d.ini at once as there are cores. */
static double time_sweep(const void *threads, int round) {
    (void)round;
    const size_t count = xp_least((size_t)omp_get_num_procs(), MOST_RUNS);
    process runs[MOST_RUNS];
    const double start = clock_seconds();
    for (size_t i = 0; i < count; i++)
        runs[i] = expturb_start(0,
                                WORDS("run", RUN_FILE("ns2d.ini"), "--force", "--out",
                                      text(BUILD_PATH "/benchmark-sweep/%zu", i), "--set",
                                      "output.figures=no", "--set", "time.end=4", "--set",
                                      "statistics.from=2", threads ? "--threads" : NULL, threads),
                                0);
    for (size_t i = 0; i < count; i++)
        require(process_finish(runs[i]).status == 0, "the program failed");
    return clock_seconds() - start;
}

void bench_threads(void) {
    print_ratio("a run of ns2d.ini on each core: defaults / --threads 1",
                compare((contender){time_sweep, NULL}, (contender){time_sweep, "1"}, 9), AT_MOST,
                1.3);
    compare_threads("an ensemble of 8", RUN_FILE("goy-ensemble.ini"), WORDS("time.end=30"),
                    AT_LEAST, 1.8);
    for (int factor = 1; factor <= 16; factor *= 16) {
        const int length = factor * XP_THREADED_LENGTH;
        const char *end = text("time.end=%g", 2e-7 / factor);
        compare_threads(text("goy with %d shells", length / 2), NULL,
                        WORDS("model.name=goy", text("model.shells=%d", length / 2),
                              "model.ratio=1.00001", "time.step=1e-10", end, "output.every=1",
                              "statistics.gather=no"),
                        NO_TARGET, 0);
        compare_threads(text("heat-rational with %d points and rk4", length), NULL,
                        WORDS("model.name=heat-rational", text("model.points=%d", length),
                              "time.method=rk4", "time.step=1e-12",
                              text("time.end=%g", 2e-9 / factor), "output.every=1"),
                        NO_TARGET, 0);
        compare_threads(text("sod with %d points", 4096 * factor), NULL,
                        WORDS("model.name=sod", text("model.points=%d", 4096 * factor),
                              "time.method=rk4", "time.step=2e-10", end, "output.every=1"),
                        NO_TARGET, 0);
        const int side = factor == 1 ? 128 : 512;
        compare_threads(text("ns2d on %d^2", side), NULL,
                        WORDS("model.name=ns2d", text("model.points=%d", side),
                              "initial.kind=random", "time.step=5e-10", end, "output.every=1"),
                        NO_TARGET, 0);
    }
}
