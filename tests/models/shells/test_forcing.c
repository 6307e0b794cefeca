/* White and constant forces on shells. */
#include "tests/support/cases.h"

/* Without viscosity, all that is injected stays: the mean energy is injection times t. */
TEST(the_injection_is_the_one_asked_for_at_any_tolerance) {
    for (const char *const *rtol = WORDS("time.rtol=1e-2", "time.rtol=1e-9"); *rtol; rtol++) {
        simulation *s = SIMULATE(
            "model.name=goy", "model.shells=6", "model.viscosity=0", "forcing.kind=white",
            "forcing.shells=0,1,3", "forcing.injection=0.7", "initial.amplitude=0", "time.end=0.5",
            *rtol, "run.members=3000", "statistics.order=0", "statistics.pdf=no", "output.every=1");
        assert_relative(simulation_value(s, "energy", 0), 0.35, 0.035);
        assert_relative(simulation_value(s, "mean_injection", 0), 0.7, 0.035);
        simulation_free(s);
    }
}

/* One shell is an Ornstein-Uhlenbeck process, whose |u|^2 has the mean injection / rate. */
TEST(a_damped_shell_dissipates_the_injection_even_in_long_steps) {
    for (const char *const *viscosity = WORDS("model.viscosity=2", "model.viscosity=1e4");
         *viscosity; viscosity++) {
        simulation *s =
            SIMULATE("model.name=goy", "model.shells=1", *viscosity, "forcing.kind=white",
                     "forcing.injection=3", "time.end=4000", "statistics.from=5");
        const double error = simulation_value(s, "mean_dissipation_error", 0);
        assert_near(simulation_value(s, "mean_dissipation", 0), 3, 4 * error);
        assert_below(error, 0.06);
        assert_below(fabs(simulation_value(s, "budget_residual", 0)), 0.02);
        simulation_free(s);
    }
}

TEST(the_series_sees_the_noise_inside_a_step) {
    put_file("damped.ini", "[model]\nname = goy\nshells = 1\nviscosity = 100\n[forcing]\nkind = "
                           "white\n[time]\nend = 200\n[output]\nevery = 0.037\nfigures = no\n");
    assert_status(EXPTURB("run", "damped.ini", "--out", "damped"), 0);
    const table *series = read_table("damped/series.csv");
    double mean = 0;
    for (size_t row = 1; row < series->rows; row++)
        mean += cell(series, row, "dissipation") / (double)(series->rows - 1);
    assert_relative(mean, 1, 0.05);
}

TEST(a_constant_force_settles_where_it_must) {
    simulation *s = SIMULATE("model.name=sabra", "model.shells=2", "model.viscosity=0.5",
                             "forcing.kind=constant", "forcing.shells=1", "forcing.amplitude=3-4i",
                             "time.end=100", "statistics.from=50");
    assert_relative(expint_state(s->integrator)[1], 1.5, 1e-13);
    assert_relative(expint_state(s->integrator)[9], -2, 1e-13);
    assert_relative(simulation_value(s, "mean_injection", 0), 12.5, 1e-12);
    simulation_free(s);
}

/* For an Ornstein-Uhlenbeck process, u(t + d) - exp(-rate d) u(t) is independent of the past. */
TEST(increments_between_rows_are_those_of_white_noise) {
    for (int stiff = 0; stiff < 2; stiff++) {
        const double rate = stiff ? 300 : 0.1, d = 1e-3;
        put_case(text("[model]\nname = sabra\nshells = 1\nviscosity = %g\n[forcing]\nkind = white\n"
                      "[initial]\namplitude = 0\n[time]\nend = 10\n[output]\nevery = %g\n",
                      rate, d));
        assert_status(EXPTURB("run", "case.ini", "--out", "fine", "--force"), 0);
        assert_status(
            EXPTURB("run", "case.ini", "--set", "output.every=0.125", "--out", "coarse", "--force"),
            0);
        assert_same_file("fine/final_state.csv", "coarse/final_state.csv");
        assert_relative(cell(read_table("fine/series.csv"), 375, "energy"),
                        cell(read_table("coarse/series.csv"), 3, "energy"), 1e-6);
        size_t count = 0;
        const double *u = dataset_values("fine/trajectory.h5", "u", true, &count);
        double squares = 0, neighbours = 0;
        for (size_t i = 4; i < 20002; i++) {
            const double push = u[i] - exp(-rate * d) * u[i - 2];
            squares += push * push;
            neighbours += push * (u[i - 2] - exp(-rate * d) * u[i - 4]);
        }
        assert_relative(squares / 9999, -expm1(-2 * rate * d) / rate, 0.04);
        assert_near(neighbours / squares, 0, 0.03);
    }
}

RUN_TESTS(CASE(the_injection_is_the_one_asked_for_at_any_tolerance),
          CASE(a_damped_shell_dissipates_the_injection_even_in_long_steps),
          CASE(the_series_sees_the_noise_inside_a_step),
          CASE(a_constant_force_settles_where_it_must),
          CASE(increments_between_rows_are_those_of_white_noise))
