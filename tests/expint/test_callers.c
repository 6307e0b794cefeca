/* What the library promises the programs that call it. */
#include "tests/support/equations.h"

#include <float.h>
#include <omp.h>
#include <string.h>

TEST(an_edit_voids_the_carried_slope) {
    const expint_problem problem = {.size = 1, .source = square_source};
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        const solver s = solver_create(&problem, *method, (expint_options){.step = 1e-3});
        expint_edit_state(s.integrator)[0] = -5;
        assert_ok(expint_advance(s.integrator, 0.01, &last_error));
        expint_edit_state(s.integrator)[0] = 1;
        assert_ok(expint_advance(s.integrator, 0.02, &last_error));
        assert_relative(expint_state(s.integrator)[0], 1 / 0.99, 1e-10);
        solver_free(s);
    }
}

TEST(integrators_in_two_threads_do_not_disturb_each_other) {
    wave waves[3] = {DAMPED_WAVE, DAMPED_WAVE, {.re = {-3, -300, -5}}};
    solver solvers[3];
    for (int i = 0; i < 3; i++)
        solvers[i] = wave_solver(&waves[i], "erk43zb", (expint_options){.atol = 1e-11});
    assert_ok(expint_advance(solvers[0].integrator, 20, &last_error));
    expint_status statuses[3] = {EXPINT_OK, EXPINT_BAD_INPUT, EXPINT_BAD_INPUT};
#pragma omp parallel for num_threads(2)
    for (int i = 1; i < 3; i++)
        statuses[i] = expint_advance(solvers[i].integrator, 20, NULL);
    assert_memory_equal(expint_state(solvers[0].integrator), expint_state(solvers[1].integrator),
                        sizeof(double[2 * WAVE_STRIDE]));
    for (int i = 0; i < 3; i++) {
        assert_int_equal(statuses[i], EXPINT_OK);
        assert_below(wave_error(20, expint_state(solvers[i].integrator)), 1e-8);
        solver_free(solvers[i]);
    }
}

static int subnormal_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)y, (void)user;
    volatile double least_normal = DBL_MIN, subnormal = least_normal / 4;
    out[0] = subnormal > 0;
    return 0;
}

TEST(the_callers_handling_of_subnormals_comes_back) {
    const solver s = solver_create(&(expint_problem){.size = 1, .source = subnormal_source},
                                   "erk43zb", (expint_options){.atol = 1e-6});
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    assert_near(expint_state(s.integrator)[0], 0, 0);
    volatile double least_normal = DBL_MIN;
    assert_true(least_normal / 4 > 0);
    solver_free(s);
}

TEST(the_parts_that_are_not_optional_are_enough_to_go_on) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        NOW("%s", *method);
        wave w = DAMPED_WAVE;
        const expint_options options = {.atol = 1e-6, .controller = EXPINT_CONTROL_PID};
        const solver first = wave_solver(&w, *method, options),
                     second = wave_solver(&w, *method, options);
        double stored[64], saved[64];
        while (expint_time(first.integrator) < 1)
            assert_ok(expint_step(first.integrator, 5, &last_error));
        expint_save(first.integrator, stored);
        expint_save(second.integrator, saved);
        expint_saved_part part;
        for (size_t i = 0; (part = expint_saved_part_at(second.integrator, i)).name; i++)
            for (size_t at = part.first; at < part.first + part.count; at++)
                saved[at] = part.is_optional ? 0 : stored[at];
        memcpy(expint_edit_state(second.integrator), expint_state(first.integrator),
               sizeof(double[2 * WAVE_STRIDE]));
        assert_ok(expint_restore(second.integrator, saved, expint_saved_count(second.integrator),
                                 &last_error));
        assert_ok(expint_advance(first.integrator, 5, &last_error));
        assert_ok(expint_advance(second.integrator, 5, &last_error));
        assert_memory_equal(expint_state(first.integrator), expint_state(second.integrator),
                            sizeof(double[2 * WAVE_STRIDE]));
        assert_int_equal(first.progress->steps, second.progress->steps);
        solver_free(first);
        solver_free(second);
    }
}

TEST(structs_of_other_versions_are_understood) {
    const expint_problem problem = {.size = 1, .source = square_source};
    struct {
        expint_options known;
        double added;
    } later = {{.atol = 1e-6}, 0};
    expint_method *method = NULL;
    expint *integrator = NULL;
    assert_ok(expint_method_load("erk43zb", &method, &last_error));
    assert_ok(expint_create_sized(&problem, offsetof(expint_problem, diagonal), method,
                                  &later.known, sizeof later, &integrator, &last_error));
    expint_free(integrator);
    later.added = 1;
    assert_int_equal(expint_create_sized(&problem, sizeof problem, method, &later.known,
                                         sizeof later, &integrator, &last_error),
                     EXPINT_BAD_INPUT);
    expint_method_free(method);
}

static int threaded_decay(double t, const double *y, double *out, void *user) {
    (void)t;
#pragma omp parallel for
    for (size_t i = 0; i < *(const size_t *)user; i++)
        out[i] = -y[i];
    return 0;
}

static int quiet_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)y;
    memset(out, 0, *(const size_t *)user * sizeof *out);
    return 0;
}

static void check_workers_after(expint_source source, size_t size, int threads) {
    omp_set_num_threads(threads);
    const expint_problem problem = {.size = size, .source = source, .user = &size};
    const solver s = solver_create(&problem, "erk43zb", (expint_options){.step = 0.5});
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    solver_free(s);
    int flushing = 0;
#pragma omp parallel reduction(+ : flushing)
    {
        volatile double least = DBL_MIN;
        flushing += least / 4 == 0;
    }
    assert_int_equal(flushing, 0);
}

TEST(workers_that_are_born_during_a_step_do_not_go_on_flushing) {
    check_workers_after(quiet_source, 1 << 16, 3);
    check_workers_after(threaded_decay, 8, 6);
}

RUN_TESTS(CASE(an_edit_voids_the_carried_slope),
          CASE(integrators_in_two_threads_do_not_disturb_each_other),
          CASE(the_callers_handling_of_subnormals_comes_back),
          CASE(the_parts_that_are_not_optional_are_enough_to_go_on),
          CASE(structs_of_other_versions_are_understood),
          CASE(workers_that_are_born_during_a_step_do_not_go_on_flushing))
