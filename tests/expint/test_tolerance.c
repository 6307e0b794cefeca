/* The tolerance holds inside steps, after changes and at extremes, or else there is an error. */
#include "tests/support/equations.h"

#include <string.h>

static int follows_cosine(double t, const double *y, double *out, void *user) {
    (void)y;
    out[0] = *(const double *)user * cos(t);
    return 0;
}

static int logistic(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = -y[0] * y[0];
    return 0;
}

static double exact_at(expint_source source, double rate, double t) {
    return source == logistic ? 1 / (2 * exp(t) - 1)
                              : rate * (rate * cos(t) + sin(t)) / (rate * rate + 1);
}

/* Returns whether the ends were within the tolerance. */
static bool check_inside(const char *method, expint_source source, double rate, double tolerance) {
    const expint_problem problem = {
        .size = 1, .source = source, .user = &rate, .diagonal = (double[]){-rate}};
    const solver s =
        solver_create(&problem, method, (expint_options){.rtol = tolerance, .atol = tolerance});
    double at_ends = 0, inside = 0;
    expint_edit_state(s.integrator)[0] = exact_at(source, rate, 0);
    while (expint_time(s.integrator) < 10 && s.progress->steps < 2000) {
        assert_ok(expint_step(s.integrator, 10, &last_error));
        for (int back = 0; back < 4; back++) {
            const double t = expint_time(s.integrator) - s.progress->last_step * back / 4,
                         *y = NULL;
            double *worst = back == 0 ? &at_ends : &inside;
            assert_ok(expint_state_at(s.integrator, t, &y, &last_error));
            *worst = fmax(*worst, fabs(y[0] - exact_at(source, rate, t)));
        }
    }
    NOW("%s, rate %g, tolerance %g", method, rate, tolerance);
    assert_below(inside, 10 * fmax(tolerance, at_ends));
    solver_free(s);
    return at_ends < tolerance;
}

TEST(values_inside_a_step_keep_the_tolerance) {
    int within = 0;
    for (const char *const *method = WORDS("erk43zb", "erk32zb", "erk54lo", "erkbs32", "etd35");
         *method; method++)
        for (int digits = 3; digits <= 11; digits += 2)
            within += check_inside(*method, logistic, 1, pow(10, -digits)) +
                      check_inside(*method, follows_cosine, 1, pow(10, -digits)) +
                      check_inside(*method, follows_cosine, 1e4, pow(10, -digits));
    assert_above(within, 45);
}

static int constant(double t, const double *y, double *out, void *user) {
    (void)t, (void)y;
    out[0] = *(const double *)user;
    return 0;
}

static void step_to(solver s, double end) {
    while (expint_time(s.integrator) < end)
        assert_ok(expint_step(s.integrator, end, &last_error));
}

TEST(a_parameter_may_change_wherever_the_integrator_has_stopped) {
    for (size_t i = 0; expint_method_name(i / 2); i++) {
        double p = 1;
        const expint_problem problem = {.size = 1, .source = constant, .user = &p};
        const solver s =
            solver_create(&problem, expint_method_name(i / 2), (expint_options){.step = 0.5});
        if (i % 2)
            assert_ok(expint_step(s.integrator, 9, &last_error));
        else
            step_to(s, 0.5);
        p = 0;
        if (i % 2)
            assert_ok(expint_advance(s.integrator, 2, &last_error));
        step_to(s, 2);
        NOW("%s", expint_method_name(i / 2));
        assert_near(expint_state(s.integrator)[0], 0.5, 1e-12);
        solver_free(s);
    }
}

static int apply_rate(const double *x, double *out, void *user) {
    out[0] = ((const double *)user)[1] * x[0];
    return 0;
}

TEST(a_changed_linear_part_takes_effect) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        for (int form = 0; form < 3; form++) {
            double values[] = {0, -1};
            const expint_problem problem = {.size = 1,
                                            .source = constant,
                                            .user = values,
                                            .diagonal = form == 0 ? values + 1 : NULL,
                                            .dense = form == 1 ? values + 1 : NULL,
                                            .apply = form == 2 ? apply_rate : NULL};
            const solver s = solver_create(&problem, *method, (expint_options){.step = 1.0 / 256});
            expint_edit_state(s.integrator)[0] = 1;
            step_to(s, 1);
            values[1] = -3;
            step_to(s, 2);
            NOW("%s, form %d", *method, form);
            assert_relative(expint_state(s.integrator)[0], exp(-4), 1e-5);
            solver_free(s);
        }
    }
}

static int no_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)y, (void)user;
    out[0] = out[expint_stride(1)] = 0;
    return 0;
}

static expint_status decay_from(const char *method, double size, expint_options options) {
    const expint_problem problem = {.size = 1,
                                    .is_complex = true,
                                    .source = no_source,
                                    .diagonal = (double[]){-1},
                                    .diagonal_imag = (double[]){2}};
    const solver s = solver_create(&problem, method, options);
    expint_edit_state(s.integrator)[0] = size;
    const expint_status status = expint_advance(s.integrator, options.start_time + 1, &last_error);
    NOW("%s, size %g", method, size);
    if (status == EXPINT_OK)
        assert_near(expint_state(s.integrator)[0] / size, exp(-1) * cos(2), 100 * options.rtol);
    solver_free(s);
    return status;
}

TEST(complex_states_of_any_size_keep_their_tolerance) {
    for (const char *const *method = ONE_OF_EACH; *method; method++)
        for (int exponent = -245; exponent < 300; exponent += 100)
            assert_ok(decay_from(*method, pow(10, exponent),
                                 (expint_options){.rtol = 1e-7, .atol = 1e-270}));
}

TEST(a_tolerance_that_rounding_puts_out_of_reach_is_an_error) {
    for (const char *const *method = ONE_OF_EACH; *method; method++) {
        assert_int_equal(decay_from(*method, 1, (expint_options){.atol = 1e-24}), EXPINT_BAD_INPUT);
        assert_contains(last_error.message, "rounding error of the state");
        expint_options late = {.rtol = 1e-9, .atol = 1e-12, .start_time = 1.7e12};
        assert_int_not_equal(decay_from(*method, 1, late), EXPINT_OK);
        late.start_time = 1e6;
        assert_ok(decay_from(*method, 1, late));
    }
}

TEST(equal_steps_land_on_the_end_at_a_late_time) {
    double p = 1;
    const expint_problem problem = {.size = 1, .source = constant, .user = &p};
    const solver s =
        solver_create(&problem, "rk4", (expint_options){.step = 0.0999, .start_time = 1.7e12});
    assert_ok(expint_advance(s.integrator, 1.7e12 + 1, &last_error));
    assert_near(expint_state(s.integrator)[0], 1, 1e-14);
    solver_free(s);
}

static int zero_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)y, (void)user;
    out[0] = out[1] = 0;
    return 0;
}

TEST(a_coupling_that_is_tiny_beside_the_norm_is_kept) {
    const expint_problem problem = {
        .size = 2, .source = zero_source, .dense = (double[]){-1, 1e-16, 0, -2}};
    const solver s =
        solver_create(&problem, "erk43zb", (expint_options){.rtol = 1e-8, .atol = 1e-10});
    expint_edit_state(s.integrator)[1] = 1e16;
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    assert_relative(expint_state(s.integrator)[0], exp(-1) - exp(-2), 1e-7);
    solver_free(s);
}

TEST(a_matrix_too_far_from_normal_is_an_error) {
    for (int digits = 1; digits <= 8; digits++) {
        const double b = pow(10, digits), z[] = {b - 1, b, -b, -b - 1};
        double phi[4];
        const expint_status status = expint_phi_dense(2, z, 0, phi, &last_error);
        assert_int_equal(status == EXPINT_OK, digits <= 3 || (digits == 4 && status == EXPINT_OK));
        if (status == EXPINT_OK)
            assert_relative(phi[1], exp(-1) * b, 1e-5);
    }
}

RUN_TESTS(CASE(values_inside_a_step_keep_the_tolerance),
          CASE(a_parameter_may_change_wherever_the_integrator_has_stopped),
          CASE(a_changed_linear_part_takes_effect),
          CASE(complex_states_of_any_size_keep_their_tolerance),
          CASE(a_tolerance_that_rounding_puts_out_of_reach_is_an_error),
          CASE(equal_steps_land_on_the_end_at_a_late_time),
          CASE(a_coupling_that_is_tiny_beside_the_norm_is_kept),
          CASE(a_matrix_too_far_from_normal_is_an_error))
