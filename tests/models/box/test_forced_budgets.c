/* What a force counts as, and what the steps and the precision leave of a statistic. */
#include "tests/support/model_files.h"

#include <string.h>

/* The ABC flow is steady under either force, with an energy of 3/2 and the rate 0.05 k^2. */
TEST(a_force_on_the_field_is_injection) {
    put_model("space = periodic 3\nsolenoidal u\ndefault points = 12\n"
              "dt(u) = -advect(u, u) + 0.05*lap(u)\n"
              "start u = vector(sin(z) + cos(y), sin(x) + cos(z), sin(y) + cos(x))\n"
              "conserved energy = dot(u, u)/2");
    for (const char *const *force = WORDS("0.05*u", "0.05*curl(u)", "0.15*u/mean(dot(u, u))");
         *force; force++) {
        NOW("%s", *force);
        simulation *s = SIMULATE("model.name=case.model", "forcing.kind=expression",
                                 text("forcing.u=%s", *force), "time.end=1", "time.rtol=1e-8");
        assert_relative(simulation_value(s, "mean_injection", 0), 0.15, 1e-6);
        assert_relative(simulation_value(s, "mean_dissipation", 0), 0.15, 1e-6);
        assert_near(table_cell(s, "spectrum.csv", 2, "flux"), 0, 1e-7);
        simulation_free(s);
    }
}

/* The stationary h is that of the linear equation, with <h_x^2> = injection / viscosity. */
TEST(a_nonlinear_term_sees_all_of_the_noise) {
    const double end = IS_SANITIZED ? 100 : 400;
    simulation *s =
        SIMULATE(put_model("space = periodic 1\nreal h, m\ndefault points = 32\n"
                           "default length = 16\ndt(h) = lap(h)\ndt(m) = mean(dx(h)^2)\n"
                           "quantity total = m\nquantity energy = h^2/2"),
                 "forcing.kind=white", "forcing.band=2,4.2", "forcing.injection=1",
                 text("time.end=%g", end));
    assert_relative(simulation_value(s, "total", 0) / end, 1, IS_SANITIZED ? 0.04 : 0.02);
    simulation_free(s);
}

static process run(const char *const *keys) {
    const char *words[32] = {
        "run", "--out", "o", "--force", "--json", "--set", "output.figures=no"};
    for (size_t i = 0; keys[i]; i++) {
        words[7 + 2 * i] = "--set";
        words[8 + 2 * i] = keys[i];
    }
    return process_finish(expturb_start(0, words, 0));
}

TEST(a_band_from_zero_says_that_it_leaves_out_the_mean) {
    assert_contains(assert_status(run(WORDS("model.name=burgers", "forcing.kind=white",
                                            "forcing.band=0,10", "time.end=0.01")),
                                  0)
                        .err,
                    "the mean is never forced");
}

TEST(rounding_has_no_flatness) {
    const process p = run(WORDS("model.name=ns3d", "model.points=16", "model.viscosity=0.5",
                                "forcing.kind=expression", "forcing.u=(sin(z) + cos(y))/2",
                                "forcing.v=(sin(x) + cos(z))/2", "forcing.w=(sin(y) + cos(x))/2",
                                "time.end=60", "statistics.from=40"));
    assert_true(isnan(number_at(json_of(assert_status(p, 0)), "derivative_flatness")));
}

TEST(single_precision_refuses_ripples_on_a_large_mean) {
    static const char MODEL[] = "space = periodic 2\nreal h\ndefault points = 16\n"
                                "dt(h) = -h*dx(h)\nstart h = %s";
    for (const char *const *start = WORDS("4000 + 0.01*cos(x)", "4000", "40 + cos(x)"); *start;
         start++) {
        const process p =
            run(WORDS(put_model(text(MODEL, *start)), "model.precision=mixed", "time.end=1e-4"));
        assert_status(p, strstr(*start, "0.01") ? 2 : 0);
        assert_int_equal(strstr(p.err, "take the mean out") != NULL, p.status == 2);
    }
}

RUN_TESTS(CASE(a_force_on_the_field_is_injection), CASE(a_nonlinear_term_sees_all_of_the_noise),
          CASE(a_band_from_zero_says_that_it_leaves_out_the_mean), CASE(rounding_has_no_flatness),
          CASE(single_precision_refuses_ripples_on_a_large_mean))
