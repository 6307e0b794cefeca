/* Newton's iteration. */
#include "expint/check.h"
#include "tests/support/equations.h"

static int stiff_cubic(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = -1e4 * y[0] * y[0] * y[0];
    return 0;
}

TEST(a_failed_newton_iteration_shrinks_the_step) {
    const expint_problem problem = {.size = 1, .source = stiff_cubic};
    solver s = solver_create(&problem, "esdirk34", (expint_options){.atol = 1e-2, .first_step = 1});
    expint_edit_state(s.integrator)[0] = 10;
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    assert_above((double)s.progress->rejected, 3);
    assert_near(expint_state(s.integrator)[0], 1 / sqrt(0.01 + 2e4), 1e-2);
    solver_free(s);
    s = solver_create(&problem, "impliciteuler", (expint_options){.step = 1});
    expint_edit_state(s.integrator)[0] = 10;
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    const double y = expint_state(s.integrator)[0];
    assert_near(y + 1e4 * y * y * y, 10, 1e-9);
    solver_free(s);
}

/* The solution is cos t, but the stiffness that holds it there fades away. */
static int fading(double t, const double *y, double *out, void *user) {
    (void)user;
    out[0] = -1e9 * exp(-40 * t * t) * (y[0] - cos(t)) - sin(t);
    return 0;
}

TEST(an_old_stiff_jacobian_does_not_pass_for_convergence) {
    const expint_problem problem = {.size = 1, .source = fading};
    for (int digits = 3; digits <= 5; digits++) {
        const double tolerance = pow(10, -digits);
        const solver s = solver_create(&problem, "esdirk34",
                                       (expint_options){.rtol = tolerance, .atol = tolerance});
        expint_edit_state(s.integrator)[0] = 1;
        assert_ok(expint_advance(s.integrator, 3, &last_error));
        assert_near(expint_state(s.integrator)[0], cos(3), 100 * tolerance);
        solver_free(s);
    }
}

TEST(the_iteration_follows_a_tolerance_per_unit_step) {
    simulation *s = simulation_run(simulation_create(
        RUN_FILE("scalar.ini"), WORDS("time.method=esdirk34", "time.controller=per-unit-step",
                                      "time.rtol=1e-9", "time.atol=1e-9")));
    /* Free steps would number about 4,100; the ladder shortens each by up to a fifth. */
    assert_below(s->results.steps, 1.2 * 4100);
    assert_below(simulation_value(s, "error", 0), 2e-9);
    simulation_free(s);
}

static int robertson(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
    out[2] = 3e7 * y[1] * y[1];
    out[1] = -out[0] - out[2];
    return 0;
}

/* Late on, y_1 tends to 1e8 / (4.8e4 t). */
TEST(robertsons_reactions_do_not_crawl) {
    const expint_problem problem = {.size = 3, .source = robertson};
    const solver s =
        solver_create(&problem, "esdirk34", (expint_options){.rtol = 1e-6, .atol = 1e-10});
    expint_edit_state(s.integrator)[0] = 1;
    while (expint_time(s.integrator) < 1e8 && s.progress->steps < 50000)
        assert_ok(expint_step(s.integrator, 1e8, &last_error));
    assert_relative(expint_state(s.integrator)[0], 1 / 4.8e4, 0.01);
    solver_free(s);
}

static int no_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)y, (void)user;
    out[0] = out[1] = out[2] = 0;
    return 0;
}

/* One step multiplies by a Pade approximant of the exponential. Lobatto IIIA has a singular matrix.
 */
TEST(fully_implicit_steps_give_their_pade_approximants) {
    const double rates[] = {0.5, -3, -1e7};
    const char *const methods[] = {
        "radau5", "gauss4",
        put_file("lobatto", "a2 = 5/24, 1/3, -1/24\nb = 1/6, 2/3, 1/6\na3 = b\n")};
    for (size_t i = 0; i < 2 * XP_COUNT(methods); i++) {
        const expint_problem problem = {
            .size = 3, .source = no_source, .diagonal = rates, .banded = i % 2};
        const solver s = solver_create(&problem, methods[i / 2], (expint_options){.step = 1});
        for (size_t j = 0; j < 3; j++)
            expint_edit_state(s.integrator)[j] = 1;
        assert_ok(expint_advance(s.integrator, 1, &last_error));
        for (size_t j = 0; j < 3; j++) {
            const double z = rates[j], expected = i < 2
                                                      ? (60 + 24 * z + 3 * z * z) /
                                                            (60 - 36 * z + 9 * z * z - z * z * z)
                                                      : (12 + 6 * z + z * z) / (12 - 6 * z + z * z);
            assert_near(expint_state(s.integrator)[j], expected, 1e-15 * (10 + fabs(z)));
            assert_near(expint_amplification(s.method, EXPINT_RESULT, z, 0), fabs(expected),
                        1e-15 * (10 + fabs(z)));
        }
        expint_classical_report report;
        assert_ok(expint_check_classical(s.method, EXPINT_RESULT, &report, &last_error));
        assert_true(report.order == (i < 2 ? 5 : 4) && isinf(report.delta_real) &&
                    isinf(report.delta_imag) && isinf(report.delta_c_disk));
        assert_int_equal(isinf(report.delta_c) != 0, i < 4); /* algebraic stability */
        solver_free(s);
    }
}

TEST(a_fully_implicit_pair_adapts_on_a_banded_problem) {
    put_file("radau3", "a1 = 5/12, -1/12\na2 = 3/4, 1/4\nb = a2\ne = 1, 0\n");
    simulation *s =
        SIMULATE("model.name=heat-rational", "time.end=1", "time.method=radau3", "time.rtol=1e-4");
    assert_below(s->results.error_max, 1e-6);
    assert_below(s->results.source_evaluations, 10 * s->results.steps);
    simulation_free(s);
}

RUN_TESTS(CASE(a_failed_newton_iteration_shrinks_the_step),
          CASE(an_old_stiff_jacobian_does_not_pass_for_convergence),
          CASE(the_iteration_follows_a_tolerance_per_unit_step),
          CASE(robertsons_reactions_do_not_crawl),
          CASE(fully_implicit_steps_give_their_pade_approximants),
          CASE(a_fully_implicit_pair_adapts_on_a_banded_problem))
