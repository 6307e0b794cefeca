/* model.truncation = sphere. The tests of transforms and of convolutions cover it too. */
#include "tests/support/model_files.h"

#include <string.h>

#define SPHERE "model.truncation=sphere"

TEST(it_stores_the_modes_inside_and_no_others) {
    simulation *s =
        simulation_create(NULL, WORDS("model.name=ns3d", "model.points=27", SPHERE, "time.end=1"));
    size_t inside = 0;
    for (int x = 0; x < 9; x++)
        for (int y = -9; y < 9; y++)
            for (int z = -9; z < 9; z++)
                inside +=
                    x * x + y * y + z * z < 81; /* so not (1, 4, 8), which is on the surface */
    assert_int_equal(s->model->problem.size, inside);
    assert_int_equal(s->model->bands, 10);
    simulation_free(s);
}

static process start_from(const char *start, const char *truncation, const char *out) {
    return assert_status(EXPTURB("run", "case.ini", "--set", text("initial.file=%s", start),
                                 "--set", truncation, "--out", out),
                         0);
}

static double first_energy(const char *folder) {
    return cell(read_table(path_in(folder, "series.csv").text), 0, "energy");
}

/* Of these two waves, (3, 3, 0) lies in a corner. */
TEST(a_state_passes_between_cube_and_sphere) {
    put_case("[model]\nname = ns3d\npoints = 12\nviscosity = 0\n[initial]\nkind = expression\n"
             "w = 2*cos(3*x + 3*y) + sin(3*x + 2*y)\n[time]\nend = 1e-9\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "cube"), 0);
    assert_near(first_energy("cube"), 1.25, 1e-13);
    assert_contains(start_from("cube", SPHERE, "sphere").err, "loses 80 %");
    assert_near(first_energy("sphere"), 0.25, 1e-13);
    assert_null(strstr(start_from("sphere", "model.truncation=cube", "back").err, "loses"));
    assert_near(first_energy("back"), 0.25, 1e-13);
    assert_contains(EXPTURB("run", "case.ini", "--set", SPHERE, "--out", "formula").err,
                    "model.truncation = cube");
    assert_null(
        strstr(EXPTURB("run", "case.ini", "--set", SPHERE, "--set", "initial.file=cube", "--set",
                       "model.points=11", "--set", "initial.resize=yes", "--out", "cut")
                   .err,
               "loses"));
}

TEST(a_derivative_that_loses_a_given_function_is_reported) {
    const char *model =
        put_model("space = periodic 2\nreal c\ndefault points = 24\nstart c = sin(x)\n"
                  "dt(c) = -advect(curl(cos(6*x + 6*y)), c)");
    assert_contains(EXPTURB("run", "--set", model, "--set", SPHERE, "--set", "time.end=0.01",
                            "--set", "output.figures=no")
                        .err,
                    "the function under a derivative in the equation of c loses 100 %");
    assert_null(strstr(
        EXPTURB("run", "--set", model, "--set", "time.end=0.01", "--set", "output.figures=no").err,
        "loses"));
}

TEST(so_is_one_in_a_start_or_beside_a_field) {
    static const char *const CASES[][2] = {
        {"lap(cos(x) + cos(%d*x))", "0*c"},
        {"0", "dx(c + cos(%d*x))"},
        {"1", "dx(c*(1 - c)*cos(%d*x))"},
        {"cos(x)", "dx((2 + cos(%d*x))*dx(c))"},
        {"10", "dx(1/(c + 2*cos(%d*x)))"},
        {"3", "dx(cos(%d*x)) + dx(sin(x)/(c - 1)) + dx(log(c - 2))"},
        {"0", "dx((t > 0.008)*cos(%d*x))"},
        {"0", "fourier(k, cos(%d*x))"}};
    for (size_t trial = 0; trial < 2 * XP_COUNT(CASES); trial++) {
        const bool is_lost = trial % 2;
        char content[256];
        snprintf(content, sizeof content,
                 text("space = periodic 2\nreal c\ndefault points = 24\nstart c = %s\ndt(c) = %s",
                      CASES[trial / 2][0], CASES[trial / 2][1]),
                 is_lost ? 20 : 2);
        NOW("%s", content);
        const process p = EXPTURB("run", "--set", put_model(content), "--set", "time.end=0.01",
                                  "--set", "output.figures=no", "--force");
        assert_true((strstr(assert_status(p, 0).err, "under a derivative") != NULL) == is_lost);
    }
}

TEST(an_inviscid_flow_keeps_its_invariants_in_an_ellipsoid) {
    for (int trial = 0; trial < 4; trial++) {
        const bool is_mixed = trial % 2;
        simulation *s = simulation_run(
            random_flow(trial < 2 ? "20, 14, 18" : "50, 36",
                        WORDS(SPHERE, "model.viscosity=0", "time.step=1e-3", "time.end=0.05",
                              is_mixed ? "model.precision=mixed" : "model.precision=double")));
        assert_relative(simulation_value(s, "energy", 0), 0.5, is_mixed ? 1e-7 : 1e-9);
        simulation_free(s);
    }
}

TEST(threads_and_a_resumption_change_no_bit) {
    put_case(
        "[model]\nname = mhd3d\npoints = 36, 24, 30\ntruncation = sphere\n[forcing]\nkind = white\n"
        "[initial]\nkind = random\n[time]\nend = 0.1\nrtol = 1e-3\natol = 1e-4\n");
    assert_status(EXPTURB("run", "case.ini", "--threads", "1", "--out", "whole"), 0);
    assert_status(EXPTURB("run", "case.ini", "--threads", "3", "--set", "run.wall_limit=1e-9",
                          "--out", "parts"),
                  3);
    assert_status(EXPTURB("resume", "parts", "--set", "model.truncation=cube"), 2);
    assert_status(EXPTURB("resume", "parts", "--threads", "2", "--set", "run.wall_limit=0"), 0);
    assert_same_results("whole", "parts");
}

TEST(a_parameter_of_that_name_keeps_its_key) {
    simulation *s = SIMULATE(put_model("space = periodic 2\nreal u\nparameter truncation = "
                                       "1\ndt(u) = -truncation*u\nstart u = 1"),
                             "model.points=8", "model.truncation=3", "time.end=1");
    assert_relative(simulation_value(s, "energy", 0), exp(-6) / 2, 1e-12);
    simulation_free(s);
}

TEST(a_sphere_that_is_far_too_large_is_refused) {
    put_case("[model]\nname = ns3d\npoints = 65536\ntruncation = sphere\n[time]\nend = 1\n");
    assert_contains(assert_status(EXPTURB("run", "case.ini"), 2).err, "model.points");
}

/* With the controller i, it rejects a tenth of them. */
TEST(a_flow_at_its_limit_of_stability_rejects_few_steps) {
    simulation *s = simulation_run(simulation_create(
        RUN_FILE("ns3d-power.ini"), WORDS("model.points=24", "model.viscosity=0.03",
                                          "time.atol=1e-3", "time.rtol=0.1", "time.end=150")));
    assert_above(s->results.rejected, 0.01 * s->results.steps);
    assert_below(s->results.rejected, 0.03 * s->results.steps);
    simulation_free(s);
}

RUN_TESTS(CASE(a_derivative_that_loses_a_given_function_is_reported),
          CASE(so_is_one_in_a_start_or_beside_a_field),
          CASE(it_stores_the_modes_inside_and_no_others),
          CASE(a_state_passes_between_cube_and_sphere),
          CASE(an_inviscid_flow_keeps_its_invariants_in_an_ellipsoid),
          CASE(threads_and_a_resumption_change_no_bit),
          CASE(a_parameter_of_that_name_keeps_its_key),
          CASE(a_sphere_that_is_far_too_large_is_refused),
          CASE(a_flow_at_its_limit_of_stability_rejects_few_steps))
