/* Damaged folders and failed writes. */
#include "tests/support/cases.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
    assert_status(EXPTURB("run", put_case(NOISY_SHELLS "[time]\nend = 1\n"), "--out", "damaged"),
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
    assert_status(EXPTURB("run", put_case(NOISY_SHELLS "[time]\nend = 1\nmethod = own.tableau\n"),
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

TEST(a_foreign_or_cut_trajectory_is_refused_and_a_missing_one_is_named) {
    assert_status(EXPTURB("run", put_case(SHELLS), "--out", "mine"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "theirs", "--set", "run.seed=2"), 0);
    assert_int_equal(rename("theirs/trajectory.h5", "mine/trajectory.h5"), 0);
    assert_contains(assert_status(EXPTURB("resume", "mine"), 2).err, "differs in run.seed");
    assert_int_equal(truncate("mine/trajectory.h5", 5000), 0);
    assert_contains(assert_status(EXPTURB("resume", "mine"), 2).err, "move it away");
    assert_true(path_exists("mine/summary.json"));
    assert_contains(assert_status(EXPTURB("resume", "theirs"), 0).err,
                    "trajectory.h5 is missing; the new one lacks the first 101 rows");
}

TEST(a_failed_write_leaves_the_last_good_checkpoint) {
    put_case(NOISY_SHELLS "[time]\nend = 3\n[output]\nevery = 2e-4\ntrajectory = no\n");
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
    assert_contains(
        assert_status(process_finish(expturb_start(0, WORDS("resume", "limited"), 256)), 1).err,
        "run.ini: File too large");
    assert_same_file("limited/checkpoint.h5", "good");
    assert_false(holds_temporary_file("limited", "checkpoint.h5"));
    assert_status(EXPTURB("resume", "limited"), 0);
    assert_same_results("whole", "limited");
}

RUN_TESTS(CASE(a_bad_checkpoint_is_refused_and_left_untouched),
          CASE(a_file_that_cannot_be_read_is_not_taken_for_one_that_has_changed),
          CASE(a_foreign_or_cut_trajectory_is_refused_and_a_missing_one_is_named),
          CASE(a_failed_write_leaves_the_last_good_checkpoint))
