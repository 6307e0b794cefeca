/* The choice of step sizes. */
#include "tests/support/equations.h"

#include <string.h>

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
    for (int variant = 2 * EXPINT_CONTROL_I; variant < 2 * (EXPINT_CONTROL_CAUTIOUS + 1);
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
        wave w = DAMPED_WAVE;
        const solver s =
            wave_solver(&w, i < 3 ? "rkf23" : "cashkarp54",
                        (expint_options){.atol = 1, .advance = (expint_advance_with)(i % 3)});
        assert_int_equal(s.progress->order, orders[i / 3][i % 3]);
        solver_free(s);
    }
}

TEST(steps_stay_on_the_ladder_and_under_the_cap) {
    wave w = DAMPED_WAVE;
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
    wave w = DAMPED_WAVE;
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

TEST(a_first_step_that_is_far_too_large_recovers) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        wave w = DAMPED_WAVE;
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

static int fast_and_slow(double t, const double *y, double *out, void *user) {
    (void)y, (void)user;
    memset(out, 0, 32 * sizeof *out);
    out[0] = cos(t);
    out[25] = 1e-9 * cos(20 * t); /* the imaginary part of entry 1 of the second component */
    return 0;
}

TEST(each_entry_may_have_its_own_atol) {
    const expint_problem problem = {
        .size = 2, .components = 2, .is_complex = true, .source = fast_and_slow};
    double atols[10] = {1e-3, 1, [8] = 1, 1e-16};
    for (const char *const *method = WORDS("erk43zb", "cashkarp54", "esdirk34", "ck43-2n"); *method;
         method++) {
        NOW("%s", *method);
        const solver each =
                         solver_create(&problem, *method,
                                       (expint_options){.atols = atols, .low_storage = !method[1]}),
                     loose = solver_create(&problem, *method, (expint_options){.atol = 1e-3});
        assert_ok(expint_advance(each.integrator, 3, &last_error));
        assert_ok(expint_advance(loose.integrator, 3, &last_error));
        assert_near(expint_state(each.integrator)[25], 5e-11 * sin(60), 2e-14);
        assert_above(fabs(expint_state(loose.integrator)[25] - 5e-11 * sin(60)), 1e-12);
        assert_below((double)each.progress->steps, 2000);
        solver_free(each);
        solver_free(loose);
    }
    expint_method *method = NULL;
    expint *refused = NULL;
    atols[8] = 0;
    assert_ok(expint_method_load("erk43zb", &method, &last_error));
    assert_int_equal(
        expint_create(&problem, method, &(expint_options){.atols = atols}, &refused, &last_error),
        EXPINT_BAD_INPUT);
    assert_contains(last_error.message, "atols[8]");
    expint_method_free(method);
}

RUN_TESTS(CASE(controllers_follow_their_formulas), CASE(the_error_is_scaled_as_documented),
          CASE(the_order_in_use_is_that_of_the_solution_that_advances),
          CASE(steps_stay_on_the_ladder_and_under_the_cap), CASE(a_tiny_cache_changes_no_bit),
          CASE(a_first_step_that_is_far_too_large_recovers), CASE(each_entry_may_have_its_own_atol))
