/* Folders that earlier versions wrote must keep opening. See docs/extending.md. */
#include "tests/support/folders.h"

#include <dirent.h>
#include <string.h>

#define SAMPLE(name) DATA("formats/1/" name)

static const char *const SAMPLES[] = {SAMPLE("window"), SAMPLE("ensemble"), SAMPLE("implicit"),
                                      SAMPLE("flow"), NULL};

static const char *const STOPPED[] = {"shells-noisy", "shells-forced", "ks",  "cgl", "ns2d",
                                      "ns3d",         "heat",          "sod", NULL};

static void copy_sample(const char *sample) {
    assert_status(process_finish(process_start(WORDS("rm", "-rf", "copy"), 0)), 0);
    assert_status(
        process_finish(process_start(WORDS("cp", "-R", "--no-preserve=mode", sample, "copy"), 0)),
        0);
    NOW("%s", sample);
}

static bool is_noisy(const char *folder) {
    return strstr(file_content(path_in(folder, "run.ini").text, NULL), "kind = white") != NULL;
}

/* Other processors round differently. */
static void assert_survives(double found, double stored) {
    assert_near(found, stored, 1e-6 * fabs(stored) + 1e-9);
}

/* Later versions may add columns. The first release had wrong noise inside steps, so rows that it
 * stored of a noisy run need not come again, but for those at its two ends. */
static void assert_table_survives(const char *stored_path, const char *new_path, bool is_redrawn) {
    const table *stored = read_table(stored_path), *found = read_table(new_path);
    assert_int_equal(stored->rows, found->rows);
    for (size_t i = 0; i < stored->rows * stored->columns; i++) {
        const char *column = stored->cells[i % stored->columns];
        const double expected = cell(stored, i / stored->columns, column);
        NOW("%s, %s", stored_path, column);
        const size_t row = i / stored->columns;
        const bool may_differ = is_redrawn && row > 0 && row + 1 < stored->rows &&
                                strcmp(column, "t") != 0 && strcmp(column, "step") != 0;
        if (!isnan(expected) && !may_differ)
            assert_survives(cell(found, i / stored->columns, column), expected);
    }
}

static void assert_tables_survive(const char *sample, const char *folder, bool is_redrawn) {
    DIR *listing = opendir(sample);
    require(listing != NULL, sample);
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strstr(entry->d_name, ".csv"))
            assert_table_survives(path_in(sample, entry->d_name).text,
                                  path_in(folder, entry->d_name).text,
                                  is_redrawn && strcmp(entry->d_name, "series.csv") == 0);
    closedir(listing);
}

static void assert_summary_survives(const char *stored_path, const json_t *found) {
    json_t *stored = json_load_file(stored_path, 0, NULL), *value = NULL;
    const char *key = NULL;
    require(stored != NULL, stored_path);
    json_object_foreach(stored, key, value) {
        NOW("%s, %s", stored_path, key);
        assert_non_null(json_object_get(found, key));
        if (json_is_number(value) && strcmp(key, "wall_seconds") != 0)
            assert_survives(number_at(found, key), json_number_value(value));
    }
    json_decref(stored);
}

TEST(a_stored_checkpoint_gives_back_its_results_and_goes_on) {
    for (const char *const *sample = SAMPLES; *sample; sample++) {
        copy_sample(*sample);
        assert_summary_survives(path_in(*sample, "summary.json").text,
                                json_of(assert_status(EXPTURB("resume", "copy", "--json"), 0)));
        assert_tables_survive(*sample, "copy", false);
        assert_near(number_at(json_of(assert_status(
                                  EXPTURB("resume", "copy", "--set", "time.end=1", "--json"), 0)),
                              "time"),
                    1, 0);
    }
}

static void check_stopped_runs(int format, const char *const *names) {
    for (const char *const *name = names; *name; name++) {
        const file_path finished = path_in(DATA("formats/finished"), *name);
        copy_sample(text(DATA("formats/%d/stopped-%s"), format, *name));
        /* Their wall limit stops them once more, so that they also pass through today's format. */
        assert_status(EXPTURB("resume", "copy"), 3);
        const json_t *found = json_of(
            assert_status(EXPTURB("resume", "copy", "--set", "run.wall_limit=0", "--json"), 0));
        assert_summary_survives(path_in(finished.text, "summary.json").text, found);
        assert_tables_survive(finished.text, "copy", is_noisy("copy"));
    }
}

TEST(runs_that_were_stopped_in_format_1_end_like_those_that_were_not) {
    check_stopped_runs(1, STOPPED);
}

TEST(runs_that_were_stopped_in_format_2_end_like_those_that_were_not) {
    check_stopped_runs(2, STOPPED);
    check_stopped_runs(2, WORDS("text-shells", "text-box", "text-coupled"));
}

TEST(runs_that_were_stopped_in_format_3_end_like_those_that_were_not) {
    check_stopped_runs(3, WORDS("shells-noisy", "shells-forced", "ks", "cgl", "ns2d", "ns3d",
                                "text-shells", "text-box"));
}

TEST(a_stored_window_goes_on_to_its_reference) {
    copy_sample(SAMPLE("window"));
    assert_status(EXPTURB("resume", "copy", "--set", "time.end=0.2"), 0);
    const table *found = read_table("copy/final_state.csv"),
                *expected = read_table(DATA("goy20_end.csv"));
    for (size_t n = 0; n < 20; n++)
        assert_near(cell(found, n, "re"), cell(expected, n, "re"), 1e-9);
}

TEST(stored_run_files_tableaux_and_states_start_runs) {
    for (const char *const *sample = SAMPLES; *sample; sample++) {
        NOW("%s", *sample);
        assert_status(EXPTURB("run", path_in(*sample, "run.ini").text, "--out", "again", "--force"),
                      0);
        assert_table_survives(path_in(*sample, "series.csv").text, "again/series.csv",
                              is_noisy(*sample));
        const table *series = read_table(path_in(*sample, "series.csv").text);
        const char *start =
            path_exists(text("%s/trajectory.h5", *sample)) ? "trajectory.h5" : "final_state.h5";
        assert_status(EXPTURB("run", "again/run.ini", "--set",
                              text("initial.file=%s/%s", *sample, start), "--out", "next",
                              "--force"),
                      0);
        const double energy = cell(series, series->rows - 1, "energy");
        assert_relative(cell(read_table("next/series.csv"), 0, "energy"), energy, 1e-13);
    }
}

RUN_TESTS(CASE(a_stored_checkpoint_gives_back_its_results_and_goes_on),
          CASE(runs_that_were_stopped_in_format_1_end_like_those_that_were_not),
          CASE(runs_that_were_stopped_in_format_2_end_like_those_that_were_not),
          CASE(runs_that_were_stopped_in_format_3_end_like_those_that_were_not),
          CASE(a_stored_window_goes_on_to_its_reference),
          CASE(stored_run_files_tableaux_and_states_start_runs))
