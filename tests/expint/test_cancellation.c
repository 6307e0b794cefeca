/* The warning that F cancels a stiff A. */
#include "tests/support/equations.h"

#include <string.h>

enum { STRIDE = 8 };

static const double K = 1e5;

/* The first component decays slowly. With A = -K, the second has y' = -(1 - share) K y - y. */
static int take_back(double t, const double *y, double *out, void *share) {
    (void)t;
    out[0] = out[1] = out[STRIDE] = 0;
    out[STRIDE + 1] = (*(double *)share * K - 1) * y[STRIDE + 1];
    return 0;
}

static solver solve_taking_back(double *share, const char *method, double step) {
    static const double DIAGONALS[2 * STRIDE] = {-1, -1, [STRIDE] = -1, -1e5};
    const expint_problem problem = {.size = 2,
                                    .components = 2,
                                    .diagonals = 2,
                                    .diagonal = DIAGONALS,
                                    .source = take_back,
                                    .user = share};
    const solver s =
        solver_create(&problem, method, (expint_options){.rtol = 1e-4, .atol = 1e-7, .step = step});
    double *y = expint_edit_state(s.integrator);
    y[0] = y[1] = y[STRIDE] = y[STRIDE + 1] = 1;
    assert_ok(expint_advance(s.integrator, 0.1, &last_error));
    return s;
}

TEST(a_cancellation_is_found_with_its_place) {
    for (const char *const *method = WORDS("erk43zb", "erk32zb", "erk54lo"); *method; method++) {
        NOW("%s", *method);
        const solver s = solve_taking_back(&(double){1}, *method, 0);
        assert_non_null(s.progress->cancellation);
        assert_contains(s.progress->cancellation, "component 1, most at entry 1");
        assert_int_equal(s.progress->cancelled_component, 1);
        assert_int_equal(s.progress->cancelled_entry, 1);
        solver_free(s);
    }
}

TEST(a_part_of_a_that_is_left_gives_no_alarm) {
    const double shares[] = {-1, 0, 0.5, 0.92};
    for (size_t i = 0; i < XP_COUNT(shares); i++) {
        NOW("a share of %g", shares[i]);
        const solver s = solve_taking_back(&(double){shares[i]}, "erk43zb", 0);
        assert_null(s.progress->cancellation);
        solver_free(s);
    }
}

TEST(the_remedy_gives_the_true_value_and_no_warning) {
    for (const char *const *method = WORDS("cashkarp54", "esdirk34"); *method; method++) {
        const solver s = solve_taking_back(&(double){1}, *method, 0);
        assert_null(s.progress->cancellation);
        assert_near(expint_state(s.integrator)[STRIDE + 1], exp(-0.1), 1e-4);
        solver_free(s);
    }
}

/* a' = K (b - a) - a and b' = K (a - b) - b, with only -K in A. */
static int exchange(double t, const double *y, double *out, void *calls) {
    (void)t;
    ++*(uint64_t *)calls;
    out[0] = K * y[1] - y[0];
    out[1] = K * y[0] - y[1];
    return 0;
}

static solver start_exchange(bool is_dense, uint64_t *calls) {
    static const double DIAGONAL[] = {-1e5, -1e5}, DENSE[] = {-1e5, 0, 0, -1e5};
    const expint_problem problem = {.size = 2,
                                    .diagonal = is_dense ? NULL : DIAGONAL,
                                    .dense = is_dense ? DENSE : NULL,
                                    .source = exchange,
                                    .user = calls};
    const solver s =
        solver_create(&problem, "erk43zb", (expint_options){.rtol = 1e-4, .atol = 1e-7});
    expint_edit_state(s.integrator)[0] = expint_edit_state(s.integrator)[1] = 1;
    return s;
}

TEST(an_exchange_is_found_for_a_diagonal_and_for_a_matrix) {
    for (int is_dense = 0; is_dense < 2; is_dense++) {
        uint64_t calls = 0;
        const solver s = start_exchange(is_dense, &calls);
        assert_ok(expint_advance(s.integrator, 1, &last_error));
        assert_non_null(s.progress->cancellation);
        solver_free(s);
    }
}

/* An integrator that is restored before each step never has a last change to look at. */
TEST(looking_changes_no_step_and_costs_little) {
    for (const char *const *method = WORDS("erk43zb", "erk32zb"); *method; method++) {
        wave looked = DAMPED_WAVE, unlooked = DAMPED_WAVE;
        looked.re[1] = unlooked.re[1] = -1e6;
        const expint_options options = {.rtol = 1e-3, .atol = 1e-3};
        const solver a = wave_solver(&looked, *method, options),
                     b = wave_solver(&unlooked, *method, options);
        for (int step = 0; step < 5000; step++) {
            double saved[64];
            expint_save(b.integrator, saved);
            assert_ok(expint_restore(b.integrator, saved, expint_saved_count(b.integrator), NULL));
            assert_ok(expint_step(a.integrator, 1e9, &last_error));
            assert_ok(expint_step(b.integrator, 1e9, &last_error));
        }
        assert_memory_equal(expint_state(a.integrator), expint_state(b.integrator),
                            sizeof(double) * 2 * WAVE_STRIDE);
        assert_int_equal(a.progress->source_evaluations, b.progress->source_evaluations);
        assert_above(looked.calls, (double)a.progress->source_evaluations + 1);
        assert_below(looked.calls, 1.01 * (double)a.progress->source_evaluations);
        assert_null(a.progress->cancellation);
        solver_free(a);
        solver_free(b);
    }
}

RUN_TESTS(CASE(a_cancellation_is_found_with_its_place),
          CASE(a_part_of_a_that_is_left_gives_no_alarm),
          CASE(the_remedy_gives_the_true_value_and_no_warning),
          CASE(an_exchange_is_found_for_a_diagonal_and_for_a_matrix),
          CASE(looking_changes_no_step_and_costs_little))
