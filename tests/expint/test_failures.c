/* Blow-ups, failed callbacks and bad arguments. */
#include "tests/support/equations.h"

#include <string.h>

TEST(a_blow_up_ends_at_its_time_with_a_finite_state) {
    const expint_problem problem = {.size = 1, .source = square_source};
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
    const expint_problem problem = {
        .size = 1, .source = square_source, .diagonal = (double[]){-1e30}};
    const solver s = solver_create(&problem, "cashkarp54", (expint_options){.atol = 1e-6});
    expint_edit_state(s.integrator)[0] = 1;
    assert_int_equal(expint_advance(s.integrator, 1, &last_error), EXPINT_BLOW_UP);
    solver_free(s);
}

TEST(a_callbacks_error_reaches_the_caller_with_the_state_intact) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        for (int failing = 1; failing < 40; failing++) {
            NOW("%s, call %d", *method, failing);
            wave w = DAMPED_WAVE;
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

TEST(bad_arguments_are_refused_with_their_values) {
    const struct {
        const char *method;
        expint_problem problem;
        expint_options options;
        const char *message;
    } cases[] = {
        {"erk43zb", {.size = 1}, {.atol = 1}, "needs a source"},
        {"erk43zb", {.source = square_source}, {.atol = 1}, "size"},
        {"erk43zb", {.size = 1, .source = square_source}, {.rtol = 1e-3}, "positive atol"},
        {"erk43zb",
         {.size = 1, .source = square_source},
         {.rtol = 1e-24, .atol = 1e-24},
         "rounding"},
        {"erk43zb", {.size = 1, .source = square_source}, {.atol = 1, .rtol = -2}, "rtol is -2"},
        {"erk43zb",
         {.size = 1, .source = square_source, .diagonal = (double[]){NAN}},
         {.atol = 1},
         "diagonal[0]"},
        {"erk43zb",
         {.size = 1, .source = square_source, .diagonal_imag = (double[]){1}},
         {.atol = 1},
         "complex"},
        {"erk43zb",
         {.size = 1,
          .source = square_source,
          .sparse_rows = (size_t[]){0, 1},
          .sparse_columns = (size_t[]){4},
          .sparse_values = (double[]){1}},
         {.atol = 1},
         "is 4"},
        {"erk43zb", {.size = SIZE_MAX / 2, .source = square_source}, {.atol = 1}, "GiB"},
        {"erk43zb",
         {.size = 32767, .source = square_source},
         {.atol = 1, .phi = EXPINT_PHI_EIGEN, .memory_bytes = SIZE_MAX},
         "only 32766"},
        {"rk4", {.size = 1, .source = square_source}, {.atol = 1}, "no error estimate"},
        {"rk4",
         {.size = 1, .source = square_source},
         {.step = 1, .low_storage = true},
         "no 2N form"},
        {"esdirk34",
         {.size = 1, .source = square_source},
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

RUN_TESTS(CASE(a_blow_up_ends_at_its_time_with_a_finite_state),
          CASE(steps_that_would_never_arrive_end_the_run),
          CASE(a_callbacks_error_reaches_the_caller_with_the_state_intact),
          CASE(bad_arguments_are_refused_with_their_values))
