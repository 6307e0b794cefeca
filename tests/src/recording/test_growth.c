/* Checkpoints that lack some of today's fields, as today's will when later versions add more. */
#include "src/recording/checkpoint.h"
#include "tests/support/old_runs.h"

#include <string.h>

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
    close_with_new_checksum(&file);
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
    close_with_new_checksum(&file);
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
                   "statistics/structure_functions/moments", "statistics/averages/duration");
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
    close_with_new_checksum(&file);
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

RUN_TESTS(CASE(a_counter_that_is_missing_starts_from_zero),
          CASE(a_column_that_waiting_rows_lack_is_not_a_number),
          CASE(a_series_keeps_the_columns_that_it_began_with),
          CASE(a_key_that_only_run_ini_has_must_be_the_default),
          CASE(a_field_without_a_default_is_not_made_up), CASE(a_field_of_another_shape_is_refused),
          CASE(the_blocks_of_the_averages_stay_those_that_were_saved))
