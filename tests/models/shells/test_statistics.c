/* Averages and exponents of shell models, and their warnings. */
#include "tests/support/checks.h"

/* Two shells do not interact, and the steps of their exact decay differ a thousandfold. */
TEST(averages_are_weighted_by_time) {
    const double rates[] = {0.7 + 0.1, 0.7 * 16 + 0.1 / 4}, squares[] = {1, pow(2, -2.0 / 3)},
                 from = 0.13, end = 9;
    simulation *s =
        SIMULATE("model.name=goy", "model.shells=2", "model.viscosity=0.7",
                 "model.viscosity_order=2", "model.drag=0.1", "time.end=9", "statistics.from=0.13");
    double lost = 0;
    for (size_t n = 0; n < 2; n++) {
        const double integral =
            squares[n] * (exp(-2 * rates[n] * from) - exp(-2 * rates[n] * end)) / (2 * rates[n]);
        assert_relative(table_value(&s->results.report, "spectrum.csv", n, 2),
                        integral / (end - from) / (2 << n), 2e-3);
        lost += rates[n] * integral;
    }
    assert_below(s->results.steps, 20);
    assert_relative(simulation_value(s, "mean_dissipation", 0), lost / (end - from), 1e-3);
    simulation_free(s);
}

TEST(the_exponents_are_the_reference_ones) {
    const double zeta[] = {0.378, 0.709, 1.003, 1.270, 1.517, 1.748};
    simulation *s =
        simulation_run(simulation_create(RUN_FILE("goy-exponents.ini"), WORDS("time.end=1000")));
    for (size_t p = 0; p < 6; p++) {
        assert_near(simulation_value(s, "zeta", p), zeta[p], p == 2 ? 0.015 : 0.03);
        assert_near(simulation_value(s, "zeta_ess", p), zeta[p] / zeta[2], 0.03);
        assert_near(simulation_value(s, "zeta_error", p), 0.015, 0.0149);
    }
    assert_relative(simulation_value(s, "mean_flux", 0), simulation_value(s, "mean_dissipation", 0),
                    0.02);
    assert_int_equal(s->results.report.warnings.count, 0);
    simulation_free(s);
}

TEST(each_warning_says_what_to_change) {
    const char *const cases[][2] = {
        {"[model]\nshells = 18\n", "raise model.shells"},
        {"atol = 1e-2\n[model]\nshells = 24\n", "time.atol = 0.01 exceeds"},
        {"method = euler\nstep = 0.05\n[model]\nshells = 4\n", "lower time.step"},
        {"[forcing]\ninjection = 1\n[model]\nshells = 4\n", "forcing.kind is not set"},
        {"[statistics]\nfrom = 50\n[model]\nshells = 4\n", "statistics.from = 50"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        put_file("warned.ini", text("[model]\nname = goy\nviscosity = 1e-8\n[output]\nfigures = "
                                    "no\n[time]\nend = 4\n%s",
                                    cases[i][0]));
        assert_contains(assert_status(EXPTURB("run", "warned.ini"), 0).err, cases[i][1]);
    }
}

TEST(a_model_that_conserves_enstrophy_reports_it) {
    simulation *s = simulation_run(
        simulation_create(RUN_FILE("goy-2d.ini"), WORDS("time.end=50", "statistics.from=0")));
    const double *u = expint_state(s->integrator);
    double enstrophy = 0;
    for (int n = 0; n < 26; n++)
        enstrophy += ldexp(u[n] * u[n] + u[32 + n] * u[32 + n], 2 * (n - 6)) / 2;
    assert_relative(simulation_value(s, "enstrophy", 0), enstrophy, 1e-13);
    assert_relative(table_value(&s->results.report, "spectrum.csv", 8, 10),
                    table_value(&s->results.report, "spectrum.csv", 8, 5) / 8192, 1e-13);
    simulation_free(s);
}

RUN_TESTS(CASE(averages_are_weighted_by_time), CASE(the_exponents_are_the_reference_ones),
          CASE(each_warning_says_what_to_change), CASE(a_model_that_conserves_enstrophy_reports_it))
