#include "tests/support/model_files.h"

#include <string.h>

static double result(simulation *s, const char *name) {
    const double value = simulation_value(s, name, 0);
    simulation_free(s);
    return value;
}

static const char *refusal(const char *run_file) {
    put_case(text("%s\n[time]\nend = 1\n", run_file));
    return assert_status(EXPTURB("run", "case.ini"), 2).err;
}

/* u = sin 4y (1 - exp(-16 viscosity t)) / (16 viscosity) */
TEST(kolmogorov_flow_spins_up_from_rest) {
    for (int is_text = 0; is_text < 2; is_text++) {
        const char *field = is_text ? "w" : "vorticity";
        simulation *s = SIMULATE(is_text ? TWIN("ns2d") : "model.name=ns2d", "model.points=16",
                                 "model.viscosity=0.25", "forcing.kind=expression",
                                 text("forcing.%s=-4*cos(4*y)", field), "initial.kind=expression",
                                 text("initial.%s=0", field), "time.end=1", "time.max_step=0.002");
        assert_relative(simulation_value(s, "energy", 0), pow(-expm1(-4) / 4, 2) / 4, 1e-12);
        assert_relative(simulation_value(s, "mean_injection", 0), (1 + expm1(-4) / 4) / 8, 1e-4);
        assert_below(fabs(table_cell(s, "spectrum.csv", 5, "flux")), 1e-14);
        simulation_free(s);
    }
}

/* Chandler and Kerswell (2013) */
TEST(kolmogorov_flow_turns_unstable_at_its_critical_reynolds_number) {
    double growth[2];
    for (int i = 0; i < 2; i++) {
        simulation *s =
            SIMULATE(TWIN("ns2d"), "model.points=8,64", text("model.viscosity=1/%g", 9.9 + 0.1 * i),
                     "forcing.kind=expression", "forcing.w=-4*cos(4*y)", "initial.kind=expression",
                     "initial.w=-cos(4*y)/(4*viscosity)", "lyapunov.exponents=1",
                     "statistics.from=200", "time.end=300", "time.step=0.05");
        growth[i] = result(s, "lyapunov");
    }
    assert_near(9.9 + 0.1 * growth[0] / (growth[0] - growth[1]), 9.9669, 2e-4);
}

TEST(a_force_follows_the_time_in_every_space) {
    const char *const cases[][4] = {
        {"model.name=goy", "model.viscosity=0", "forcing.u=(n == 3)*i*cos(t)", "initial.u=0"},
        {"model.name=cgl", "model.g=0", "forcing.u=i*cos(t)", "initial.u=0"},
        {"model.name=burgers", "model.points=8", "forcing.u=cos(t)", "initial.u=0"},
        {"model.name=ns3d", "model.viscosity=0", "forcing.v=sqrt(2)*cos(t)*sin(z) + sin(y)",
         "initial.w=0"},
        {TWIN("ns3d"), "model.viscosity=0", "forcing.u_y=sqrt(2)*cos(t)*sin(z) + sin(y)",
         "initial.u=0"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i][0]);
        simulation *s = SIMULATE(cases[i][0], cases[i][1], cases[i][2], cases[i][3],
                                 "forcing.kind=expression", "initial.kind=expression", "time.end=1",
                                 "time.step=0.02", i > 2 ? "model.points=8" : NULL);
        assert_relative(simulation_value(s, "energy", 0), sin(1) * sin(1) / 2, 1e-8);
        assert_below(fabs(result(s, "budget_residual")), 1e-3);
    }
}

/* E = eps / (2 nu) + (E(0) - eps / (2 nu)) exp(-2 nu t) */
TEST(constant_power_keeps_the_shape_of_an_abc_flow) {
    for (int is_text = 0; is_text < 2; is_text++) {
        const char *stem = is_text ? "u_" : "", *parts = is_text ? "xyz" : "uvw";
        simulation *s = SIMULATE(
            is_text ? TWIN("ns3d") : "model.name=ns3d", "model.points=8", "model.viscosity=0.5",
            "initial.kind=expression", text("initial.%s%c=sin(z) + cos(y)", stem, parts[0]),
            text("initial.%s%c=sin(x) + cos(z)", stem, parts[1]),
            text("initial.%s%c=sin(y) + cos(x)", stem, parts[2]), "forcing.kind=power",
            "forcing.injection=0.3", "time.end=2", "time.rtol=1e-10");
        assert_relative(simulation_value(s, "energy", 0), 0.3 + 1.2 * exp(-2), 1e-8);
        assert_relative(result(s, "mean_injection"), 0.3, 1e-13);
    }
}

TEST(without_damping_the_energy_grows_by_the_power) {
    for (const char *const *name = WORDS("model.name=sabra", TWIN("sabra"), "model.name=burgers",
                                         "model.name=cgl", "model.name=ns2d", TWIN("ns2d"));
         *name; name++) {
        NOW("%s", *name);
        const bool is_shells = strstr(*name, "sabra");
        simulation *s = SIMULATE(*name, "model.viscosity=0", "forcing.kind=power",
                                 "forcing.injection=0.7", "time.end=0.5", "time.rtol=1e-9",
                                 is_shells ? "model.shells=6" : "model.points=16",
                                 is_shells ? "forcing.shells=0,2" : "forcing.band=0.1,3",
                                 is_shells ? "initial.kind=kolmogorov" : "initial.kind=random");
        assert_relative(table_cell(s, "budget.csv", 0, "change"), 0.35, 1e-6);
        simulation_free(s);
    }
}

/* With a force eps / u*, the modulus of a lone shell relaxes at twice its damping rate. */
TEST(tangents_feel_the_constant_power) {
    simulation *s =
        SIMULATE("model.name=goy", "model.shells=1", "model.viscosity=0.5", "forcing.kind=power",
                 "lyapunov.exponents=2", "statistics.from=20", "time.end=60", "time.step=0.05");
    assert_near(simulation_value(s, "lyapunov", 0), 0, 1e-5);
    assert_near(simulation_value(s, "lyapunov", 1), -1, 1e-5);
    simulation_free(s);
}

/* On du/dt = -g u + f the power is sigma^2 / (g + 1/tau), and that is also the dissipation. */
TEST(the_power_of_an_ornstein_uhlenbeck_force) {
    const struct {
        const char *space, *field, *where, *amplitude;
        double squares;
    } cases[] = {{"shells\ndefault shells = 4", "complex", "shells=0,3", "1,2", 5},
                 {"shells\ndefault shells = 4", "real", "shells=1", "2", 4},
                 {"periodic 1\ndefault points = 8", "complex", "band=1,2", "0.5", 1},
                 {"periodic 2\ndefault points = 4", "solenoidal", "band=1,1", "0.5", 1}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i].space);
        simulation *s = SIMULATE(
            put_model(text("space = %s\n%s u\ndt(u) = -3*u\n", cases[i].space, cases[i].field)),
            "forcing.kind=ou", text("forcing.%s", cases[i].where),
            text("forcing.amplitude=%s", cases[i].amplitude), "forcing.correlation_time=0.5",
            "time.end=4000", "time.rtol=1e-2");
        assert_relative(simulation_value(s, "mean_injection", 0), cases[i].squares / 5, 0.05);
        assert_relative(result(s, "mean_dissipation"), cases[i].squares / 5, 0.05);
    }
    assert_relative(result(SIMULATE("model.name=goy", "model.shells=1", "model.viscosity=3",
                                    "forcing.kind=ou", "time.end=8000"),
                           "mean_dissipation"),
                    0.25, 0.05);
}

TEST(an_ornstein_uhlenbeck_force_resumes_with_the_same_bits) {
    for (const char *const *model = WORDS("name = sabra\nshells = 12\nviscosity = 1e-3",
                                          "name = ns2d\npoints = 16", "name = mhd2d\npoints = 16");
         *model; model++) {
        NOW("%s", *model);
        put_case(text("[model]\n%s\n[forcing]\nkind = ou\n[time]\nmethod = etd34\nstep = 2^-7\nend "
                      "= 2\n[output]\nevery = 0.125\n[run]\nmembers = 2\n",
                      *model));
        assert_status(EXPTURB("run", "case.ini", "--out", "whole", "--force"), 0);
        assert_status(
            EXPTURB("run", "case.ini", "--out", "parts", "--force", "--set", "time.end=1"), 0);
        assert_status(EXPTURB("resume", "parts", "--set", "time.end=2"), 0);
        assert_same_file("whole/series.csv", "parts/series.csv");
    }
}

TEST(each_forced_shell_has_its_own_amplitude) {
    for (const char *const *name = WORDS("model.name=sabra", TWIN("sabra")); *name; name++)
        assert_relative(
            result(SIMULATE(*name, "model.shells=5", "model.viscosity=0", "initial.kind=kolmogorov",
                            "initial.amplitude=0", "forcing.kind=constant", "forcing.shells=0,4",
                            "forcing.amplitude=3, 4i", "time.end=1"),
                   "energy"),
            12.5, 1e-12);
}

TEST(noise_and_hyperviscosity_on_a_line) {
    for (const char *const *name = WORDS("model.name=burgers", "model.name=kdv", "model.name=cgl");
         *name; name++) {
        NOW("%s", *name);
        assert_relative(
            result(SIMULATE(*name, "model.points=16", "model.length=2*pi", "model.viscosity=0.1",
                            "model.viscosity_order=3", "initial.kind=expression",
                            "initial.u=1e-9*sin(2*x)", "time.end=0.5"),
                   "energy"),
            0.25e-18 * exp(-6.4), 1e-6);
        simulation *s = SIMULATE(*name, "model.points=16", "model.length=2*pi", "model.viscosity=1",
                                 "forcing.kind=white", "time.end=2000", "time.rtol=1e-2");
        assert_relative(result(s, "mean_dissipation"), 0.1, 0.06);
    }
}

TEST(forces_that_cannot_act_are_refused) {
    const char *const cases[][2] = {
        {"ns3d\npoints = 8\n[forcing]\nkind = power\nband = 1,1.5",
         "case.ini:6: forcing.band: the band is empty at the start"},
        {"ns2d\n[forcing]\nkind = power\nband = 1.1,1.2", "forcing.band: holds no mode"},
        {"goy\n[forcing]\nkind = power\n[initial]\namplitude = 0", "shell 0 is empty"},
        {"goy\n[forcing]\nkind = ou\namplitude = 1,2", "has 2 values"},
        {"ns2d\n[forcing]\nkind = expression", "none of these keys is given: forcing.vorticity"},
        {"ns2d\n[forcing]\nvorticity = sin(x)", "set forcing.kind = expression"},
        {"ns2d\n[forcing]\nkind = expression\nvorticity = sin(z)",
         "case.ini:5: forcing.vorticity: at character 5"},

        {"ks\n[initial]\nkind = expression\nu = log(x - 1)", "not finite"},
        {"mhd3d\n[initial]\nkind = expression\nu = sin(x)",
         "case.ini:5: initial.u: at character 1: u is a vector"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_contains(refusal(text("[model]\nname = %s", cases[i][0])), cases[i][1]);
}

TEST(a_short_pulse_is_neither_missed_nor_crawled_through) {
    for (const char *const *name =
             WORDS("model.name=burgers", put_model("space = periodic 1\nreal u\nparameter "
                                                   "viscosity = 1\ndt(u) = viscosity*lap(u)\n"));
         *name; name++) {
        simulation *s = SIMULATE(
            *name, "model.points=8", "model.viscosity=0", "initial.kind=expression", "initial.u=0",
            "forcing.kind=expression", "forcing.u=exp(-((t - 5)/0.05)^2)", "time.end=10");
        assert_below(s->results.steps, 1000);
        assert_relative(result(s, "energy"), M_PI * 0.05 * 0.05 / 2, 1e-3);
    }
}

TEST(a_formula_warns_of_its_divergence_and_a_wrong_key_names_the_right_ones) {
    put_case("[model]\nname = ns3d\npoints = 8\n[initial]\nkind = expression\nu = sin(x) + "
             "sin(y)\n[time]\nend = 0.1\n");
    assert_contains(assert_status(EXPTURB("run", "case.ini"), 0).err, "divergence");
    assert_contains(
        assert_status(EXPTURB("run", "case.ini", "--set", "initial.vorticity=1"), 2).err,
        "u, v, w");
}

RUN_TESTS(CASE(kolmogorov_flow_spins_up_from_rest),
          CASE(kolmogorov_flow_turns_unstable_at_its_critical_reynolds_number),
          CASE(a_force_follows_the_time_in_every_space),
          CASE(constant_power_keeps_the_shape_of_an_abc_flow),
          CASE(without_damping_the_energy_grows_by_the_power),
          CASE(tangents_feel_the_constant_power), CASE(the_power_of_an_ornstein_uhlenbeck_force),
          CASE(an_ornstein_uhlenbeck_force_resumes_with_the_same_bits),
          CASE(each_forced_shell_has_its_own_amplitude), CASE(noise_and_hyperviscosity_on_a_line),
          CASE(forces_that_cannot_act_are_refused),
          CASE(a_short_pulse_is_neither_missed_nor_crawled_through),
          CASE(a_formula_warns_of_its_divergence_and_a_wrong_key_names_the_right_ones))
