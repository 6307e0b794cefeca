/* runs/resubmit.sbatch, with stand-ins for Slurm's commands. */
#include "tests/support/cases.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void stand_in_for_slurm(void) {
    char here[PATH_MAX];
    /* The job's time is up as soon as its run has begun. */
    put_file("srun",
             "#!/bin/bash\nshift\nrm -f 'the run/summary.json'\n\"$@\" &\n"
             "while kill -0 $! 2>/dev/null && [ ! -e 'the run/.lock' ]; do sleep 0.01; done\n"
             "[ -e last-job ] || kill -USR1 $!\nwait $!\n");
    put_file("sbatch", "#!/bin/bash\nprintf '%q ' \"${@:2}\" > queue\necho \"$1\" > options\n");
    require(chmod("srun", 0700) == 0 && chmod("sbatch", 0700) == 0 && getcwd(here, sizeof here),
            "no stand-ins");
    setenv("PATH", text("%s:%s", here, getenv("PATH")), 1);
    setenv("EXPTURB", PROGRAM_PATH, 1);
    setenv("SLURM_JOB_ID", "77", 1);
}

static process submit(const char *option) {
    return process_finish(process_start(
        WORDS("bash", RUN_FILE("resubmit.sbatch"), "case.ini", "the run", "--set", option), 0));
}

static process run_queued_job(void) {
    assert_int_equal(rename("queue", "job"), 0);
    return process_finish(process_start(WORDS("bash", "-c", "eval bash \"$(cat job)\""), 0));
}

TEST(the_job_submits_itself_until_its_run_has_ended) {
    stand_in_for_slurm();
    put_case(NOISY_SHELLS "[time]\nend = 400\n");
    assert_status(EXPTURB("run", "case.ini", "--set", "run.seed=5", "--out", "whole"), 0);
    assert_status(submit("run.seed=5"), 0);
    assert_contains(file_content("options", NULL), "--dependency=afterany:77");
    put_file("last-job", "");
    assert_status(run_queued_job(), 0);
    assert_false(path_exists("queue"));
    assert_same_results("whole", "the run");
    assert_contains(submit("run.seed=6").err, "already holds results");
}

TEST(a_failure_or_a_stop_file_ends_the_chain) {
    stand_in_for_slurm();
    put_case(NOISY_SHELLS "[time]\nend = 1e6\n");
    assert_status(submit("model.shells=0"), 2);
    assert_false(path_exists("queue"));
    assert_status(submit("run.seed=5"), 0);
    put_file("the run/STOP", "");
    assert_status(run_queued_job(), 3);
    assert_false(path_exists("queue"));
}

RUN_TESTS(CASE(the_job_submits_itself_until_its_run_has_ended),
          CASE(a_failure_or_a_stop_file_ends_the_chain))
