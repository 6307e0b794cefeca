/* Lyapunov exponents. */
#include "tests/support/checks.h"

TEST(the_lyapunov_spectrum_sums_to_the_contraction) {
    for (const char *const *name = WORDS("model.name=goy", "model.name=sabra"); *name; name++) {
        simulation *s = simulation_run(simulation_create(
            RUN_FILE("goy-lyapunov.ini"),
            WORDS(*name, "model.shells=9", "model.viscosity=1e-3", "forcing.amplitude=1+i",
                  "time.end=120", "statistics.from=10")));
        assert_relative(simulation_value(s, "lyapunov_sum", 0), -2e-3 * (pow(4, 9) - 1) / 3, 1e-3);
        assert_above(simulation_value(s, "lyapunov", 0), 0.05);
        assert_near(simulation_value(s, "kaplan_yorke_dimension", 0), 8, 6);
        simulation_free(s);
    }
}

TEST(the_lyapunov_exponents_of_a_state_at_rest_are_its_rates) {
    simulation *s =
        SIMULATE("model.name=goy", "model.shells=6", "model.viscosity=0.5", "initial.amplitude=0",
                 "time.end=30", "statistics.from=10", "lyapunov.exponents=5");
    for (size_t i = 0; i < 5; i++)
        assert_relative(simulation_value(s, "lyapunov", i), -0.5 * (1 << i / 2 * 2), 1e-6);
    assert_near(simulation_value(s, "kaplan_yorke_dimension", 0), 0, 0);
    simulation_free(s);
}

TEST(the_largest_lyapunov_exponent_of_ks_is_the_published_one) {
    simulation *s = simulation_run(simulation_create(
        RUN_FILE("ks-lyapunov.ini"),
        WORDS("lyapunov.exponents=1", "time.rtol=1e-4", "time.atol=1e-4", "time.end=60000")));
    print_message("ks at length 22: %.4f +- %.4f\n", simulation_value(s, "lyapunov", 0),
                  simulation_value(s, "lyapunov_error", 0));
    assert_near(simulation_value(s, "lyapunov", 0), 0.0475, 0.0075);
    simulation_free(s);
}

RUN_TESTS(CASE(the_lyapunov_spectrum_sums_to_the_contraction),
          CASE(the_lyapunov_exponents_of_a_state_at_rest_are_its_rates),
          CASE(the_largest_lyapunov_exponent_of_ks_is_the_published_one))
