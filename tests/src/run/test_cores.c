/* How many threads a run has, and how they wait. */
#include "src/run/cores.h"
#include "tests/support/cases.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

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

TEST(threads_spin_only_briefly_unless_the_user_says_how_they_wait) {
    setenv("OMP_WAIT_POLICY", "active", 1);
    assert_null(strstr(while_running("environ"), "GOMP_SPINCOUNT"));
    unsetenv("OMP_WAIT_POLICY");
    assert_contains(while_running("environ"), "GOMP_SPINCOUNT=4000 ");
    assert_string_equal(while_running("comm"), "expturb\n");
}

TEST(a_blas_that_sets_openmps_threads_does_not_take_ours) {
    if (!IS_SANITIZED)
        preload_spy();
    assert_contains(while_running("status"), "Threads:\t3\n");
}

RUN_TESTS(CASE(threads_give_way_to_other_programs_and_come_back),
          CASE(a_users_choice_of_threads_is_left_alone),
          CASE(threads_spin_only_briefly_unless_the_user_says_how_they_wait),
          CASE(a_blas_that_sets_openmps_threads_does_not_take_ours))
