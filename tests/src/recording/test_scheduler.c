/* Signals, readers and crashes of the machine, as a batch job meets them. */
#include "src/formats/h5.h"
#include "tests/support/cases.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define ENDLESS NOISY_SHELLS "[time]\nend = 1e6\n[output]\nevery = 1\ntrajectory = no\n"

static process start_in(const char *folder) {
    const process p = expturb_start(0, WORDS("run", "case.ini", "--out", folder), 0);
    wait_for_file(path_in(folder, "series.csv").text);
    return p;
}

TEST(the_warnings_of_a_scheduler_save_the_run_unless_they_were_ignored) {
    const int signals[] = {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    put_case(ENDLESS);
    for (size_t i = 0; i < 2 * XP_COUNT(signals); i++) {
        const bool is_ignored = i % 2;
        signal(signals[i / 2], is_ignored ? SIG_IGN : SIG_DFL);
        const process p = start_in(text("run%zu", i));
        kill(p.id, signals[i / 2]);
        if (is_ignored) {
            sleep_seconds(0.3);
            kill(p.id, SIGKILL);
        }
        assert_status(process_finish(p), is_ignored ? 128 + SIGKILL : 3);
        assert_int_equal(path_exists(text("run%zu/checkpoint.h5", i)), !is_ignored);
    }
}

TEST(a_stop_keeps_its_status_when_nobody_reads_the_messages) {
    put_case(ENDLESS "[run]\nwall_limit = 0.3\n");
    const process p = process_start(
        WORDS("bash", "-c", "\"$0\" run case.ini --out o 2>&1 | true; exit ${PIPESTATUS[0]}",
              PROGRAM_PATH),
        0);
    assert_status(process_finish(p), 3);
}

TEST(figures_do_not_depend_on_sigchld) {
    const process p =
        process_start(WORDS("bash", "-c", "trap '' CHLD; exec \"$0\" run \"$1\" --out o",
                            PROGRAM_PATH, RUN_FILE("scalar.ini")),
                      0);
    assert_status(process_finish(p), 0);
    assert_drawn("o", WORDS("energy"));
}

TEST(every_file_is_on_the_disk_before_it_gets_its_name) {
    if (IS_SANITIZED)
        skip();
    preload_spy();
    setenv("SPY_LOG", "calls.txt", 1);
    put_case("[model]\nname = ns2d\npoints = 8\n[time]\nend = 1\n[output]\nsnapshot_every = 0.5\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "flow"), 0);
    assert_status(EXPTURB("run", put_case(SHELLS "[output]\nevery = 0.1\n"), "--out", "shells"), 0);
    assert_status(EXPTURB("resume", "shells", "--set", "time.end=2"), 0);
    const char *calls = file_content("calls.txt", NULL);
    for (const char *const *name =
             WORDS("run.ini", "snapshot_000001.h5", "trajectory.h5", "checkpoint.h5");
         *name; name++)
        assert_contains(calls, text("rename %s", *name));
    for (const char *at = calls; (at = strstr(at, "rename ")); at++) {
        const char *name = text("%.*s", (int)strcspn(at + 7, "\n"), at + 7);
        assert_memory_equal(at - strlen(name) - 7, text("fsync %s\n", name), strlen(name) + 7);
        assert_memory_equal(at + strlen(name) + 8, "fsync ", 6);
        if (strstr(name, "checkpoint"))
            assert_null(strstr(at + 8, name));
    }
}

TEST(a_run_on_another_machine_finds_the_folder_in_use) {
    if (IS_SANITIZED)
        skip();
    put_case(ENDLESS);
    const process first = start_in("shared");
    preload_spy();
    setenv("SPY_REMOTE", "1", 1);
    assert_contains(assert_status(EXPTURB("resume", "shared"), 2).err, "in use");
    assert_contains(assert_status(EXPTURB("run", "case.ini", "--out", "shared", "--force"), 2).err,
                    "in use");
    kill(first.id, SIGTERM);
    assert_status(process_finish(first), 3);
    assert_false(path_exists("shared/.lock"));
}

TEST(a_blank_run_ini_is_made_again_from_the_checkpoint) {
    assert_status(EXPTURB("run", put_case(SHELLS), "--out", "whole"), 0);
    for (size_t zeros = 0; zeros <= 900; zeros += 900) {
        assert_status(
            EXPTURB("run", "case.ini", "--out", "o", "--force", "--set", "run.wall_limit=1e-9"), 3);
        put_bytes("o/run.ini", (char[900]){0}, zeros);
        assert_status(EXPTURB("resume", "o", "--set", "run.wall_limit=0"), 0);
        assert_same_results("whole", "o");
        assert_same_file("whole/run.ini", "o/run.ini");
    }
}

TEST(no_reader_of_the_trajectory_costs_a_run_its_work) {
    put_case(NOISY_SHELLS "[time]\nend = 1e5\n[output]\nevery = 1\ntrajectory = yes\n");
    setenv("HDF5_USE_FILE_LOCKING", "TRUE", 1);
    const process p = start_in("read");
    const int reader = open("read/trajectory.h5", O_RDONLY);
    assert_int_equal(flock(reader, LOCK_SH), 0);
    for (struct stat series = {0}; series.st_size < 2000; stat("read/series.csv", &series))
        sleep_seconds(0.05);
    sleep_seconds(0.3);
    assert_false(path_exists("read/checkpoint.h5"));
    assert_int_equal(rename("read/trajectory.h5", "moved.h5"), 0);
    assert_contains(assert_status(process_finish(p), 1).err, "a checkpoint is saved");
    close(reader);
    assert_status(EXPTURB("resume", "read", "--set", "run.wall_limit=0.1"), 3);
    const table *series = read_table("read/series.csv");
    assert_near(cell(series, series->rows - 1, "t"), (double)series->rows - 1, 0);
}

RUN_TESTS(CASE(the_warnings_of_a_scheduler_save_the_run_unless_they_were_ignored),
          CASE(a_stop_keeps_its_status_when_nobody_reads_the_messages),
          CASE(figures_do_not_depend_on_sigchld),
          CASE(every_file_is_on_the_disk_before_it_gets_its_name),
          CASE(a_run_on_another_machine_finds_the_folder_in_use),
          CASE(a_blank_run_ini_is_made_again_from_the_checkpoint),
          CASE(no_reader_of_the_trajectory_costs_a_run_its_work))
