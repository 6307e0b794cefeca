#include "tests/bench/peers.h"

#include <gsl/gsl_odeiv2.h>

enum { TIMED_STEPS = 20000 };

/* Short enough that Cash-Karp is stable and every step is accepted. */
static const double SHORT_STEP = 0x1p-25;

void bench_headline(void) {
    const run_case classical = {RUN_FILE("goy.ini"), WORDS("time.method=cashkarp54"),
                                .new_seeds = true};
    const run_case exponential = {RUN_FILE("goy.ini"), WORDS("time.method=erk43zb"),
                                  .new_seeds = true};
    print_ratio("goy.ini at equal tolerance, five seeds: cashkarp54 / erk43zb",
                compare((contender){time_run, &classical}, (contender){time_run, &exponential}, 5),
                AT_LEAST, 35);
}

/* With the error norm and the controller, which a bare GSL step does not have. */
static double time_our_step(const void *method, int round) {
    (void)round;
    simulation *s = simulation_create(RUN_FILE("goy-window.ini"),
                                      WORDS(text("time.method=%s", (const char *)method)));
    simulation_start(s);
    const double start = clock_seconds();
    const xp_float_mode mode = xp_flush_subnormals();
    const expint_progress *progress = expint_get_progress(s->integrator);
    while (progress->steps < TIMED_STEPS)
        require(expint_step(s->integrator, INFINITY, NULL) == EXPINT_OK, "a step failed");
    xp_restore_float_mode(mode);
    const double seconds =
        (clock_seconds() - start) / (double)(progress->steps + progress->rejected);
    simulation_free(s);
    return seconds;
}

static double time_gsl_step(const void *unused, int round) {
    (void)unused, (void)round;
    simulation *s = simulation_create(RUN_FILE("goy-window.ini"), WORDS("statistics.gather=no"));
    simulation_start(s);
    peer_system system = peer_system_of(s->model);
    const gsl_odeiv2_system equation = {peer_slope, NULL, system.length, &system};
    gsl_odeiv2_step *stepper = gsl_odeiv2_step_alloc(gsl_odeiv2_step_rkck, system.length);
    double *y = expint_edit_state(s->integrator);
    const xp_float_mode mode = xp_flush_subnormals();
    const double start = clock_seconds();
    for (int i = 0; i < TIMED_STEPS; i++)
        gsl_odeiv2_step_apply(stepper, i * SHORT_STEP, SHORT_STEP, y, system.scratch, NULL, NULL,
                              &equation);
    const double seconds = (clock_seconds() - start) / TIMED_STEPS;
    xp_restore_float_mode(mode);
    require(isfinite(y[0]), "GSL's steps were unstable");
    gsl_odeiv2_step_free(stepper);
    peer_system_release(&system);
    simulation_free(s);
    return seconds;
}

static double time_with_files(const void *keys, int round) {
    (void)round;
    return seconds_of_program(start_program(0, keys, 0));
}

static void compare_on_window(void) {
    simulation *s =
        simulation_run(simulation_create(RUN_FILE("goy-window.ini"), WORDS("time.method=erk43zb")));
    const double error =
        error_against_table(s->model, expint_state(s->integrator), DATA("goy32_end.csv"));
    simulation_free(s);
    require(error <= 2e-6, "the window's error is too large");
    /* Stability sets Cash-Karp's step, so a looser tolerance would not help it. */
    const run_case classical = {RUN_FILE("goy-window.ini"),
                                WORDS("time.method=cashkarp54", "time.rtol=1e-4", "time.atol=1e-8"),
                                0, false};
    const run_case exponential = {RUN_FILE("goy-window.ini"), WORDS("time.method=erk43zb"), 0,
                                  false};
    print_ratio(text("goy32 window, erk43zb's error %.2g: cashkarp54 / erk43zb", error),
                compare((contender){time_run, &classical}, (contender){time_run, &exponential}, 21),
                AT_LEAST, 8);
}

void bench_shell(void) {
    const contender gsl = {time_gsl_step, NULL};
    compare_on_window();
    print_ratio("one attempted step: erk43zb / GSL rkck",
                compare((contender){time_our_step, "erk43zb"}, gsl, 41), AT_MOST, 0.5);
    print_ratio("one attempted step: cashkarp54 / GSL rkck",
                compare((contender){time_our_step, "cashkarp54"}, gsl, 41), AT_MOST, 0.6);
    const contender bare = {time_with_files,
                            WORDS(RUN_FILE("goy.ini"), "--set", "statistics.gather=no", "--set",
                                  "output.every=10", "--set", "output.trajectory=no")};
    print_ratio("goy.ini, averaged from t = 0: default statistics and output / none",
                compare((contender){time_with_files,
                                    WORDS(RUN_FILE("goy.ini"), "--set", "statistics.from=0")},
                        bare, 11),
                AT_MOST, 1.25);
    print_ratio("likewise with structure functions up to order 20",
                compare((contender){time_with_files,
                                    WORDS(RUN_FILE("goy.ini"), "--set", "statistics.from=0",
                                          "--set", "statistics.order=20")},
                        bare, 11),
                AT_MOST, 1.4);
}
