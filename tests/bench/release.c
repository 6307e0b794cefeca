/* This build against released ones. The folder that EXPTURB_RELEASES names has one for each
 * version, with its runs/ and its build/expturb. */
#include "tests/bench/harness.h"

#include <sched.h>
#include <stdlib.h>

/* As a version. */
#define OURS NULL
#define LAST_RELEASE "0.2.0"

enum { SHELL_ROUNDS = 9, SHORT_ROUNDS = 15 };

static const char *program_of(const char *version) {
    require(getenv("EXPTURB_RELEASES"), "scripts/benchmark must build the releases");
    return version ? text("%s/%s/build/expturb", getenv("EXPTURB_RELEASES"), version)
                   : PROGRAM_PATH;
}

/* A bare name is that of the version's own run file. */
static const char *run_file_of(const char *version, const char *name) {
    if (*name == '/')
        return name;
    return version ? text("%s/%s/runs/%s", getenv("EXPTURB_RELEASES"), version, name)
                   : text(RUN_FILE("%s"), name);
}

static process start_run(const char *version, const char *run_file, const char *const *keys,
                         int seed) {
    const char *words[48] = {program_of(version),
                             "run",
                             run_file_of(version, run_file),
                             "--json",
                             "--force",
                             "--threads",
                             "1",
                             "--out",
                             text(BUILD_PATH "/benchmark-run-%s", version ? version : "ours"),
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

static process finish_run(process running) {
    const process p = process_finish(running);
    require(p.status == 0, p.err);
    return p;
}

typedef enum { WHOLE_RUN, EACH_EVALUATION } cost_kind;

/* The last release's processor time over ours. The two run at once on one core, so that they meet
 * the same load on the host. Chaotic runs differ in length, and the shorter bears more of the start
 * of a process, so each round has its own seed. */
static comparison gain_over_release(cost_kind kind, const char *run_file, const char *const *keys,
                                    int rounds) {
    cpu_set_t all, one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    require(sched_getaffinity(0, sizeof all, &all) == 0 &&
                sched_setaffinity(0, sizeof one, &one) == 0,
            "no core to stay on");
    double seconds[2][MOST_ROUNDS];
    for (int round = 0; round < rounds; round++) {
        const process running[] = {start_run(LAST_RELEASE, run_file, keys, round + 1),
                                   start_run(OURS, run_file, keys, round + 1)};
        for (size_t i = 0; i < XP_COUNT(running); i++) {
            const process p = finish_run(running[i]);
            seconds[i][round] =
                p.processor_seconds /
                (kind == WHOLE_RUN ? 1 : number_at(json_of(p), "source_evaluations"));
        }
    }
    require(sched_setaffinity(0, sizeof all, &all) == 0, "the other cores are lost");
    return summarise(seconds[0], seconds[1], rounds);
}

static void compare_shells(const char *what, const char *const *keys) {
    print_ratio(what, gain_over_release(EACH_EVALUATION, "goy.ini", keys, SHELL_ROUNDS), AT_LEAST,
                1);
}

static void compare_flows(const char *what, const char *name, const char *points, const char *end) {
    for (const char *const *precision = WORDS("double", "mixed"); *precision; precision++)
        print_ratio(
            text("%s, in %s precision", what, *precision),
            gain_over_release(EACH_EVALUATION, DATA("timed-flow.ini"),
                              WORDS(name, points, end, text("model.precision=%s", *precision)), 3),
            AT_LEAST, 1);
}

static double peak_bytes(const char *version) {
    return finish_run(start_run(version, DATA("timed-flow.ini"),
                                WORDS("model.name=ns3d", "model.points=256", "time.end=2^-11"), 1))
        .peak_bytes;
}

void bench_release(void) {
    compare_shells("goy.ini", WORDS("model.name=goy"));
    compare_shells("with sabra", WORDS("model.name=sabra"));
    compare_shells("with erk54lo", WORDS("time.method=erk54lo"));
    compare_shells("with 22 shells", WORDS("model.shells=22", "model.viscosity=1e-7",
                                           "time.end=300", "output.every=0.3"));
    compare_shells("with 43 shells", WORDS("model.shells=43"));
    compare_shells("with cashkarp54",
                   WORDS("time.method=cashkarp54", "time.end=0.02", "statistics.from=0"));
    compare_flows("ns3d on 128^3", "model.name=ns3d", "model.points=128", "time.end=2^-8");
    compare_flows("ns2d on 1024^2", "model.name=ns2d", "model.points=1024", "time.end=2^-6");
    print_ratio("peak memory of ns3d on 256^3",
                single_figure(peak_bytes(LAST_RELEASE) / peak_bytes(OURS)), AT_LEAST, 1);
}

/* The box grows with the points, so that the spacing stays that of the run file. */
static void compare_lines(const char *run_file, double spacing, double points_times_duration) {
    for (int points = 128; points <= 4096; points *= points == 128 ? 4 : 8) {
        const double end = points_times_duration / points;
        print_ratio(
            text("%s on %d points, for each evaluation", run_file, points),
            gain_over_release(EACH_EVALUATION, run_file,
                              WORDS(text("model.points=%d", points),
                                    text("model.length=%g", spacing * points),
                                    text("time.end=%g", end), text("output.every=%g", end / 100),
                                    "statistics.from=0", "output.trajectory=no"),
                              5),
            AT_LEAST, 1.3);
    }
}

void bench_gains(void) {
    compare_lines("ks.ini", 0.52, 1e6);
    compare_lines("cgl.ini", 0.2, 1e5);
    print_ratio("the whole of ns3d-power.ini, as each version ships it",
                gain_over_release(WHOLE_RUN, "ns3d-power.ini", WORDS("model.name=ns3d"), 3),
                AT_LEAST, 2.3);
}

typedef struct {
    const char *version, *method, *tolerance;
} short_run;

/* As `bench` has it: from reading the model to the last step, without files. */
static double time_window(const void *context, int round) {
    (void)round;
    const short_run *run = context;
    const process p = finish_run(process_start(
        WORDS(program_of(run->version), "bench", run_file_of(run->version, "goy-window.ini"),
              "--json", "--threads", "1", "--repeats", "11", "--methods", run->method,
              "--tolerances", run->tolerance),
        0));
    return number_at(json_array_get(json_of(p), 0), "wall_seconds");
}

static double time_process(const void *version, int round) {
    const double start = clock_seconds();
    finish_run(start_run(version, "goy-window.ini", WORDS("time.end=0.01"), round + 1));
    return clock_seconds() - start;
}

void bench_short(void) {
    for (const char *const *version = WORDS("0.1.0", LAST_RELEASE); *version; version++) {
        for (int i = 0; i < 6; i++) {
            const short_run ours = {OURS, i < 3 ? "erk43zb" : "erk54lo",
                                    WORDS("1e-3", "1e-6", "1e-9")[i % 3]},
                            theirs = {*version, ours.method, ours.tolerance};
            print_ratio(
                text("%s at %s: %s / now", ours.method, ours.tolerance, *version),
                compare((contender){time_window, &theirs}, (contender){time_window, &ours}, 7),
                AT_LEAST, 1);
        }
        print_ratio(text("the whole process of `expturb run`: %s / now", *version),
                    compare((contender){time_process, *version}, (contender){time_process, OURS},
                            SHORT_ROUNDS),
                    AT_LEAST, 1);
    }
}
