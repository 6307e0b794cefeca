/* Step control, failures, and what the library promises its callers. */
#include "tests/support/equations.h"

#include <float.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static const wave DAMPED = {.re = {-1, -20, 0}};

/* The formulas of Fekete, Conde and Shadid, from the three latest errors. */
static double expected_factor(expint_controller controller, double k, const double *e,
                              bool is_first) {
    switch (controller) {
    case EXPINT_CONTROL_PI:
        return 0.9 * pow(e[0], -0.8 / k) * pow(e[1], 0.31 / k);
    case EXPINT_CONTROL_PID:
        return 0.9 * pow(e[0], -0.58 / k) * pow(e[1], 0.21 / k) * pow(e[2], -0.1 / k);
    case EXPINT_CONTROL_GUSTAFSSON:
        return is_first ? 0.9 * pow(e[0], -1 / k)
                        : 0.9 * pow(e[0], -0.367 / k) * pow(e[0] / e[1], 0.268 / k);
    case EXPINT_CONTROL_CARPENTER_KENNEDY:
        return 0.95 * pow(e[0], -1 / k);
    case EXPINT_CONTROL_PER_UNIT_STEP:
        return 0.98 * pow(e[0], -1 / k);
    default:
        return 0.9 * pow(e[0], -1 / k);
    }
}

TEST(controllers_follow_their_formulas) {
    for (int variant = 2 * EXPINT_CONTROL_I; variant < 2 * (EXPINT_CONTROL_PER_UNIT_STEP + 1);
         variant++) {
        const expint_options options = {.atol = 1e-7,
                                        .first_step = 0.02,
                                        .controller = (expint_controller)(variant / 2),
                                        .lower_order_exponent = variant % 2};
        wave w = {.re = {-1, -1, -1}};
        const solver s = wave_solver(&w, "cashkarp54", options);
        double errors[3] = {1, 1, 1}, proposed = options.first_step;
        int compared = 0;
        for (int step = 0; step < 30; step++) {
            const uint64_t rejected = s.progress->rejected;
            NOW("controller %d, step %d", variant, step);
            assert_ok(expint_step(s.integrator, 100, &last_error));
            if (s.progress->rejected == rejected) {
                assert_relative(s.progress->last_step, proposed, 1e-12);
                compared++;
            }
            memmove(errors + 1, errors, 2 * sizeof *errors);
            errors[0] = s.progress->last_error;
            const double factor =
                expected_factor(options.controller, variant % 2 ? 4 : 5, errors, step == 0);
            proposed =
                s.progress->last_step *
                (options.controller == EXPINT_CONTROL_CARPENTER_KENNEDY ? factor : fmin(5, factor));
        }
        assert_above(compared, 15);
        solver_free(s);
    }
}

static int cubic_source(double t, const double *y, double *out, void *user) {
    (void)y, (void)user;
    out[0] = t * t;
    out[1] = 0;
    return 0;
}

/* On y' = t^2 from 0, the trapezoidal rule and Simpson's differ by h^3 / 6. */
TEST(the_error_is_scaled_as_documented) {
    const expint_problem problem = {.size = 2, .source = cubic_source};
    const double h = 0.1, error = h * h * h / 6, rtol = 0.5, atol = 0.01,
                 scaled = error / (atol + rtol * h * h * h / 2);
    const expint_options variants[] = {{.norm = EXPINT_NORM_MAX},
                                       {.norm = EXPINT_NORM_RMS},
                                       {.controller = EXPINT_CONTROL_PER_UNIT_STEP},
                                       {.controller = EXPINT_CONTROL_CARPENTER_KENNEDY}};
    const double expected[] = {scaled, scaled / sqrt(2), scaled / h, error / atol};
    for (size_t i = 0; i < XP_COUNT(variants); i++) {
        expint_options options = variants[i];
        options.rtol = rtol;
        options.atol = atol;
        options.first_step = h;
        const solver s = solver_create(&problem, "rkf23", options);
        assert_ok(expint_step(s.integrator, 1, &last_error));
        assert_relative(s.progress->last_error, expected[i], 1e-12);
        solver_free(s);
    }
    const solver s = solver_create(&problem, "rkf23",
                                   (expint_options){.step = 1, .advance = EXPINT_ADVANCE_HIGHER});
    assert_ok(expint_advance(s.integrator, 3, &last_error));
    assert_relative(expint_state(s.integrator)[0], 9, 1e-15);
    solver_free(s);
}

/* rkf23 is a pair 2(3), and cashkarp54 a pair 5(4). */
TEST(the_order_in_use_is_that_of_the_solution_that_advances) {
    const int orders[][3] = {{2, 3, 3}, {5, 4, 5}};
    for (int i = 0; i < 6; i++) {
        wave w = DAMPED;
        const solver s =
            wave_solver(&w, i < 3 ? "rkf23" : "cashkarp54",
                        (expint_options){.atol = 1, .advance = (expint_advance_with)(i % 3)});
        assert_int_equal(s.progress->order, orders[i / 3][i % 3]);
        solver_free(s);
    }
}

TEST(steps_stay_on_the_ladder_and_under_the_cap) {
    wave w = DAMPED;
    const solver s = wave_solver(
        &w, "erk43zb",
        (expint_options){.rtol = 1e-6, .atol = 1e-6, .first_step = 1e-5, .max_step = 0.01});
    int capped = 0, on_ladder = 0;
    while (expint_time(s.integrator) < 10) {
        assert_ok(expint_step(s.integrator, 20, &last_error));
        const double h = s.progress->last_step;
        assert_below(h, 0.01);
        if (h == 0.01)
            capped++;
        else
            assert_near(4 * log2(h), round(4 * log2(h)), 1e-12);
        on_ladder += h != 0.01;
    }
    assert_true(capped > 0 && on_ladder > 0);
    solver_free(s);
}

TEST(a_tiny_cache_changes_no_bit) {
    wave w = DAMPED;
    const solver roomy = wave_solver(&w, "erk43zb", (expint_options){.atol = 1e-6}),
                 tight =
                     wave_solver(&w, "erk43zb", (expint_options){.atol = 1e-6, .cache_bytes = 1});
    assert_ok(expint_advance(roomy.integrator, 10, &last_error));
    assert_ok(expint_advance(tight.integrator, 10, &last_error));
    assert_memory_equal(expint_state(roomy.integrator), expint_state(tight.integrator),
                        sizeof(double[2 * WAVE_STRIDE]));
    solver_free(roomy);
    solver_free(tight);
}

static const char *const ONE_OF_EACH[] = {"erk43zb",         "erk32zb",  "cashkarp54",
                                          "dormandprince54", "esdirk34", NULL};

TEST(a_first_step_that_is_far_too_large_recovers) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        wave w = DAMPED;
        const solver s = wave_solver(
            &w, *method, (expint_options){.rtol = 1e-7, .atol = 1e-7, .first_step = 1e200});
        NOW("%s", *method);
        while (expint_time(s.integrator) < 1)
            assert_ok(expint_step(s.integrator, 1e100, &last_error));
        assert_above((double)s.progress->rejected, 50);
        assert_below(wave_error(expint_time(s.integrator), expint_state(s.integrator)), 1e-5);
        solver_free(s);
    }
}

static int square(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = y[0] * y[0];
    return 0;
}

TEST(a_blow_up_ends_at_its_time_with_a_finite_state) {
    const expint_problem problem = {.size = 1, .source = square};
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        for (int equal_steps = 0; equal_steps < 2; equal_steps++) {
            NOW("%s, equal steps %d", *method, equal_steps);
            const solver s = solver_create(
                &problem, *method,
                (expint_options){.rtol = 1e-6, .atol = 1e-6, .step = equal_steps * 1e-3});
            expint_edit_state(s.integrator)[0] = 0.5;
            const expint_status status = expint_advance(s.integrator, 10, &last_error);
            assert_true(status == EXPINT_BLOW_UP ||
                        (equal_steps && status == EXPINT_NO_CONVERGENCE));
            assert_near(expint_time(s.integrator), 2, 0.01);
            assert_contains(last_error.message, text("t = %.10g", expint_time(s.integrator)));
            assert_true(isfinite(expint_state(s.integrator)[0]));
            solver_free(s);
        }
    }
}

TEST(steps_that_would_never_arrive_end_the_run) {
    const expint_problem problem = {.size = 1, .source = square, .diagonal = (double[]){-1e30}};
    const solver s = solver_create(&problem, "cashkarp54", (expint_options){.atol = 1e-6});
    expint_edit_state(s.integrator)[0] = 1;
    assert_int_equal(expint_advance(s.integrator, 1, &last_error), EXPINT_BLOW_UP);
    solver_free(s);
}

TEST(a_callbacks_error_reaches_the_caller_with_the_state_intact) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        for (int failing = 1; failing < 40; failing++) {
            NOW("%s, call %d", *method, failing);
            wave w = DAMPED;
            w.failing_call = failing;
            const solver s = wave_solver(&w, *method, (expint_options){.rtol = 1e-7, .atol = 1e-7});
            double before[2 * WAVE_STRIDE], t = 0;
            do {
                memcpy(before, expint_state(s.integrator), sizeof before);
                t = expint_time(s.integrator);
            } while (expint_step(s.integrator, 2, &last_error) == EXPINT_OK);
            assert_int_equal(last_error.status, EXPINT_CALLBACK_FAILED);
            assert_int_equal(last_error.callback_code, 7);
            assert_true(expint_time(s.integrator) == t);
            assert_memory_equal(expint_state(s.integrator), before, sizeof before);
            assert_ok(expint_advance(s.integrator, 0.5, &last_error));
            assert_below(wave_error(0.5, expint_state(s.integrator)), 1e-5);
            solver_free(s);
        }
    }
}

TEST(an_edit_voids_the_carried_slope) {
    const expint_problem problem = {.size = 1, .source = square};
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
    wave waves[3] = {DAMPED, DAMPED, {.re = {-3, -300, -5}}};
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

TEST(the_callers_handling_of_subnormals_comes_back) {
    wave w = DAMPED;
    const solver s = wave_solver(&w, "erk43zb", (expint_options){.atol = 1e-6});
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    volatile double least_normal = DBL_MIN;
    assert_true(least_normal / 4 > 0);
    solver_free(s);
}

TEST(bad_arguments_are_refused_with_their_values) {
    const struct {
        const char *method;
        expint_problem problem;
        expint_options options;
        const char *message;
    } cases[] = {
        {"erk43zb", {.size = 1}, {.atol = 1}, "needs a source"},
        {"erk43zb", {.source = square}, {.atol = 1}, "size"},
        {"erk43zb", {.size = 1, .source = square}, {.rtol = 1e-3}, "positive atol"},
        {"erk43zb", {.size = 1, .source = square}, {.atol = 1, .rtol = -2}, "rtol is -2"},
        {"erk43zb",
         {.size = 1, .source = square, .diagonal = (double[]){NAN}},
         {.atol = 1},
         "diagonal[0]"},
        {"erk43zb",
         {.size = 1, .source = square, .diagonal_imag = (double[]){1}},
         {.atol = 1},
         "complex"},
        {"erk43zb",
         {.size = 1,
          .source = square,
          .sparse_rows = (size_t[]){0, 1},
          .sparse_columns = (size_t[]){4},
          .sparse_values = (double[]){1}},
         {.atol = 1},
         "is 4"},
        {"erk43zb", {.size = SIZE_MAX / 2, .source = square}, {.atol = 1}, "GiB"},
        {"rk4", {.size = 1, .source = square}, {.atol = 1}, "no error estimate"},
        {"rk4", {.size = 1, .source = square}, {.step = 1, .low_storage = true}, "no 2N form"},
        {"esdirk34",
         {.size = 1, .source = square},
         {.atol = 1, .advance = EXPINT_ADVANCE_HIGHER},
         "not stable"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        expint_method *method = NULL;
        expint *integrator = NULL;
        assert_ok(expint_method_load(cases[i].method, &method, &last_error));
        assert_int_equal(
            expint_create(&cases[i].problem, method, &cases[i].options, &integrator, &last_error),
            EXPINT_BAD_INPUT);
        assert_contains(last_error.message, cases[i].message);
        assert_null(integrator);
        expint_method_free(method);
    }
}

TEST(structs_of_other_versions_are_understood) {
    const expint_problem problem = {.size = 1, .source = square};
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

RUN_TESTS(CASE(controllers_follow_their_formulas), CASE(the_error_is_scaled_as_documented),
          CASE(the_order_in_use_is_that_of_the_solution_that_advances),
          CASE(steps_stay_on_the_ladder_and_under_the_cap), CASE(a_tiny_cache_changes_no_bit),
          CASE(a_first_step_that_is_far_too_large_recovers),
          CASE(a_blow_up_ends_at_its_time_with_a_finite_state),
          CASE(steps_that_would_never_arrive_end_the_run),
          CASE(a_callbacks_error_reaches_the_caller_with_the_state_intact),
          CASE(an_edit_voids_the_carried_slope),
          CASE(integrators_in_two_threads_do_not_disturb_each_other),
          CASE(the_callers_handling_of_subnormals_comes_back),
          CASE(bad_arguments_are_refused_with_their_values),
          CASE(structs_of_other_versions_are_understood))
