/* No step passes over what happens in time. */
#include "tests/support/folders.h"
#include "tests/support/model_files.h"

/* Each has an integral of 1, or the mean of that over the box. */
static const char *const PULSES[] = {"1e6*(40 < t < 40.000001)",
                                     "1e3*(abs(t - 70) <= 5e-4)",
                                     "(cos(pi*t/5) < -cos(pi/1e4))*100",
                                     "1e6*max(0, 1e-3 - abs(t - 33))",
                                     "1e3*(t < 1e-3)",
                                     "500*(1 - 1e3*abs(t - 5.3) + abs(1 - 1e3*abs(t - 5.3)))",
                                     "exp(-1e8*log((t + 1)/5.3)^2)*1e4/(t + 1)/sqrt(pi)",
                                     "exp(-((t - 50.1)/1e-3)^2)*1e3/sqrt(pi)",
                                     "500*sech(1e3*(t - 61.3))^2",
                                     "50*(tanh(1e4*(t - 20.2)) - tanh(1e4*(t - 20.21)))"};

static const char *growing_by(const char *pulse) {
    return put_model(text("space = periodic 1\ndefault points = 4\nreal u\ndt(u) = (%s)*u\n"
                          "start u = 1\nquantity m = u",
                          pulse));
}

TEST(a_pulse_counts_however_short_it_is) {
    for (size_t i = 0; i < XP_COUNT(PULSES); i++) {
        NOW("%s", PULSES[i]);
        simulation *s =
            SIMULATE(growing_by(PULSES[i]), "time.end=100", "time.rtol=1e-7", "time.atol=1e-9");
        assert_relative(simulation_value(s, "m", 0), M_E, 1e-5);
        assert_below(s->results.steps, 1000);
        simulation_free(s);
    }
}

TEST(equal_steps_stay_equal_and_are_warned_of) {
    const process p = EXPTURB("run", "--set", growing_by("(0.33 <= t < 0.331)"), "--set",
                              "time.end=1", "--set", "time.step=0.25", "--json");
    assert_near(number_at(json_of(assert_status(p, 0)), "steps"), 4, 0);
    assert_contains(p.err, "a term switches at t = 0.33,");
}

TEST(a_pulse_of_force_may_find_the_field_at_rest) {
    simulation *s =
        SIMULATE(put_model("space = periodic 1\ndefault points = 4\nreal u\n"
                           "dt(u) = 1e4*(t > 5.3)*exp(-1e4*abs(t - 5.3))\nquantity m = u"),
                 "time.end=10");
    assert_relative(simulation_value(s, "m", 0), 1, 1e-3);
    simulation_free(s);
}

TEST(a_gate_may_differ_from_shell_to_shell) {
    simulation *s = SIMULATE(
        put_model("space = shells\ndefault shells = 5\nreal u\n"
                  "dt(u) = 1e4*(n + 0.51 < t < n + 0.5101)*u\nstart u = 1\nquantity m = u"),
        "time.end=100", "time.rtol=1e-7");
    assert_relative(simulation_value(s, "m", 0), 5 * M_E, 1e-5);
    simulation_free(s);
}

TEST(a_gated_force_may_act_on_the_field) {
    simulation *s = SIMULATE(put_model("space = periodic 1\nreal u\ndt(u) = 0.01*lap(u)\n"
                                       "start u = cos(x)\nquantity c = 2*u*cos(x)"),
                             "model.points=8", "forcing.kind=expression",
                             "forcing.u=-pi*(4 < t < 5)*dx(u)", "time.end=10");
    assert_relative(simulation_value(s, "c", 0), -exp(-0.1), 1e-5);
    simulation_free(s);
}

TEST(a_run_that_stops_at_every_step_crosses_the_same_switches) {
    const char *word = growing_by("(0.3 < t < 0.4) + sech(9*(t - 0.6))");
    assert_status(EXPTURB("run", "--set", word, "--set", "time.end=1", "--set", "time.max_step=0",
                          "--set", "output.figures=no", "--out", "whole"),
                  0);
    process p =
        EXPTURB("run", "--set", word, "--set", "time.end=1", "--set", "time.max_step=0", "--set",
                "output.figures=no", "--set", "run.wall_limit=1e-9", "--out", "parts");
    while (p.status == 3)
        p = EXPTURB("resume", "parts");
    assert_status(p, 0);
    assert_same_file("whole/series.csv", "parts/series.csv");
}

RUN_TESTS(CASE(a_pulse_counts_however_short_it_is), CASE(equal_steps_stay_equal_and_are_warned_of),
          CASE(a_pulse_of_force_may_find_the_field_at_rest),
          CASE(a_gate_may_differ_from_shell_to_shell), CASE(a_gated_force_may_act_on_the_field),
          CASE(a_run_that_stops_at_every_step_crosses_the_same_switches))
