/* Statistics that begin when a run resumes, because its checkpoint lacks them. */
#include "tests/support/old_runs.h"

#include <dirent.h>
#include <string.h>

/* Of DECAY. */
static double mean_square(double from, double to) {
    return (exp(-from) - exp(-to)) / (to - from);
}

TEST(a_statistic_that_began_late_is_a_mean_over_its_own_time_and_says_from_when) {
    run_to(DECAY, "1");
    leave_out(WORDS("statistics/structure_functions", "statistics/pdf"));
    for (int end = 2; end <= 3; end++) {
        const process p = assert_status(extend_to(text("%d", end)), 0);
        assert_contains(p.err, "'structure_functions' begins at t = 1 and not 0.25");
        assert_near(number_at(json_of(p), "structure_functions_from"), 1, 0);
        assert_near(number_at(json_of(p), "pdf_from"), 1, 0);
        assert_null(json_object_get(json_of(p), "averages_from"));
        assert_relative(number_at(json_of(p), "mean_dissipation"), mean_square(0.25, end) / 2,
                        1e-8);
        const table *moments = read_table("old/structure_functions.csv"),
                    *bins = read_table("old/pdf.csv");
        assert_relative(cell(moments, 0, "u2"), mean_square(1, end), 1e-4);
        assert_above(cell(moments, 0, "u2_error"), 1e-3);
        assert_near(cell(bins, bins->rows - 1, "amplitude"), exp(-0.5),
                    cell(bins, bins->rows - 1, "width") / 2);
    }
}

TEST(a_statistic_that_has_not_yet_had_a_step_has_no_value) {
    run_to(DECAY, "1");
    leave_out(WORDS("statistics/structure_functions"));
    assert_relative(number_at(json_of(assert_status(extend_to("1"), 0)), "mean_dissipation"),
                    mean_square(0.25, 1) / 2, 1e-8);
    assert_true(isnan(cell(read_table("old/structure_functions.csv"), 0, "u2")));
}

TEST(a_budget_that_began_late_closes_and_leaves_the_others_whole) {
    run_to(DECAY, "1");
    leave_out(WORDS("statistics/averages"));
    const json_t *summary = json_of(assert_status(extend_to("2"), 0));
    assert_near(number_at(summary, "averages_from"), 1, 0);
    assert_relative(number_at(summary, "mean_dissipation"), mean_square(1, 2) / 2, 1e-4);
    assert_below(fabs(number_at(summary, "budget_residual")), 1e-4);
    assert_relative(cell(read_table("old/structure_functions.csv"), 0, "u2"), mean_square(0.25, 2),
                    1e-8);
}

static bool is_compared(const char *name) {
    return !strstr(name, "_error") && !strstr(name, "residual") &&
           strcmp(name, "wall_seconds") != 0;
}

static void assert_near_either(double found, double whole, double late, double scale) {
    if (!isnan(whole))
        assert_below(fmin(fabs(found - whole), fabs(found - late)), 0.01 * scale + 1e-12);
}

static void compare_table(const char *name) {
    const table *found = read_table(text("old/%s", name)),
                *whole = read_table(text("whole/%s", name)),
                *late = read_table(text("late/%s", name));
    /* A density has rows only for the bins that it has met. */
    for (size_t i = 0; whole->rows == late->rows && i < whole->columns; i++) {
        const char *column = whole->cells[i];
        double scale = 0;
        for (size_t row = 0; row < whole->rows; row++)
            scale = fmax(scale, fabs(cell(whole, row, column)));
        for (size_t row = 0; is_compared(column) && row < whole->rows; row++)
            assert_near_either(cell(found, row, column), cell(whole, row, column),
                               cell(late, row, column), scale);
    }
}

static void compare_results(const json_t *found) {
    json_t *whole = json_load_file("whole/summary.json", 0, NULL),
           *late = json_load_file("late/summary.json", 0, NULL), *value = NULL;
    const char *key = NULL;
    json_object_foreach(whole, key, value) {
        if (is_compared(key))
            assert_near_either(number_at(found, key), number_at(whole, key), number_at(late, key),
                               fabs(number_at(whole, key)));
    }
    json_decref(whole);
    json_decref(late);
    DIR *listing = opendir("whole");
    require(listing != NULL, "no results");
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strstr(entry->d_name, ".csv"))
            compare_table(entry->d_name);
    closedir(listing);
}

/* A sum that is divided by another statistic's duration would be half of what it should be. */
TEST(with_any_statistic_late_each_result_is_that_of_the_whole_window_or_of_the_late_one) {
    const char *name = NULL;
    int compared = 0;
    for (size_t k = 0; (name = standard_model(k)); k++) {
        char content[256];
        snprintf(content, sizeof content,
                 "%s\n[model]\nname = %s\n%s[time]\nend = 0.25\nstep = 2^-11\n[statistics]\nstride "
                 "= 1\n",
                 small_size(name), name, k < 2 ? "viscosity = 1e-2\n" : "");
        simulation *s = simulation_create(put_case(content), WORDS("output.every=1"));
        const member *m = s->ensemble.members;
        if (m->averaging.integrates) {
            assert_status(
                EXPTURB("run", "case.ini", "--set", "output.every=1", "--out", "whole", "--force"),
                0);
            assert_status(EXPTURB("run", "whole/run.ini", "--set", "statistics.from=0.125", "--out",
                                  "late", "--force"),
                          0);
        }
        for (size_t i = 0; m->averaging.integrates && i < m->statistic_count; i++) {
            if (strcmp(m->statistics[i].name, ERROR_STATISTIC) == 0)
                continue; /* it has no window */
            compared++;
            NOW("%s without %s", name, m->statistics[i].name);
            run_to(text("%s[output]\nevery = 1\n", content), "0.125");
            leave_out(WORDS(text("statistics/%s", m->statistics[i].name)));
            compare_results(json_of(assert_status(extend_to("0.25"), 0)));
        }
        simulation_free(s);
    }
    assert_above(compared, 2 * 3 + 6);
}

TEST(a_statistic_is_not_late_before_it_is_due) {
    run_to(DECAY, "0.125");
    leave_out(WORDS("statistics"));
    const process p = assert_status(extend_to("1"), 0);
    assert_null(strstr(p.out, "_from"));
    assert_relative(cell(read_table("old/structure_functions.csv"), 0, "u2"), mean_square(0.25, 1),
                    1e-8);
}

TEST(the_largest_error_too_says_from_when) {
    run_to("[model]\nname = scalar\n", "1");
    leave_out(WORDS("statistics/error_max"));
    assert_true(
        json_is_null(json_object_get(json_of(assert_status(extend_to("1"), 0)), "error_max")));
    assert_near(number_at(json_of(assert_status(extend_to("2"), 0)), "error_max_from"), 1, 0);
}

RUN_TESTS(CASE(a_statistic_that_began_late_is_a_mean_over_its_own_time_and_says_from_when),
          CASE(a_statistic_that_has_not_yet_had_a_step_has_no_value),
          CASE(a_budget_that_began_late_closes_and_leaves_the_others_whole),
          CASE(with_any_statistic_late_each_result_is_that_of_the_whole_window_or_of_the_late_one),
          CASE(a_statistic_is_not_late_before_it_is_due),
          CASE(the_largest_error_too_says_from_when))
