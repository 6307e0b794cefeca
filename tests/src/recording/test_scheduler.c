/* Signals, readers and crashes of the machine, as a batch job meets them. */
#include "src/files/h5.h"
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

RUN_TESTS(CASE(the_warnings_of_a_scheduler_save_the_run_unless_they_were_ignored),
          CASE(a_stop_keeps_its_status_when_nobody_reads_the_messages),
          CASE(figures_do_not_depend_on_sigchld))
