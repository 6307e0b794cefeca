/* The run files and C programs in runs/. */
#include "src/formats/output.h"
#include "tests/support/folders.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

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

static const char *output_of(const char *example) {
    return assert_status(process_finish(
                             process_start(WORDS(text(BUILD_PATH "/runs/example_%s", example)), 0)),
                         0)
        .out;
}

static double number_after(const char *output, const char *label) {
    const char *found = strstr(output, label);
    return found ? strtod(found + strlen(label), NULL) : NAN;
}

TEST(the_stiffest_entry_follows_its_source) {
    assert_relative(number_after(output_of("diagonal"), "y[3] ="), cos(10) / 1e6, 2e-6);
}

TEST(the_ways_agree_on_the_sparse_matrix) {
    const char *output = output_of("sparse");
    const double pade = number_after(output, "pade   u(0.75) =");
    assert_near(pade, 0.7, 0.2);
    assert_near(number_after(output, "schur  u(0.75) ="), pade, 2e-6);
    assert_near(number_after(output, "krylov u(0.75) ="), pade, 2e-6);
}

TEST(the_cascade_starts_with_its_energy_and_loses_it) {
    const char *output = output_of("shell");
    assert_near(number_after(output, "t = 0  energy ="), 0.5, 0);
    assert_near(number_after(output, "t = 5  energy ="), 0.1, 0.1);
}

TEST(the_cfl_limits_are_those_of_carpenter_and_kennedy) {
    setenv("PATH", text("%s:%s", folder_of(PROGRAM_PATH).text, getenv("PATH")), 1);
    assert_status(process_finish(process_start(WORDS(RUN_FILE("cfl-limits.sh"), "cfl"), 0)), 0);
    const table *limits = read_table("cfl/cfl.csv");
    assert_near(cell(limits, 3, "cfl"), 0, 0);
    assert_near(cell(limits, 4, "cfl"), 1.4217, 1e-4);
    assert_near(cell(limits, limits->rows - 1, "cfl"), 1.084, 1e-3);
    assert_true(path_exists("cfl/cfl.png"));
}

/* On a periodic grid it is |1/6 - B1 B2 B3| (2 pi h)^3. */
TEST(their_local_estimates_have_their_size) {
    for (int i = 0; i < 2; i++) {
        assert_status(EXPTURB("run", RUN_FILE("compact-estimate.ini"), "--set",
                              i ? "time.method=ck43-2n:62/100" : "time.method=ck43-2n", "--set",
                              "output.figures=no", "--out", "estimate", "--force"),
                      0);
        assert_near(log10(cell(read_table("estimate/series.csv"), 80, "estimate") * 1e-3),
                    i ? -5.291 : -5.438, 1e-3);
    }
}

RUN_TESTS(CASE(every_shipped_run_file_runs_and_draws), CASE(the_stiffest_entry_follows_its_source),
          CASE(the_ways_agree_on_the_sparse_matrix),
          CASE(the_cascade_starts_with_its_energy_and_loses_it),
          CASE(the_cfl_limits_are_those_of_carpenter_and_kennedy),
          CASE(their_local_estimates_have_their_size))
