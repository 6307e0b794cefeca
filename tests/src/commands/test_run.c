/* The run command and its folder. */
#include "tests/support/cases.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

TEST(a_run_leaves_its_files_and_figures) {
    const process p = assert_status(EXPTURB("run", put_file("drawn.ini", SHELLS), "--json", "--set",
                                            "statistics.fit=3,8", "--set", "lyapunov.exponents=2"),
                                    0);
    assert_string_equal(p.out, file_content("out/goy-1/summary.json", NULL));
    assert_contains(p.err, "out/goy-1");
    assert_has_numbers(json_of(p), WORDS("time", "steps", "source_evaluations", "mean_step",
                                         "wall_seconds", "energy", "mean_dissipation"));
    assert_int_equal(json_array_size(json_object_get(json_of(p), "zeta")), 6);
    assert_memory_equal(file_content("out/goy-1/series.csv", NULL), "t,energy,dissipation,", 21);
    assert_memory_equal(file_content("out/goy-1/spectrum.csv", NULL), "shell,k,energy,flux,", 20);
    assert_drawn("out/goy-1",
                 WORDS("spectrum", "flux", "helicity_flux", "energy", "structure_functions",
                       "exponents", "pdf", "budget", "lyapunov"));
    assert_int_equal(unlink("out/goy-1/flux.png") + unlink("out/goy-1/flux.gp"), 0);
    assert_status(EXPTURB("plot", "out/goy-1"), 0);
    assert_drawn("out/goy-1", WORDS("flux"));
    const process quiet =
        assert_status(EXPTURB("run", RUN_FILE("inverse.ini"), "--quiet", "--out", "quiet"), 0);
    assert_true(*quiet.out == '\0' && *quiet.err == '\0');
}

TEST(without_gnuplot_a_run_succeeds_and_says_so) {
    const process p =
        process_finish(process_start(WORDS("env", "PATH=/nowhere", PROGRAM_PATH, "run",
                                           put_file("drawn.ini", SHELLS), "--out", "undrawn"),
                                     0));
    assert_contains(assert_status(p, 0).err, "gnuplot is not installed");
    assert_true(path_exists("undrawn/spectrum.gp"));
}

TEST(the_seed_decides_the_bits_and_the_output_does_not) {
    assert_status(EXPTURB("run", put_case(SHELLS), "--out", "seed"), 0);
    assert_status(EXPTURB("run", "seed/run.ini", "--out", "again"), 0);
    assert_same_results("seed", "again");
    assert_same_file("seed/run.ini", "again/run.ini");
    assert_status(EXPTURB("run", "case.ini", "--out", "often", "--set", "output.every=7e-4"), 0);
    assert_same_file("seed/final_state.csv", "often/final_state.csv");
    assert_same_file("seed/spectrum.csv", "often/spectrum.csv");
    const table *series = read_table("often/series.csv");
    assert_int_equal(series->rows, 1429);
    assert_string_equal(cell_text(series, 1001, "t"), "0.7007");
    assert_status(EXPTURB("run", "case.ini", "--out", "other", "--set", "run.seed=2"), 0);
    assert_true(cell(read_table("seed/final_state.csv"), 0, "re") !=
                cell(read_table("other/final_state.csv"), 0, "re"));
}

TEST(results_are_kept_unless_forced_and_other_files_always) {
    assert_status(
        EXPTURB("run", put_case(SHELLS), "--out", "deep/kept", "--set", "lyapunov.exponents=1"), 0);
    put_file("deep/kept/notes.csv", "mine");
    put_file("deep/kept/snapshot_final.h5", "mine");
    put_file("before", file_content("deep/kept/summary.json", NULL));
    assert_contains(assert_status(EXPTURB("run", "case.ini", "--out", "deep/kept"), 2).err,
                    "--force");
    assert_status(
        EXPTURB("run", "case.ini", "--out", "deep/kept", "--force", "--set", "time.rtol=0"), 2);
    assert_same_file("deep/kept/summary.json", "before");
    put_file("before", file_content("deep/kept/final_state.csv", NULL));
    assert_status(EXPTURB("run", "case.ini", "--out", "deep/kept", "--force", "--set",
                          "initial.file=deep/kept/final_state.csv"),
                  0);
    assert_same_file("deep/kept/initial_state.csv", "before");
    assert_false(path_exists("deep/kept/lyapunov.csv"));
    assert_true(path_exists("deep/kept/notes.csv") && path_exists("deep/kept/snapshot_final.h5"));
    assert_contains(assert_status(EXPTURB("run", "case.ini", "--out", "before"), 2).err,
                    "not a folder");
}

/* A uniform field has |u|^2 = 1 / (1 - 2t). */
TEST(a_blow_up_exits_with_its_time_and_keeps_the_series) {
    put_file("uniform.csv", "1 0\n1 0\n1 0\n1 0\n");
    const process p = EXPTURB(
        "run",
        put_file("blow.ini", "[model]\nname = cgl\npoints = 4\ng = 1\n[initial]\nfile = "
                             "uniform.csv\n[time]\nend = 2\nrtol = 1e-8\n[output]\nevery = 0.15\n"),
        "--out", "blown");
    const char *time = strstr(assert_status(p, 1).err, "blows up at t = ");
    assert_near(time ? strtod(time + strlen("blows up at t = "), NULL) : NAN, 0.5, 1e-6);
    const table *series = read_table("blown/series.csv");
    assert_int_equal(series->rows, 4);
    assert_relative(cell(series, 3, "energy"), 5, 1e-6);
}

TEST(a_distant_end_is_no_blow_up_but_a_hopeless_pace_is) {
    const process p =
        EXPTURB("run", RUN_FILE("goy.ini"), "--set", "time.end=1e30", "--set", "output.every=1e29",
                "--set", "statistics.from=0", "--set", "run.wall_limit=0.5", "--out", "distant");
    assert_status(p, 3);
    assert_contains(assert_status(EXPTURB("run", put_case(SHELLS), "--set",
                                          "initial.amplitude=1e30", "--out", "hopeless"),
                                  1)
                        .err,
                    "cannot reach t = 1");
    const json_t *summary =
        json_of(assert_status(EXPTURB("run", "case.ini", "--set", "time.end=1e6", "--set",
                                      "run.wall_limit=0.2", "--out", "early", "--json"),
                              3));
    assert_above(number_at(summary, "mean_dissipation_error"), 0);
}

TEST(a_tableau_file_works_wherever_a_name_does) {
    assert_int_equal(mkdir("beside", 0700), 0);
    put_file("beside/own.tableau", file_content(RUN_FILE("my-method.tableau"), NULL));
    assert_status(
        EXPTURB("run",
                put_file("beside/own.ini",
                         text("%smethod = own.tableau\n[output]\nfigures = no\n", SHELLS)),
                "--out", "own", "--set", "run.wall_limit=1e-9"),
        3);
    assert_int_equal(unlink("beside/own.tableau"), 0);
    assert_status(EXPTURB("resume", "own", "--set", "run.wall_limit=0"), 0);
    assert_status(EXPTURB("run", put_case(SHELLS), "--out", "named"), 0);
    assert_same_file("own/final_state.csv", "named/final_state.csv");
}

TEST(a_row_for_each_step_changes_no_step_and_resumes) {
    const char *orbit = RUN_FILE("orbit.ini"), *bare = "output.figures=no";
    const double steps = number_at(json_of(EXPTURB("run", orbit, "--set", "output.each_step=no",
                                                   "--set", bare, "--out", "ends", "--json")),
                                   "steps");
    assert_status(EXPTURB("run", orbit, "--set", bare, "--out", "each"), 0);
    assert_same_file("ends/final_state.csv", "each/final_state.csv");
    const table *series = read_table("each/series.csv");
    assert_near((double)series->rows, steps + 1, 0);
    for (size_t row = 1; row < series->rows; row++) {
        assert_near(cell(series, row, "t") - cell(series, row - 1, "t"), cell(series, row, "step"),
                    1e-12);
        assert_near(cell(series, row, "estimate"), 0.5, 0.5);
    }
    assert_status(
        EXPTURB("run", orbit, "--set", bare, "--set", "run.wall_limit=1e-9", "--out", "stopped"),
        3);
    assert_status(EXPTURB("resume", "stopped", "--set", "run.wall_limit=0"), 0);
    assert_same_file("each/series.csv", "stopped/series.csv");
    assert_contains(assert_status(EXPTURB("run", orbit, "--set", "run.members=2"), 2).err,
                    "single member");
}

TEST(figures_say_what_they_show_in_any_format) {
    put_file("odd.model", "space = periodic 3\nreal a\ndt(a) = lap(a)\nstart a = sin(x)\n");
    assert_status(
        EXPTURB("run",
                put_file("odd.ini", "[model]\nname = odd.model\npoints = 8\n[time]\nend = 0.25\n"),
                "--set", "model.label=it's `touch hacked`", "--set", "output.figure_format=svg",
                "--out", "odd"),
        0);
    const char *picture = file_content("odd/fields.svg", NULL);
    assert_contains(picture, "hacked_: points = 8");
    assert_contains(picture, "the plane z = 0 at t = 0.25");
    assert_false(path_exists("odd/hacked") || path_exists("odd/fields.png"));
    assert_status(EXPTURB("plot", "odd", "--format", "pdf"), 0);
    assert_memory_equal(file_content("odd/spectrum_in_time.pdf", NULL), "%PDF", 4);
    assert_contains(assert_status(EXPTURB("plot", "odd", "--format", "gif"), 2).err, "--format");

    const struct {
        const char *model;
        bool has_five_thirds, has_three;
    } cases[] = {{"ks", false, false},
                 {"burgers", false, false},
                 {"ns2d", true, true},
                 {"ns3d", true, false}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i].model);
        assert_status(EXPTURB("run", "odd.ini", "--set", text("model.name=%s", cases[i].model),
                              "--set", "initial.kind=random", "--set", "output.figure_format=svg",
                              "--out", "odd", "--force"),
                      0);
        picture = file_content("odd/spectrum.svg", NULL);
        assert_int_equal(strstr(picture, ">-5/3<") != NULL, cases[i].has_five_thirds);
        assert_int_equal(path_exists("odd/enstrophy_flux.svg"), cases[i].has_three);
        assert_false(path_exists("odd/spectrum_in_time.pdf"));
    }
}

/* Draws the spectrum of a folder anew, from a run.ini with these guides. */
static const char *spectrum_with_guides(const char *model, const char *guides) {
    put_file("guided/run.ini", text("[model]\nname = %s\n[output]\nguides = %s\n", model, guides));
    assert_int_equal(unlink("guided/spectrum.gp"), 0);
    assert_status(EXPTURB("plot", "guided", "--format", "svg"), 0);
    return file_content("guided/spectrum.svg", NULL);
}

TEST(the_guides_of_a_spectrum_come_from_the_run_file) {
    put_file("wave.model", "space = periodic 1\nreal a\ndt(a) = lap(a)\nstart a = exp(sin(x))\n");
    for (const char *const *model = WORDS("burgers", "wave.model"); *model; model++) {
        NOW("%s", *model);
        assert_status(EXPTURB("run", "--set", text("model.name=%s", *model), "--set",
                              "model.points=32", "--set", "time.end=0.1", "--out", "guided",
                              "--force"),
                      0);
        const char *picture = spectrum_with_guides(*model, "1.6666666666666667, 3");
        assert_true(strstr(picture, ">-5/3<") && strstr(picture, ">-3<"));
        picture = spectrum_with_guides(*model, "-2, 1.234");
        assert_true(strstr(picture, ">2<") && strstr(picture, ">-1.234<"));
        for (const char *const *none = WORDS("0", "1, 2, 3", "2 + oops"); *none; none++) {
            spectrum_with_guides(*model, *none);
            assert_contains(file_content("guided/spectrum.gp", NULL), "slopes = ''\n");
        }
    }
}

TEST(a_run_may_start_at_any_time) {
    put_file(
        "wave.model",
        "space = periodic 2\nreal a\ndt(a) = -dx(a) + cos(t)\nexact a = sin(x - t) + sin(t)\n");
    const char *run_file =
        put_case("[model]\nname = wave.model\npoints = 8\n[time]\nstart = -3\nend = -1\nrtol = "
                 "1e-9\n[output]\nevery = 0.5\nsnapshot_every = 1\n");
    const json_t *summary =
        json_of(assert_status(EXPTURB("run", run_file, "--out", "early", "--json"), 0));
    assert_below(number_at(summary, "error_max"), 1e-7);
    assert_near(number_at(summary, "mean_step") * number_at(summary, "steps"), 2, 1e-14);
    assert_near(cell(read_table("early/budget.csv"), 0, "duration"), 2, 1e-14);
    assert_contains(file_content("early/snapshots.xdmf", NULL), "Value=\"-2\"");
    assert_status(EXPTURB("resume", "early", "--set", "time.end=1"), 0);
    const table *series = read_table("early/series.csv");
    assert_int_equal(series->rows, 9);
    for (size_t row = 0; row < series->rows; row++)
        assert_near(cell(series, row, "energy"), 0.25 + pow(sin(-3 + 0.5 * (double)row), 2) / 2,
                    1e-7);
    assert_contains(assert_status(EXPTURB("run", run_file, "--set", "time.end=-4"), 2).err,
                    "after time.start");
    assert_contains(assert_status(EXPTURB("run", run_file, "--set", "statistics.from=-4"), 2).err,
                    "before time.start");
    for (const char *const *name = WORDS("heat-periodic", "kdv", "cgl", "orbit"); *name; name++) {
        simulation *s = SIMULATE(text("model.name=%s", *name), "time.start=2", "time.end=2.5",
                                 "time.rtol=1e-8");
        assert_below(s->results.error_max, 1e-5);
        simulation_free(s);
    }
}

/* Nothing in these equations depends on the time itself. */
TEST(a_later_start_shifts_the_statistics_and_the_random_force) {
    double found[2][2];
    for (int i = 0; i < 2; i++) {
        simulation *s =
            SIMULATE("model.name=goy", "model.shells=8", "model.viscosity=1e-2", "forcing.kind=ou",
                     "lyapunov.exponents=1", "time.step=2^-7",
                     i ? "time.start=-64" : "time.start=0", i ? "time.end=-62" : "time.end=2");
        found[i][0] = simulation_value(s, "mean_injection", 0);
        found[i][1] = simulation_value(s, "lyapunov", 0);
        simulation_free(s);
    }
    assert_relative(found[1][0], found[0][0], 1e-10);
    assert_relative(found[1][1], found[0][1], 1e-10);
}

RUN_TESTS(CASE(a_run_leaves_its_files_and_figures),
          CASE(without_gnuplot_a_run_succeeds_and_says_so),
          CASE(the_seed_decides_the_bits_and_the_output_does_not),
          CASE(results_are_kept_unless_forced_and_other_files_always),
          CASE(a_blow_up_exits_with_its_time_and_keeps_the_series),
          CASE(a_distant_end_is_no_blow_up_but_a_hopeless_pace_is),
          CASE(a_tableau_file_works_wherever_a_name_does),
          CASE(a_row_for_each_step_changes_no_step_and_resumes),
          CASE(figures_say_what_they_show_in_any_format),
          CASE(the_guides_of_a_spectrum_come_from_the_run_file), CASE(a_run_may_start_at_any_time),
          CASE(a_later_start_shifts_the_statistics_and_the_random_force))
