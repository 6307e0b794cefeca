/* The program as a user meets it. */
#include "tests/support/folders.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const SHELLS = "[model]\nname = goy\nshells = 16\nviscosity = "
                                  "1e-5\n[forcing]\nkind = white\n[time]\nend = 1\n";

static const char *without_figures(void) {
    return put_file("shells.ini", text("%s[output]\nfigures = no\n", SHELLS));
}

static void assert_has_numbers(const json_t *object, const char *const *keys) {
    for (; *keys; keys++) {
        NOW("%s", *keys);
        assert_above(number_at(object, *keys), 0);
    }
}

static void assert_drawn(const char *folder, const char *const *names) {
    for (; *names; names++) {
        size_t size = 0;
        assert_memory_equal(file_content(text("%s/%s.png", folder, *names), &size), "\x89PNG", 4);
        assert_true(size > 5000 && path_exists(text("%s/%s.gp", folder, *names)));
    }
}

TEST(every_command_has_help_with_an_example) {
    for (const char *const *name =
             WORDS("run", "resume", "bench", "order", "check", "phi", "plot", "list");
         *name; name++) {
        assert_contains(assert_status(EXPTURB(*name, "--help"), 0).out,
                        text("example: expturb %s", *name));
        assert_contains(assert_status(EXPTURB("--help"), 0).out, *name);
        assert_contains(assert_status(EXPTURB(*name, "--jsno"), 2).err, "did you mean --json");
    }
    assert_contains(assert_status(EXPTURB("--version"), 0).out, expint_version());
    assert_contains(assert_status(EXPTURB("rnu"), 2).err, "did you mean run");
    assert_contains(assert_status(EXPTURB("run"), 2).err, "needs a run file");
    assert_contains(assert_status(EXPTURB("run", "absent.ini"), 2).err, "absent.ini");
    assert_contains(assert_status(EXPTURB("run", "x", "--out"), 2).err, "needs a value");
    assert_contains(assert_status(EXPTURB("run", without_figures(), "--threads", "0"), 2).err,
                    "--threads");
}

TEST(phi_and_list_give_json) {
    const json_t *values =
        json_of(assert_status(EXPTURB("phi", "--k", "1", "--z=-1.5,2i,-3+4i", "--json"), 0));
    const double complex z[] = {-1.5, 2 * I, -3 + 4 * I};
    for (size_t i = 0; i < 3; i++)
        assert_below(cabs(number_at(json_array_get(values, i), "re") +
                          I * number_at(json_array_get(values, i), "im") - (cexp(z[i]) - 1) / z[i]),
                     1e-15);
    assert_contains(assert_status(EXPTURB("phi", "--k", "9", "--z=1"), 2).err, "--k");
    assert_contains(assert_status(EXPTURB("phi", "--k", "1", "--z=1,x"), 2).err, "--z");
    assert_int_equal(json_array_size(json_of(EXPTURB("list", "models", "--json"))), 18);
    assert_above(
        (double)json_array_size(json_object_get(json_of(EXPTURB("list", "--json")), "methods")),
        40);
}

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

TEST(every_shipped_run_file_runs_and_draws) {
    DIR *listing = opendir(SOURCE_PATH "/runs");
    require(listing != NULL, "no run files");
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        const char *name = entry->d_name;
        if (!strstr(name, ".ini"))
            continue;
        NOW("%s", name);
        const process p =
            assert_status(EXPTURB("run", text(RUN_FILE("%s"), name), "--set", "time.end=0.004",
                                  "--set", "statistics.from=0", "--set", "output.every=0.001",
                                  "--out", "shipped", "--force"),
                          0);
        assert_null(strstr(p.err, "gnuplot"));
        assert_drawn("shipped", strncmp(name, "ns2d", 4) == 0 || strncmp(name, "ns3d", 4) == 0
                                    ? WORDS("vorticity", "spectrum")
                                : strcmp(name, "ks.ini") == 0 ? WORDS("space_time")
                                                              : WORDS("energy"));
        count++;
    }
    closedir(listing);
    assert_above(count, 20);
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
    assert_status(EXPTURB("run", without_figures(), "--out", "seed"), 0);
    assert_status(EXPTURB("run", "seed/run.ini", "--out", "again"), 0);
    assert_same_results("seed", "again");
    assert_same_file("seed/run.ini", "again/run.ini");
    assert_status(EXPTURB("run", "shells.ini", "--out", "often", "--set", "output.every=7e-4"), 0);
    assert_same_file("seed/final_state.csv", "often/final_state.csv");
    assert_same_file("seed/spectrum.csv", "often/spectrum.csv");
    const table *series = read_table("often/series.csv");
    assert_int_equal(series->rows, 1429);
    assert_string_equal(cell_text(series, 1001, "t"), "0.7007");
    assert_status(EXPTURB("run", "shells.ini", "--out", "other", "--set", "run.seed=2"), 0);
    assert_true(cell(read_table("seed/final_state.csv"), 0, "re") !=
                cell(read_table("other/final_state.csv"), 0, "re"));
}

TEST(results_are_kept_unless_forced_and_other_files_always) {
    assert_status(
        EXPTURB("run", without_figures(), "--out", "deep/kept", "--set", "lyapunov.exponents=1"),
        0);
    put_file("deep/kept/notes.csv", "mine");
    put_file("deep/kept/snapshot_final.h5", "mine");
    put_file("before", file_content("deep/kept/summary.json", NULL));
    assert_contains(assert_status(EXPTURB("run", "shells.ini", "--out", "deep/kept"), 2).err,
                    "--force");
    assert_status(
        EXPTURB("run", "shells.ini", "--out", "deep/kept", "--force", "--set", "time.rtol=0"), 2);
    assert_same_file("deep/kept/summary.json", "before");
    put_file("before", file_content("deep/kept/final_state.csv", NULL));
    assert_status(EXPTURB("run", "shells.ini", "--out", "deep/kept", "--force", "--set",
                          "initial.file=deep/kept/final_state.csv"),
                  0);
    assert_same_file("deep/kept/initial_state.csv", "before");
    assert_false(path_exists("deep/kept/lyapunov.csv"));
    assert_true(path_exists("deep/kept/notes.csv") && path_exists("deep/kept/snapshot_final.h5"));
    assert_contains(assert_status(EXPTURB("run", "shells.ini", "--out", "before"), 2).err,
                    "not a folder");
}

TEST(bad_input_names_its_place_before_anything_is_written) {
    put_file("nan.csv", "shell,re,im\n0,1,0\n1,nan,0\n");
    put_file("short.csv", "shell,re,im\n0,1,0\n");
    const char *const cases[][2] = {
        {"[model]\nviscosty = 1",
         "bad.ini:6: model.viscosty: unknown key; did you mean model.viscosity?"},
        {"[model]\nrtol = 1", "did you mean time.rtol?"},
        {"[tiem]\nmethod = rk4", "bad.ini:6: tiem.method: unknown key; did you mean time.method?"},
        {"END = 2", "bad.ini:5: time.end: repeated; first given on line 4"},
        {"rtol = 1e-7x", "bad.ini:5: time.rtol: '1e-7x' is not a number"},
        {"rtol = 0", "bad.ini:5: time.rtol: must be positive"},
        {"atol = 0,001", "bad.ini:5: time.atol"},
        {"method = erk43bz", "bad.ini:5: time.method: 'erk43bz' is neither a method nor a tableau "
                             "file; did you mean erk43zb?"},
        {"method = rk4", "bad.ini:5: time.method: rk4 has no error estimate"},
        {"controller = pidd", "did you mean pid?"},
        {"low_storage = yes", "no 2N form"},
        {"just words", "bad.ini:5: expected [section] or key = value"},
        {"method = \"erk43zb", "bad.ini:5: time.method: a quote is not closed"},
        {"[model]\nviscosity = -1e-3", "bad.ini:6: model.viscosity: must not be negative"},
        {"[model]\nshells = 2.5", "bad.ini:6: model.shells: must be a whole number"},
        {"[model]\nshells = 1e9", "from 1 to 4194304"},
        {"[model]\nshells = 2000", "overflows"},
        {"[forcing]\nkind = white\nshells = 32", "bad.ini:7: forcing.shells"},
        {"[initial]\nfile = nan.csv", "bad.ini:6: initial.file: nan.csv:3: 'nan'"},
        {"[initial]\nfile = short.csv",
         "bad.ini:6: initial.file: short.csv:2: the state ends after 1 rows, but the model has 32"},
        {"[initial]\nfile = absent.csv", "bad.ini:6: initial.file: absent.csv: cannot open it"},
        {"[initial]\nkind = kolmogorov\nfile = short.csv", "would go unused"},
        {"[output]\nevery = 1e-12", "bad.ini:6: output.every"},
        {"[lyapunov]\nexponents = 65", "has only 64"},
        {"step = 1e-3\n[lyapunov]\nexponents = all", "bad.ini:5: time.step: is too long"},
        {"[initial]\nfile = .", "holds no run that has ended"},
        {"[run]\nformat = 2", "reads format 1"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        const process p = EXPTURB(
            "run",
            put_file("bad.ini", text("[model]\nname = goy\n[time]\nend = 1\n%s\n", cases[i][0])),
            "--out", "never", "--json");
        assert_contains(assert_status(p, 2).err, cases[i][1]);
        assert_true(*p.out == '\0' && !path_exists("never"));
    }
    assert_contains(
        assert_status(EXPTURB("run", put_file("bad.ini", "[model]\nname = goy\n")), 2).err,
        "time.end: missing");
    assert_contains(
        assert_status(EXPTURB("run", put_file("bad.ini", "[model]\nnmae = goy\n")), 2).err,
        "bad.ini:2: model.nmae: unknown key; did you mean model.name?");
    assert_contains(
        assert_status(EXPTURB("run", without_figures(), "--set", "time.atoll=1"), 2).err,
        "--set time.atoll");
    assert_int_equal(truncate("bad.ini", 1 << 30), 0);
    assert_contains(assert_status(EXPTURB("run", "bad.ini"), 2).err, "limit of 16 MiB");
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

TEST(bench_compares_methods_tolerances_and_controllers) {
    const json_t *rows = json_of(
        assert_status(EXPTURB("bench", RUN_FILE("goy-window.ini"), "--methods", "erk43zb,ERK54LO",
                              "--tolerances", "1e-4,1e-6", "--controllers", "i,pid", "--repeats",
                              "2", "--out", "bench", "--json"),
                      0));
    assert_int_equal(json_array_size(rows), 8);
    for (size_t i = 0; i < 8; i++) {
        assert_has_numbers(json_array_get(rows, i), WORDS("rtol", "steps", "source_evaluations",
                                                          "wall_seconds", "error", "speedup"));
        assert_string_equal(json_string_value(json_object_get(json_array_get(rows, i), "method")),
                            i < 4 ? "erk43zb" : "erk54lo");
    }
    simulation *s =
        simulation_run(simulation_create(RUN_FILE("goy-window.ini"), WORDS("time.rtol=1e-6")));
    assert_relative(
        number_at(json_array_get(rows, 1), "error"),
        error_against_table(s->model, expint_state(s->integrator), DATA("goy32_end.csv")), 1e-3);
    simulation_free(s);
    assert_drawn("bench", WORDS("error_evaluations", "error_time", "relative_work", "step_sizes"));
    rows = json_of(assert_status(EXPTURB("bench", put_file("drawn.ini", SHELLS), "--methods",
                                         "erk43zb,cashkarp54", "--json"),
                                 0));
    assert_true(json_is_null(json_object_get(json_array_get(rows, 1), "error")));
    assert_drawn("out/bench-1", WORDS("spectra"));
    assert_contains(assert_status(EXPTURB("bench", "drawn.ini", "--methods", "erk43zb,rk4"), 2).err,
                    "no error estimate");
}

TEST(chaos_and_instability_are_not_taken_for_results) {
    assert_contains(assert_status(EXPTURB("bench", RUN_FILE("ks.ini"), "--methods", "erk54lo",
                                          "--set", "time.end=600", "--repeats", "1"),
                                  0)
                        .err,
                    "reference is itself uncertain");
    const json_t *rows =
        json_of(assert_status(EXPTURB("order", "--problem", "heat-integral", "--methods", "rk4",
                                      "--steps", "4,8", "--json"),
                              0));
    assert_true(json_is_false(json_object_get(json_array_get(rows, 1), "order_reduction")));
}

TEST(a_distant_end_is_no_blow_up_but_a_hopeless_pace_is) {
    const process p =
        EXPTURB("run", RUN_FILE("goy.ini"), "--set", "time.end=1e30", "--set", "output.every=1e29",
                "--set", "statistics.from=0", "--set", "run.wall_limit=0.5", "--out", "distant");
    assert_status(p, 3);
    assert_contains(assert_status(EXPTURB("run", without_figures(), "--set",
                                          "initial.amplitude=1e30", "--out", "hopeless"),
                                  1)
                        .err,
                    "cannot reach t = 1");
    const json_t *summary =
        json_of(assert_status(EXPTURB("run", "shells.ini", "--set", "time.end=1e6", "--set",
                                      "run.wall_limit=0.2", "--out", "early", "--json"),
                              3));
    assert_above(number_at(summary, "mean_dissipation_error"), 0);
}

TEST(order_and_check_draw_their_figures) {
    assert_status(EXPTURB("order", RUN_FILE("square-wave.ini"), "--methods", "ssperk-3-3,euler",
                          "--steps", "2,100,200", "--out", "study"),
                  0);
    assert_status(EXPTURB("check", "ssperk-10-4:e3", "--out", "study"), 0);
    assert_drawn("study", WORDS("order_error", "order_scaled", "stability"));
    assert_status(EXPTURB("check", "rk4", "--out", "study", "--force"), 0);
    assert_drawn("study", WORDS("order_error", "stability"));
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
    assert_status(EXPTURB("run", without_figures(), "--out", "named"), 0);
    assert_same_file("own/final_state.csv", "named/final_state.csv");
}

TEST(a_users_text_stays_text) {
    const char *folder = "a \"b\" 'c' `touch hacked` $(touch hacked)\n\xC3\xA9",
               *name = "=x\"; system('touch hacked'); `touch hacked`, \\ \xFF";
    assert_int_equal(mkdir(folder, 0700), 0);
    const file_path named = path_in(folder, "named"), unnamed = path_in(folder, "unnamed"),
                    out = path_in(folder, "out");
    const char *euler = "c = 0\nb = p1\n";
    put_file(named.text, text("name = %s\n%s", name, euler));
    put_file(unnamed.text, euler);
    const json_t *rows =
        json_of(assert_status(EXPTURB("order", "--problem", "inverse", "--methods",
                                      text("%s,%s", named.text, unnamed.text), "--steps", "8,16",
                                      "--out", out.text, "--json"),
                              0));
    assert_string_equal(json_string_value(json_object_get(json_array_get(rows, 2), "method")),
                        unnamed.text);
    assert_drawn(out.text, WORDS("order_error"));
    const table *written = read_table(path_in(out.text, "order.csv").text);
    assert_true(written->rows == 4 && strncmp(cell_text(written, 0, "label"), "\"'=x", 4) == 0);
    assert_status(EXPTURB("run", RUN_FILE("ns2d.ini"), "--set", "model.points=32", "--set",
                          "time.end=0.1", "--set", "time.step=0.01", "--set",
                          text("time.method=%s", unnamed.text), "--out", out.text),
                  0);
    assert_drawn(out.text, WORDS("vorticity"));
    assert_null(strstr(file_content(path_in(out.text, "snapshots.xdmf").text, NULL), "hacked"));
    assert_status(EXPTURB("resume", out.text, "--set", "time.end=0.2"), 0);
    assert_false(path_exists("hacked") || path_exists(path_in(out.text, "hacked").text));
}

RUN_TESTS(CASE(every_command_has_help_with_an_example), CASE(phi_and_list_give_json),
          CASE(a_run_leaves_its_files_and_figures), CASE(every_shipped_run_file_runs_and_draws),
          CASE(without_gnuplot_a_run_succeeds_and_says_so),
          CASE(the_seed_decides_the_bits_and_the_output_does_not),
          CASE(results_are_kept_unless_forced_and_other_files_always),
          CASE(bad_input_names_its_place_before_anything_is_written),
          CASE(a_blow_up_exits_with_its_time_and_keeps_the_series),
          CASE(bench_compares_methods_tolerances_and_controllers),
          CASE(chaos_and_instability_are_not_taken_for_results),
          CASE(a_distant_end_is_no_blow_up_but_a_hopeless_pace_is),
          CASE(order_and_check_draw_their_figures), CASE(a_tableau_file_works_wherever_a_name_does),
          CASE(a_users_text_stays_text))
