#include "tests/bench/harness.h"

/* Per step and point. */
static double time_implicit_step(const void *points, int round) {
    (void)round;
    const int n = *(const int *)points;
    simulation *s = simulation_run(simulation_create(
        RUN_FILE("heat-periodic.ini"), WORDS("time.method=esdirk34", "time.end=3", "output.every=3",
                                             "output.trajectory=no", text("model.points=%d", n))));
    const double seconds = s->ensemble.wall_seconds / (s->results.steps + s->results.rejected) / n;
    simulation_free(s);
    return seconds;
}

void bench_heat(void) {
    const run_case classical = {RUN_FILE("heat-periodic.ini"), WORDS("time.method=cashkarp54"), 0,
                                false};
    const run_case exponential = {RUN_FILE("heat-periodic.ini"), WORDS("time.method=erk43zb"), 0,
                                  false};
    print_ratio("heat-periodic at 1e-6: cashkarp54 / erk43zb",
                compare((contender){time_run, &classical}, (contender){time_run, &exponential}, 9),
                AT_LEAST, 100);
    const int large = 20000, small = 200;
    print_ratio("esdirk34, cost of a step per point: 20000 points / 200",
                compare((contender){time_implicit_step, &large},
                        (contender){time_implicit_step, &small}, 5),
                AT_MOST, 2);
}
