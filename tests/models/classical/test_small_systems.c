/* The scalar problems and the orbit. */
#include "tests/support/checks.h"

#include <string.h>

TEST(the_scalar_problem_has_the_reference_errors) {
    const struct {
        const char *method, *mode;
        double errors[2];
    } cases[] = {{"rk4", "no", {-7.770e-8, -4.434e-9}},
                 {"ck43-2n", "no", {-3.000e-5, -3.758e-6}},
                 {"ck43-2n", "yes", {-3.000e-5, -3.758e-6}},
                 {"williamson33-2n", "yes", {-2.720e-5, -3.388e-6}}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        for (int finer = 0; finer < 2; finer++) {
            simulation *s =
                SIMULATE("model.name=scalar", "time.end=20", text("time.step=20/%d", 400 << finer),
                         text("time.method=%s", cases[i].method),
                         text("time.low_storage=%s", cases[i].mode));
            assert_relative(simulation_value(s, "y", 0) - 2.4916502718504145,
                            cases[i].errors[finer], 3e-4);
            simulation_free(s);
        }
    }
}

TEST(the_orbit_takes_the_reference_steps) {
    const double end[] = {-1.295266250987574, 0.4003938963792322, -0.6775390924707566,
                          -0.1270838154278686};
    simulation *s = simulation_run(simulation_create(RUN_FILE("orbit.ini"), WORDS("time.end=20")));
    double exact[4];
    s->model->ops->exact(s->model, 20, 0, 4, exact, 4);
    for (size_t i = 0; i < 4; i++)
        assert_near(exact[i], end[i], 1e-14);
    assert_near(s->results.steps, 1940, 0);
    assert_near(s->results.over_tolerance, 0, 0);
    assert_near(simulation_value(s, "error", 0), 3.84e-5, 0.005e-5);
    simulation_free(s);
}

TEST(only_the_integrating_factor_misses_the_fixed_point) {
    const double h = 0.05, rate = 6;
    for (const char *const *method = WORDS("expeuler", "euler", "impliciteuler", "ifeuler");
         *method; method++) {
        simulation *s = simulation_run(simulation_create(
            RUN_FILE("inverse.ini"), WORDS(text("time.method=%s", *method), "time.end=10")));
        /* y = exp(-rate h) (y + h / y) has its own fixed point. */
        assert_relative(
            simulation_value(s, "y", 0),
            strcmp(*method, "ifeuler") == 0 ? sqrt(h / expm1(rate * h)) : 1 / sqrt(rate), 1e-12);
        simulation_free(s);
    }
}

RUN_TESTS(CASE(the_scalar_problem_has_the_reference_errors),
          CASE(the_orbit_takes_the_reference_steps),
          CASE(only_the_integrating_factor_misses_the_fixed_point))
