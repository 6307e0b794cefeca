/* A start is read whole, or its loss is named; and runs that go on from each other. */
#include "tests/support/array_files.h"

#include <string.h>

#define INSTANT "[time]\nend = 1e-12\n[statistics]\ngather = no\n"

static process start_with(const char *model_keys, const char *initial_keys) {
    put_case(text("[model]\n%s\n[initial]\n%s\n" INSTANT, model_keys, initial_keys));
    return EXPTURB("run", "case.ini", "--out", "started", "--force", "--json");
}

static void assert_starts(process p, double energy, const char *warning) {
    if (warning)
        assert_contains(p.err, warning);
    else
        assert_null(strstr(p.err, "warning"));
    assert_relative(number_at(json_of(assert_status(p, 0)), "energy"), energy, 1e-9);
}

TEST(a_loss_is_named_with_its_share_and_cause) {
    double u[3 * 512] = {0};
    for (int i = 0; i < 512; i++) {
        const int column = i / 64, row = i / 8 % 8;
        const double x = M_PI / 4 * column, y = M_PI / 4 * row, z = M_PI / 4 * (i % 8);
        u[i] = sin(x) * cos(y) * cos(z);
        u[512 + i] = -cos(x) * sin(y) * cos(z);
    }
    put_npy("a.npy", "<f8", false, H5_EXTENT(3, 8, 8, 8), u);
    assert_starts(start_with("name = ns3d\npoints = 8", "file = a.npy"), 1.0 / 12,
                  "loses 33.3 % of the mean square of initial.file with its divergence");
    assert_starts(start_with("name = ns3d\npoints = 8", "file = a.npy\naxes = xyz"), 0.125, NULL);
    for (int i = 0; i < 256; i++)
        u[i] = 1 + sin(M_PI / 8 * i);
    put_npy("a.npy", "<f4", false, H5_EXTENT(16, 16), u);
    assert_contains(start_with("name = ns2d\npoints = 16", "file = a.npy").err,
                    "66.7 % of the mean square of initial.file with its mean");
    for (int i = 0; i < 16; i++)
        u[i] = 1000 + sin(M_PI / 8 * i) + sin(7 * M_PI / 8 * i);
    put_npy("a.npy", "<f8", false, H5_EXTENT(16), u);
    for (const char *const *name = WORDS("burgers", "ks", "kdv", "cgl"); *name; name++)
        assert_starts(start_with(text("name = %s\npoints = 16", *name), "file = a.npy"), 500000.25,
                      "loses 50 %");
    put_npy("a.npy", "<c16", false, H5_EXTENT(8), u);
    assert_contains(start_with("name = heat-integral\npoints = 8", "file = a.npy").err,
                    "its imaginary part");
}

static const char *sine_table(const char *format, double first, double step) {
    const char *table = "";
    for (int i = 0; i < 16; i++) {
        const double x = M_PI / 8 * (first + step * i);
        table = text("%s%s", table,
                     strchr(format, 'x') ? text("%.6f %.17g\n", x, sin(x))
                                         : text("%.17g%s", sin(x), i % 5 == 4 ? format : " "));
    }
    return put_file("sine.txt", table);
}

TEST(a_line_may_begin_anywhere_and_be_printed_in_any_shape) {
    const struct {
        const char *format;
        double first, step;
    } cases[] = {{"x", -8, 1},   {"x", 1, 1}, {"x", 0.5, 1},
                 {"x", 7.5, -1}, {" ", 0, 1}, {"\n", 0, 1}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("case %zu", i);
        sine_table(cases[i].format, cases[i].first, cases[i].step);
        assert_starts(start_with("name = burgers\npoints = 16", "file = sine.txt"), 0.25, NULL);
        for (size_t j = 0; j < 16; j++)
            assert_near(cell(read_table("started/final_state.csv"), j, "u"),
                        sin(M_PI / 8 * (double)j), 1e-11);
        assert_status(EXPTURB("run", "started/run.ini", "--out", "again", "--force"), 0);
        assert_same_file("started/final_state.csv", "again/final_state.csv");
    }
    sine_table("x", 0, 3);
    assert_contains(
        assert_status(start_with("name = burgers\npoints = 16", "file = sine.txt"), 2).err,
        "sine.txt:2: x is 1.178");
    sine_table("x", 0, 1);
    assert_contains(
        assert_status(start_with("name = burgers\npoints = 32", "file = sine.txt"), 2).err,
        "ends after 16 rows");
}

TEST(a_trajectory_must_fit_and_says_if_it_ends_early) {
    put_case("[model]\nname = burgers\npoints = 32\n[time]\nend = 1.4\n[output]\nevery = 0.7\n");
    const double energy =
        number_at(json_of(EXPTURB("run", "case.ini", "--out", "first", "--json")), "energy");
    assert_null(strstr(start_with("name = burgers\npoints = 32", "file = first/trajectory.h5").err,
                       "last row"));
    assert_status(EXPTURB("resume", "first", "--set", "time.end=2"), 0);
    assert_starts(start_with("name = burgers\npoints = 32", "file = first/trajectory.h5"), energy,
                  "at t = 1.4, before the end of its run at 2");
    assert_contains(
        assert_status(
            start_with("name = burgers\npoints = 32\nlength = 7", "file = first/trajectory.h5"), 2)
            .err,
        "model.length");
}

TEST(each_member_goes_on_from_its_own_state) {
    for (const char *const *keys =
             WORDS("name = sabra\nshells = 8\nviscosity = 1e-2", "name = ns3d\npoints = 6");
         *keys; keys++) {
        put_file("many.ini", text("[model]\n%s\n[forcing]\nkind = white\n[time]\nend = "
                                  "0.5\n[run]\nmembers = 3\n[output]\nfigures = no\n",
                                  *keys));
        assert_status(EXPTURB("run", "many.ini", "--out", "first", "--force"), 0);
        assert_status(process_finish(expturb_start(
                          HAS_MPI ? 2 : 0,
                          WORDS("run", "many.ini", "--set", "initial.file=first", "--set",
                                "time.end=1e-24", "--out", "second", "--force"),
                          0)),
                      0);
        assert_status(EXPTURB("run", "second/run.ini", "--out", "third", "--force"), 0);
        for (size_t i = 0; i < 3; i++)
            assert_relative(cell(read_table("third/members.csv"), i, "energy"),
                            cell(read_table("first/members.csv"), i, "energy"), 1e-10);
        assert_contains(
            EXPTURB("run", "many.ini", "--set", "initial.file=first", "--set", "run.members=4").err,
            "holds 3 members");
    }
}

/* Without viscosity each link adds its injection, 0.01, unless it meets the same noise again. */
TEST(a_chain_of_runs_does_not_replay_its_noise) {
    put_npy("rest.npy", "<f8", false, H5_EXTENT(32, 32), (double[1024]){0});
    put_case("[model]\nname = ns2d\npoints = 32\nviscosity = 0\n[forcing]\nkind = white\nband = "
             "2,10\n[initial]\nfile = rest.npy\n[time]\nend = 0.1\nstep = 0.01\n");
    for (int link = 1; link <= 3; link++) {
        const process p = EXPTURB("run", "case.ini", "--set",
                                  link > 1 ? "initial.file=link" : "initial.file=rest.npy", "--out",
                                  "link", "--force", "--json");
        assert_relative(number_at(json_of(assert_status(p, 0)), "energy"), 0.01 * link, 0.25);
    }
    assert_status(EXPTURB("run", "link/run.ini", "--out", "again"), 0);
    assert_same_results("link", "again");
    for (int link = 1; link <= 2; link++) {
        const process p = EXPTURB("run", "case.ini", "--set",
                                  link > 1 ? "initial.file=link" : "initial.file=rest.npy", "--set",
                                  "run.seed_from_start=no", "--out", "link", "--force", "--json");
        assert_relative(number_at(json_of(assert_status(p, 0)), "energy"), 0.01 * link * link,
                        0.25);
    }
}

TEST(columns_that_may_be_something_else_are_named) {
    put_file("a.txt", "# abs phase\n1 0\n0.5 0\n0.25 0\n");
    assert_contains(start_with("name = goy\nshells = 3", "file = a.txt").err,
                    "read as re,im, whatever '# abs phase'");
    put_npy("a.npy", "<f8", false, H5_EXTENT(3, 2), (double[]){0, 1, 1, 0.5, 2, 0.25});
    assert_contains(assert_status(start_with("name = goy\nshells = 3", "file = a.npy"), 2).err,
                    "counts the rows");
}

RUN_TESTS(CASE(a_loss_is_named_with_its_share_and_cause),
          CASE(a_line_may_begin_anywhere_and_be_printed_in_any_shape),
          CASE(a_trajectory_must_fit_and_says_if_it_ends_early),
          CASE(each_member_goes_on_from_its_own_state),
          CASE(a_chain_of_runs_does_not_replay_its_noise),
          CASE(columns_that_may_be_something_else_are_named))
