#include "tests/support/folders.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NOISY_SHELLS                                                                               \
    "[model]\nname = goy\nshells = 18\nviscosity = 1e-6\n[forcing]\nkind = "                       \
    "white\n[statistics]\nfrom = 0.2\n"

static const char *run_file(const char *content) {
    return put_file("case.ini", text("%s[output]\nfigures = no\n", content));
}

/* A wall limit of a nanosecond stops a run after its first steps, however fast the machine is. */
TEST(a_run_that_is_stopped_again_and_again_gives_the_same_bits) {
    const char *const cases[] = {
        NOISY_SHELLS "[time]\nend = 1\nmethod = erk32zb\ncontroller = pid\n",
        NOISY_SHELLS "[time]\nend = 1\n[run]\nmembers = 3\n[lyapunov]\nexponents = 3\n",
        "[model]\nname = sabra\nshells = 12\nviscosity = 1e-4\n[time]\nend = 1\nmethod = "
        "dormandprince54\n",
        "[model]\nname = heat-periodic\npoints = 30\n[time]\nend = 3\nmethod = esdirk34\n",
        "[model]\nname = allen-cahn\n[time]\nend = 5\nphi = schur\nmethod = erk32zb\n",
        "[model]\nname = allen-cahn\n[time]\nend = 5\nphi = krylov\n",
        "[model]\nname = sod\npoints = 40\n[time]\nend = 0.2\nmethod = ck43-2n\nlow_storage = "
        "yes\natol = 1e-4\n",
        "[model]\nname = ks\n[time]\nend = 20\nstep = 0.1\nmethod = erk4k\n",
        "[model]\nname = ns2d\npoints = 48\nplanning = measure\n[forcing]\nkind = "
        "white\n[time]\nend = 1\n[output]\nsnapshot_every = 0.02\n",
        "[model]\nname = ns3d\npoints = 12\n[forcing]\nkind = white\n[time]\nend = 1\n"};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("case %zu", i);
        assert_status(EXPTURB("run", run_file(cases[i]), "--out", "whole", "--force"), 0);
        assert_status(EXPTURB("run", "whole/run.ini", "--out", "parts", "--force", "--set",
                              "run.wall_limit=1e-9"),
                      3);
        for (int stop = 0; stop < 4; stop++)
            assert_status(EXPTURB("resume", "parts", "--threads", stop % 2 ? "1" : "2"), 3);
        assert_status(EXPTURB("resume", "parts", "--set", "run.wall_limit=0"), 0);
        assert_same_results("whole", "parts");
    }
}

static const char *const LONG_RUN = NOISY_SHELLS "[time]\nend = 1e7\n[output]\nevery = 0.5\n";

TEST(signals_save_and_exit_with_3_and_the_folder_is_locked_meanwhile) {
    const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < XP_COUNT(signals); i++) {
        const char *folder = text("signal%zu", i);
        const process running =
            expturb_start(0, WORDS("run", run_file(LONG_RUN), "--out", folder, "--json"), 0);
        wait_for_file(path_in(folder, "series.csv").text);
        assert_contains(
            assert_status(EXPTURB("run", "case.ini", "--out", folder, "--force"), 2).err, "in use");
        assert_contains(assert_status(EXPTURB("resume", folder), 2).err, "in use");
        kill(running.id, signals[i]);
        const json_t *summary = json_of(assert_status(process_finish(running), 3));
        assert_true(json_is_false(json_object_get(summary, "finished")));
        const double end = ceil(number_at(summary, "time")) + 1;
        assert_status(EXPTURB("resume", folder, "--set", text("time.end=%.0f", end)), 0);
        assert_status(EXPTURB("run", "case.ini", "--out", "direct", "--force", "--set",
                              text("time.end=%.0f", end)),
                      0);
        assert_same_file("direct/final_state.csv", path_in(folder, "final_state.csv").text);
        assert_same_file("direct/series.csv", path_in(folder, "series.csv").text);
    }
}

/* Checkpoints follow each other so closely that most kills land inside the writing of one. */
TEST(a_kill_at_any_moment_loses_nothing) {
    random_stream stream = random_start(8, 0);
    int kills = 0, while_saving = 0;
    for (int round = 0; kills < (IS_SANITIZED ? 20 : 60); round++) {
        run_file(text(NOISY_SHELLS "[time]\nend = %d\n[run]\nseed = %d\nmembers = "
                                   "%d\n[output]\nevery = 0.01\ncheckpoint_seconds = 0.003\n",
                      IS_SANITIZED ? 3 : 20, round, 1 + 2 * (round % 2)));
        NOW("round %d", round);
        assert_status(EXPTURB("run", "case.ini", "--out", "whole", "--force", "--set",
                              "output.checkpoint_seconds=0"),
                      0);
        char kept[32];
        snprintf(kept, sizeof kept, "killed%d", round);
        process p = expturb_start(0, WORDS("run", "case.ini", "--out", kept), 0);
        wait_for_file(path_in(kept, "run.ini").text);
        for (int sitting = 0;; sitting++) {
            sleep_seconds(0.01 * pow(1.15, sitting) * random_uniform(&stream));
            kill(p.id, SIGKILL);
            if ((p = process_finish(p)).status != 128 + SIGKILL)
                break;
            kills++;
            while_saving += path_exists(path_in(kept, "checkpoint.h5.partial").text);
            p = expturb_start(0, WORDS("resume", kept), 0);
        }
        assert_status(p, 0);
        assert_same_results("whole", kept);
    }
    print_message("%d kills, %d of them with a checkpoint half written\n", kills, while_saving);
    /* A sanitized program spends most of its short life starting up. */
    if (!IS_SANITIZED)
        assert_above(while_saving, 1);
}

TEST(a_finished_run_can_be_extended) {
    assert_status(EXPTURB("run", run_file(NOISY_SHELLS "[time]\nend = 2\n[output]\nevery = 0.25\n"),
                          "--out", "longer"),
                  0);
    char *before = strdup(file_content("longer/series.csv", NULL));
    assert_near(number_at(json_of(assert_status(
                              EXPTURB("resume", "longer", "--set", "time.end=11", "--json"), 0)),
                          "time"),
                11, 0);
    assert_memory_equal(file_content("longer/series.csv", NULL), before, strlen(before));
    free(before);
    const table *series = read_table("longer/series.csv");
    size_t count = 0;
    const double *times = dataset_values("longer/trajectory.h5", "t", false, &count),
                 *u = dataset_values("longer/trajectory.h5", "u", true, &count);
    assert_true(series->rows == 45 && count == (size_t)45 * 36);
    for (size_t row = 0; row < series->rows; row++) {
        double energy = 0;
        for (size_t i = 0; i < 36; i++)
            energy += u[36 * row + i] * u[36 * row + i] / 2;
        assert_true(cell(series, row, "t") == 0.25 * (double)row &&
                    times[row] == 0.25 * (double)row);
        assert_relative(energy, cell(series, row, "energy"), 1e-14);
    }
    const table *budget = read_table("longer/budget.csv");
    assert_relative(cell(budget, 0, "duration"), 10.8, 1e-12);
    assert_below(fabs(cell(budget, 0, "residual")), 0.01);
    assert_contains(assert_status(EXPTURB("resume", "longer", "--set", "time.end=3"), 2).err,
                    "already reached t = 11");
    assert_contains(assert_status(EXPTURB("resume", "longer", "--set", "model.viscosity=1"), 2).err,
                    "model.viscosity");
}

TEST(a_new_run_starts_from_anothers_last_state) {
    assert_status(EXPTURB("run", run_file(NOISY_SHELLS "[time]\nend = 1\n"), "--out", "first"), 0);
    for (const char *const *start = WORDS("first", "first/final_state.csv", "first/trajectory.h5");
         *start; start++) {
        assert_status(EXPTURB("run", "case.ini", "--set", text("initial.file=%s", *start), "--out",
                              "second", "--force"),
                      0);
        assert_same_file("first/final_state.csv", "second/initial_state.csv");
        assert_true(cell(read_table("second/series.csv"), 0, "energy") ==
                    cell(read_table("first/series.csv"), 100, "energy"));
    }
}

static void check_refusal(const char *bytes, size_t count, const char *reason) {
    put_bytes("damaged/checkpoint.h5", bytes, count);
    put_bytes("copy", bytes, count);
    assert_contains(assert_status(EXPTURB("resume", "damaged"), 2).err, reason);
    assert_same_file("damaged/checkpoint.h5", "copy");
    assert_same_file("damaged/series.csv", "series");
    assert_true(path_exists("damaged/summary.json"));
}

static void check_foreign(const char *path, const char *reason) {
    size_t size = 0;
    const char *bytes = file_content(path, &size);
    check_refusal(bytes, size, reason);
}

TEST(a_bad_checkpoint_is_refused_and_left_untouched) {
    assert_status(EXPTURB("run", run_file(NOISY_SHELLS "[time]\nend = 1\n"), "--out", "damaged"),
                  0);
    assert_status(EXPTURB("run", "case.ini", "--out", "other", "--set", "run.seed=2"), 0);
    put_file("series", file_content("damaged/series.csv", NULL));
    size_t size = 0;
    const char *original = file_content("damaged/checkpoint.h5", &size);
    char *bytes = malloc(size + 1);
    require(bytes != NULL, "no memory");
    memcpy(bytes, original, size + 1);
    random_stream stream = random_start(9, 0);
    for (int trial = 0; trial < 12; trial++) {
        const size_t at = 64 + random_bits(&stream) % (trial < 6 ? 4000 : size - 64);
        check_refusal(bytes, at, "truncated or corrupted");
        bytes[at] ^= 4;
        check_refusal(bytes, size, "truncated or corrupted");
        bytes[at] ^= 4;
    }
    check_refusal(bytes, size + 1, "truncated or corrupted");
    check_refusal(bytes, 0, "not an expturb checkpoint");
    check_foreign("other/trajectory.h5", "not an expturb checkpoint");
    check_foreign("other/checkpoint.h5", "run.seed");
    bytes[strlen("expturb checkpoint\nformat ")] = '9';
    check_refusal(bytes, size, "use a later expturb");
    free(bytes);
    put_file("other/series.csv", "t,energy\n");
    assert_contains(assert_status(EXPTURB("resume", "other"), 2).err, "series.csv");
}

TEST(a_file_that_cannot_be_read_is_not_taken_for_one_that_has_changed) {
    put_file("own.tableau", file_content(RUN_FILE("my-method.tableau"), NULL));
    assert_status(EXPTURB("run", run_file(NOISY_SHELLS "[time]\nend = 1\nmethod = own.tableau\n"),
                          "--out", "own", "--set", "run.wall_limit=1e-9"),
                  3);
    assert_int_equal(unlink("own/checkpoint.h5") + unlink("own/summary.json"), 0);
    assert_contains(assert_status(EXPTURB("resume", "own"), 3).err, "starts from t = 0");
    assert_status(EXPTURB("resume", "own"), 3);
    assert_int_equal(unlink("own/series.csv") + mkdir("own/series.csv", 0700), 0);
    assert_contains(assert_status(EXPTURB("resume", "own"), 2).err,
                    "cannot read own/series.csv: Is a directory");
    put_file("own/method.tableau", text("# edited\n%s", file_content("own.tableau", NULL)));
    assert_contains(assert_status(EXPTURB("resume", "own"), 2).err,
                    "own/method.tableau has changed");
}

TEST(a_failed_write_leaves_the_last_good_checkpoint) {
    run_file(NOISY_SHELLS "[time]\nend = 3\n[output]\nevery = 2e-4\ntrajectory = no\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "whole", "--force"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "limited", "--set", "run.wall_limit=1e-9"),
                  3);
    size_t size = 0;
    const char *good = file_content("limited/checkpoint.h5", &size);
    put_bytes("good", good, size);
    assert_contains(
        assert_status(process_finish(expturb_start(0, WORDS("resume", "limited"), (long)size / 2)),
                      1)
            .err,
        "checkpoint.h5: File too large");
    assert_contains(assert_status(process_finish(expturb_start(
                                      0, WORDS("resume", "limited", "--set", "run.wall_limit=0"),
                                      2 * (long)size)),
                                  1)
                        .err,
                    "series.csv: File too large");
    assert_int_equal(symlink("/dev/full", "limited/run.ini.partial"), 0);
    assert_contains(assert_status(EXPTURB("resume", "limited"), 1).err, "No space left");
    assert_same_file("limited/checkpoint.h5", "good");
    assert_false(path_exists("limited/checkpoint.h5.partial"));
    assert_status(EXPTURB("resume", "limited"), 0);
    assert_same_results("whole", "limited");
}

TEST(an_ensemble_does_not_depend_on_the_threads) {
    run_file(NOISY_SHELLS "[time]\nend = 2\n[run]\nmembers = 5\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "one", "--threads", "1"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "three", "--threads", "3"), 0);
    assert_same_results("one", "three");
    const table *members = read_table("one/members.csv"), *series = read_table("one/series.csv");
    double sum = 0, squares = 0;
    for (size_t i = 0; i < 5; i++) {
        sum += cell(members, i, "energy");
        squares += pow(cell(members, i, "energy"), 2);
    }
    assert_relative(cell(series, 100, "energy"), sum / 5, 1e-14);
    assert_relative(cell(series, 100, "energy_error"), sqrt((squares - sum * sum / 5) / 20), 1e-10);
    assert_above(cell(series, 100, "energy_error"), 1e-3);
}

TEST(memory_does_not_grow_with_the_length_of_a_run) {
    if (IS_SANITIZED)
        skip(); /* the sanitizer holds on to freed memory */
    run_file(NOISY_SHELLS "[time]\nend = 40\n[output]\nevery = 0.002\ntrajectory = yes\n");
    const double brief = assert_status(EXPTURB("run", "case.ini", "--out", "memory"), 0).peak_bytes;
    assert_below(
        assert_status(
            EXPTURB("run", "case.ini", "--out", "memory", "--force", "--set", "time.end=400"), 0)
            .peak_bytes,
        brief + 6e6);
}

RUN_TESTS(CASE(a_run_that_is_stopped_again_and_again_gives_the_same_bits),
          CASE(signals_save_and_exit_with_3_and_the_folder_is_locked_meanwhile),
          CASE(a_kill_at_any_moment_loses_nothing), CASE(a_finished_run_can_be_extended),
          CASE(a_new_run_starts_from_anothers_last_state),
          CASE(a_bad_checkpoint_is_refused_and_left_untouched),
          CASE(a_file_that_cannot_be_read_is_not_taken_for_one_that_has_changed),
          CASE(a_failed_write_leaves_the_last_good_checkpoint),
          CASE(an_ensemble_does_not_depend_on_the_threads),
          CASE(memory_does_not_grow_with_the_length_of_a_run))
