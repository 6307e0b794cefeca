/* How many threads a run has, and how they wait. */
#include "src/run/cores.h"
#include "tests/support/cases.h"

#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

TEST(threads_give_way_to_other_programs_and_come_back) {
    const struct {
        size_t threads, most;
        core_times spent;
        size_t next;
    } cases[] = {{2, 2, {1, 2, 0.01, 0}, 2},    {2, 2, {1, 1, 0.9, 0}, 1},
                 {64, 64, {1, 4, 50, 0}, 4},    {1, 2, {1, 1, 0, 0.05}, 1},
                 {1, 2, {1, 1, 0, 0.95}, 2},    {4, 64, {1, 4, 0, 12}, 16},
                 {64, 64, {1, 62, 0.5, 1}, 64}, {1, 2, {1, 0.3, 0.7, 0}, 1}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_int_equal(threads_that_fit(cases[i].threads, cases[i].most, cases[i].spent),
                         cases[i].next);
}

TEST(a_users_choice_of_threads_is_left_alone) {
    assert_int_equal(core_share_start(true).most, 0);
    setenv("OMP_NUM_THREADS", "2", 1);
    assert_int_equal(core_share_start(false).most, 0);
}

/* One of the files in /proc of a flow that is running, with spaces for its NULs. */
static const char *while_running(const char *name) {
    static char content[1 << 16];
    static int count;
    const char *folder = text("o%d", count++);
    put_case("[model]\nname = ns2d\npoints = 128\n[initial]\nkind = random\n[time]\nend = "
             "1e4\n[output]\nsnapshot_every = 100\n");
    const process p =
        expturb_start(0, WORDS("run", "case.ini", "--threads", "3", "--out", folder), 0);
    wait_for_file(path_in(folder, "snapshot_000000.h5").text);
    FILE *file = fopen(text("/proc/%d/%s", (int)p.id, name), "r");
    require(file != NULL, name);
    const size_t size = fread(content, 1, sizeof content - 1, file);
    fclose(file);
    for (size_t i = 0; i < size; i++)
        content[i] = (char)(content[i] ? content[i] : ' ');
    content[size] = '\0';
    kill(p.id, SIGKILL);
    process_finish(p);
    return content;
}

/* What GCC's OpenMP has read, with these three variables alone in the environment. */
static const char *openmp_settings(const char *first, const char *second, const char *third) {
    return process_finish(process_start(WORDS("env", "-i", "OMP_DISPLAY_ENV=verbose", first, second,
                                              third, PROGRAM_PATH, "--version"),
                                        0))
        .err;
}

TEST(threads_spin_only_briefly_unless_the_user_says_how_they_wait) {
    const char *brief = "GOMP_SPINCOUNT = '4000'";
    assert_contains(openmp_settings("SHLVL=1", "PWD=/", "TERM=dumb"), brief);
    assert_contains(openmp_settings("SHLVL=1", "A=1", "B=2"), brief);
    assert_null(strstr(openmp_settings("SHLVL=1", "PWD=/", "OMP_WAIT_POLICY=active"), brief));
    assert_string_equal(while_running("comm"), "expturb\n");
}

/* While the libraries load, the program borrows the places of such variables. */
TEST(gnuplot_gets_the_whole_environment) {
    put_file("gnuplot", "#!/bin/sh\necho \"$OLDPWD $SHELL $TERM $USER\" >\"$SEEN\"\n");
    assert_int_equal(chmod("gnuplot", 0755), 0);
    char here[PATH_MAX];
    assert_non_null(getcwd(here, sizeof here));
    put_file("case.ini", SHELLS);
    process_finish(process_start(WORDS("env", "-i", "OLDPWD=/", "SHELL=b", "TERM=c", "USER=d",
                                       text("PATH=%s", here), text("SEEN=%s/seen", here),
                                       PROGRAM_PATH, "run", "case.ini", "--out", "o"),
                                 0));
    assert_string_equal(file_content("seen", &(size_t){0}), "/ b c d\n");
}

TEST(a_blas_that_sets_openmps_threads_does_not_take_ours) {
    if (!IS_SANITIZED)
        preload_spy();
    assert_contains(while_running("status"), "Threads:\t3\n");
}

RUN_TESTS(CASE(gnuplot_gets_the_whole_environment),
          CASE(threads_give_way_to_other_programs_and_come_back),
          CASE(a_users_choice_of_threads_is_left_alone),
          CASE(threads_spin_only_briefly_unless_the_user_says_how_they_wait),
          CASE(a_blas_that_sets_openmps_threads_does_not_take_ours))
