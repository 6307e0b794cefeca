/* This build against another one, whose program EXPTURB_BASELINE names. */
#include "tests/bench/harness.h"

#include <sched.h>
#include <stdlib.h>

enum { BASELINE, OURS, BUILDS };
enum { SHELL_ROUNDS = 15 };

static process start_run(int build, const char *run_file, const char *const *keys, int seed) {
    const char *words[48] = {build == OURS ? PROGRAM_PATH : getenv("EXPTURB_BASELINE"),
                             "run",
                             run_file,
                             "--json",
                             "--force",
                             "--threads",
                             "1",
                             "--out",
                             text(BUILD_PATH "/benchmark-run-%d", build),
                             "--set",
                             "output.figures=no",
                             "--set",
                             text("run.seed=%d", seed)};
    for (size_t i = 0; keys[i]; i++) {
        words[13 + 2 * i] = "--set";
        words[14 + 2 * i] = keys[i];
    }
    return process_start(words, 0);
}

static double seconds_for_each_evaluation(process running) {
    const process p = process_finish(running);
    require(p.status == 0, p.err);
    return p.processor_seconds / number_at(json_of(p), "source_evaluations");
}

/* The two run at once on one core, so that they meet the same load on the host. Their chaotic runs
 * differ in length, and the shorter bears more of the start of a process, so each round has its own
 * seed. */
static void compare_builds(const char *what, const char *run_file, const char *const *keys,
                           int rounds) {
    double seconds[BUILDS][MOST_ROUNDS], ratios[MOST_ROUNDS];
    for (int round = 0; round < rounds; round++) {
        const process running[BUILDS] = {start_run(BASELINE, run_file, keys, round + 1),
                                         start_run(OURS, run_file, keys, round + 1)};
        for (int build = 0; build < BUILDS; build++)
            seconds[build][round] = seconds_for_each_evaluation(running[build]);
        ratios[round] = seconds[OURS][round] / seconds[BASELINE][round];
    }
    print_ratio(what,
                (comparison){median(ratios, rounds), median(seconds[OURS], rounds),
                             median(seconds[BASELINE], rounds)},
                AT_MOST, 1.05);
}

static void compare_flows(const char *what, const char *name, const char *points, const char *end) {
    compare_builds(what, DATA("timed-flow.ini"), WORDS(name, points, end), 3);
    compare_builds("  in mixed precision", DATA("timed-flow.ini"),
                   WORDS(name, points, end, "model.precision=mixed"), 3);
}

static void compare_memory(const char *what, const char *run_file) {
    double bytes[BUILDS];
    for (int build = 0; build < BUILDS; build++) {
        const process p =
            process_finish(start_run(build, run_file,
                                     WORDS("model.points=256", "time.step=2^-10", "time.end=2^-9",
                                           "output.every=1", "statistics.from=0"),
                                     1));
        require(p.status == 0, p.err);
        bytes[build] = p.peak_bytes;
    }
    print_ratio(what, (comparison){bytes[OURS] / bytes[BASELINE], 0, 0}, AT_MOST, 1);
}

static void compare_times(void) {
    const char *goy = RUN_FILE("goy.ini");
    compare_builds("goy.ini, for each evaluation: ours / the baseline", goy,
                   WORDS("model.name=goy"), SHELL_ROUNDS);
    compare_builds("sabra", goy, WORDS("model.name=sabra"), SHELL_ROUNDS);
    compare_builds("erk54lo", goy, WORDS("time.method=erk54lo"), SHELL_ROUNDS);
    compare_builds(
        "22 shells", goy,
        WORDS("model.shells=22", "model.viscosity=1e-7", "time.end=300", "output.every=0.3"),
        SHELL_ROUNDS);
    compare_builds("43 shells", goy, WORDS("model.shells=43"), SHELL_ROUNDS);
    compare_builds("cashkarp54", goy,
                   WORDS("time.method=cashkarp54", "time.end=0.02", "statistics.from=0"),
                   SHELL_ROUNDS);
    compare_flows("ns3d on 128^3", "model.name=ns3d", "model.points=128", "time.end=2^-8");
    compare_flows("ns2d on 1024^2", "model.name=ns2d", "model.points=1024", "time.end=2^-6");
}

void bench_release(void) {
    if (!getenv("EXPTURB_BASELINE")) {
        puts("  set EXPTURB_BASELINE to the program of version 0.2.0");
        return;
    }
    cpu_set_t all, one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    require(sched_getaffinity(0, sizeof all, &all) == 0 &&
                sched_setaffinity(0, sizeof one, &one) == 0,
            "no core to stay on");
    compare_times();
    require(sched_setaffinity(0, sizeof all, &all) == 0, "the other cores are lost");
    compare_memory("peak memory of ns3d.ini on 256^3", RUN_FILE("ns3d.ini"));
    compare_memory("  and of ns3d-forced.ini", RUN_FILE("ns3d-forced.ini"));
}
