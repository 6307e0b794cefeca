/* Checkpoints that lack some of today's fields, as today's will when later versions add more. */
#include "models/catalog.h"
#include "src/files/h5.h"
#include "src/recording/checkpoint.h"
#include "src/recording/seal.h"
#include "tests/support/cases.h"

#include <dirent.h>
#include <string.h>

#define CHECKPOINT "old/checkpoint.h5"

static h5_file open_checkpoint(void) {
    return h5_open(CHECKPOINT, CHECKPOINT, H5_UPDATE, &last_error);
}

static void seal_again(h5_file *file) {
    assert_ok(h5_close(file));
    assert_ok(seal_put(CHECKPOINT, CHECKPOINT, 2, &last_error));
}

static void leave_out(const char *const *names) {
    h5_file file = open_checkpoint();
    for (; *names; names++)
        assert_true(H5Ldelete(file.id, *names, H5P_DEFAULT) >= 0);
    seal_again(&file);
}

static void run_to(const char *content, const char *end) {
    assert_status(EXPTURB("run", put_case(content), "--set", text("time.end=%s", end), "--out",
                          "old", "--force"),
                  0);
}

static process extend_to(const char *end) {
    return EXPTURB("resume", "old", "--set", text("time.end=%s", end), "--json");
}

/* A lone shell decays as |u|^2 = exp(-t). */
#define DECAY                                                                                      \
    "[model]\nname = goy\nshells = 1\nviscosity = 0.5\n[time]\nstep = 1e-4\n[statistics]\nfrom = " \
    "0.25\nstride = 1\n"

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
    const model_kind *kind = NULL;
    int compared = 0;
    for (size_t k = 0; (kind = model_kind_at(k)); k++) {
        const char *size = k < 2 ? "shells = 6\nviscosity = 1e-2"
                           : strstr("allen-cahn inverse scalar orbit", kind->name) ? ""
                                                                                   : "points = 8";
        char content[256];
        snprintf(
            content, sizeof content,
            "[model]\nname = %s\n%s\n[time]\nend = 0.25\nstep = 2^-11\n[statistics]\nstride = 1\n",
            kind->name, size);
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
            NOW("%s without %s", kind->name, m->statistics[i].name);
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

TEST(a_counter_that_is_missing_starts_from_zero) {
    run_to("[model]\nname = scalar\n[time]\nmethod = rk4\nstep = 0.125\n", "1");
    leave_out(WORDS("integrator/source_evaluations", "wall_seconds"));
    const json_t *summary = json_of(assert_status(extend_to("1.5"), 0));
    assert_near(number_at(summary, "steps"), 12, 0);
    assert_near(number_at(summary, "source_evaluations"), 4 * 4, 0);
}

/* One thread takes one step of the first member, whose first row then waits for the other. */
TEST(a_column_that_waiting_rows_lack_is_not_a_number) {
    assert_status(EXPTURB("run", put_case(SHELLS "[run]\nmembers = 2\nwall_limit = 1e-9\n"),
                          "--threads", "1", "--out", "old", "--force"),
                  3);
    leave_out(WORDS("waiting/series/helicity"));
    assert_status(EXPTURB("resume", "old", "--set", "run.wall_limit=0"), 0);
    const table *series = read_table("old/series.csv");
    assert_true(isnan(cell(series, 0, "helicity")));
    assert_true(isfinite(cell(series, 0, "energy")) && isfinite(cell(series, 1, "helicity")));
}

TEST(a_series_keeps_the_columns_that_it_began_with) {
    run_to(DECAY "[output]\nevery = 0.5\n", "0.25");
    put_file("old/series.csv", "t,step,retired,energy\n0,0,7,0.5\n");
    checksum series;
    assert_ok(checksum_file("old/series.csv", 0, UINT64_MAX, &series, &last_error));
    h5_file file = open_checkpoint();
    h5_write(&file, "series/bytes", H5_BITS, H5_EXTENT(0), H5_EXTENT(1), &series.bytes);
    h5_write(&file, "series/checksum", H5_BITS, H5_EXTENT(0), H5_EXTENT(1), &series.sum);
    seal_again(&file);
    assert_contains(assert_status(extend_to("1"), 0).err, "lacks dissipation");
    const table *found = read_table("old/series.csv");
    assert_true(found->rows == 3 && found->columns == 4 && isnan(cell(found, 2, "retired")));
    assert_relative(cell(found, 2, "energy"), exp(-1) / 2, 1e-11);
    assert_relative(cell(found, 2, "step"), 1e-4, 1e-8);
}

static const char *replaced(const char *whole, const char *part, const char *by) {
    const char *at = strstr(whole, part);
    require(at != NULL, part);
    return text("%.*s%s%s", (int)(at - whole), whole, by, at + strlen(part));
}

/* So it stands if a later version is killed between its run.ini and its first checkpoint. */
TEST(a_key_that_only_run_ini_has_must_be_the_default) {
    run_to(DECAY, "0.5");
    const char *current = text("%s", file_content("old/run.ini", NULL));
    h5_file file = open_checkpoint();
    assert_true(H5Adelete(file.id, "settings") >= 0);
    h5_put_text(&file, "settings", replaced(current, "delta = 0.5\n", ""));
    seal_again(&file);
    put_file("old/run.ini", replaced(current, "delta = 0.5\n", "delta = 0.6\n"));
    assert_contains(assert_status(extend_to("1"), 2).err, "differ in model.delta");
    put_file("old/run.ini", replaced(current, "; safety is not set", "safety = 0.9"));
    assert_contains(assert_status(extend_to("1"), 2).err, "differ in time.safety");
    put_file("old/run.ini", current);
    assert_relative(number_at(json_of(assert_status(extend_to("1"), 0)), "energy"), exp(-1) / 2,
                    1e-11);
}

TEST(a_field_without_a_default_is_not_made_up) {
    for (const char *const *name =
             WORDS("state", "random", "integrator/time", "waiting/rows",
                   "statistics/structure_functions/flux", "statistics/averages/duration");
         *name; name++) {
        run_to(DECAY, "0.5");
        leave_out(WORDS(*name));
        assert_contains(assert_status(extend_to("1"), 2).err, text("lacks '%s'", *name));
        assert_true(path_exists("old/summary.json"));
    }
}

TEST(a_field_of_another_shape_is_refused) {
    run_to(DECAY, "0.5");
    leave_out(WORDS("state"));
    h5_file file = open_checkpoint();
    h5_define(&file, "state", H5_REAL, H5_EXTENT(1, 2, 2));
    seal_again(&file);
    assert_contains(assert_status(extend_to("1"), 2).err, "'state' has another shape");
}

static void finish(simulation *s) {
    while (ensemble_time(&s->ensemble) < s->ensemble.config.end)
        assert_ok(ensemble_advance(&s->ensemble, ROUND_SECONDS, &last_error));
    assert_ok(results_gather(&s->results, &s->ensemble, &last_error));
}

/* More sums make a large run keep fewer blocks of them. */
TEST(the_blocks_of_the_averages_stay_those_that_were_saved) {
    simulation *saved = simulation_create(put_case(SHELLS), WORDS("output.trajectory=no")),
               *restored = simulation_create("case.ini", WORDS("output.trajectory=no"));
    saved->ensemble.members[0].averaging.blocks = 4;
    assert_ok(averaging_allocate(&saved->ensemble.members[0].averaging, &last_error));
    simulation_start(saved);
    while (ensemble_time(&saved->ensemble) < 0.5)
        assert_ok(ensemble_advance(&saved->ensemble, 0, &last_error));
    checkpoint_notes notes = {.settings_text = (char[]){""}};
    assert_ok(checkpoint_write(&saved->ensemble, &notes, ".", &last_error));
    assert_ok(checkpoint_restore(&restored->ensemble, &notes, "checkpoint.h5", &last_error));
    finish(saved);
    finish(restored);
    for (const char *const *name = WORDS("energy", "mean_dissipation", "mean_dissipation_error");
         *name; name++)
        assert_near(simulation_value(restored, *name, 0), simulation_value(saved, *name, 0), 0);
    simulation_free(saved);
    simulation_free(restored);
}

RUN_TESTS(CASE(a_statistic_that_began_late_is_a_mean_over_its_own_time_and_says_from_when),
          CASE(a_statistic_that_has_not_yet_had_a_step_has_no_value),
          CASE(a_budget_that_began_late_closes_and_leaves_the_others_whole),
          CASE(with_any_statistic_late_each_result_is_that_of_the_whole_window_or_of_the_late_one),
          CASE(a_statistic_is_not_late_before_it_is_due),
          CASE(the_largest_error_too_says_from_when),
          CASE(a_counter_that_is_missing_starts_from_zero),
          CASE(a_column_that_waiting_rows_lack_is_not_a_number),
          CASE(a_series_keeps_the_columns_that_it_began_with),
          CASE(a_key_that_only_run_ini_has_must_be_the_default),
          CASE(a_field_without_a_default_is_not_made_up), CASE(a_field_of_another_shape_is_refused),
          CASE(the_blocks_of_the_averages_stay_those_that_were_saved))
