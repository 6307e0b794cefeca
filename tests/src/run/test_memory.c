/* Under a limit, a run either fits or is refused at once. */
#include "expint/base/memory.h"
#include "tests/support/cases.h"

#include <sys/stat.h>

/* From too little for the program to run up to enough, with nothing but refusals between. */
static void sweep_limits(const char *option, int step_mebibytes, const char *content) {
    int refused = 0, fitted = 0;
    put_case(content);
    for (int mebibytes = 120; fitted < 4; mebibytes += step_mebibytes) {
        NOW("ulimit %s of %d MiB", option, mebibytes);
        const process p = process_finish(
            process_start(WORDS("sh", "-c",
                                text("ulimit %s %d; exec \"$0\" run case.ini --out o%d", option,
                                     1024 * mebibytes, mebibytes),
                                PROGRAM_PATH),
                          0));
        assert_below(mebibytes, 4000);
        if (p.status == 127) /* the loader's */
            continue;
        if (p.status != 0)
            assert_contains(assert_status(p, 2).err, "memory");
        assert_int_equal(path_exists(text("o%d", mebibytes)), p.status == 0);
        refused += p.status != 0;
        fitted += p.status == 0;
    }
    assert_above(refused, 1);
}

TEST(a_run_that_needs_the_blas_fits_or_is_refused) {
    if (IS_SANITIZED)
        skip();
    sweep_limits("-v", 20,
                 "[model]\nname = heat-rational\npoints = 300\n[time]\nend = 0.01\nphi = "
                 "eigen\n[run]\nmembers = 30\n");
}

TEST(a_transform_of_prime_length_fits_or_is_refused) {
    if (IS_SANITIZED)
        skip();
    sweep_limits("-d", 23,
                 "[model]\nname = ks\npoints = 200003\n[time]\nend = 1e-6\nstep = "
                 "1e-6\n[output]\nevery = 1e-6\n");
}

TEST(the_limit_is_the_least_of_the_own_group_and_those_above) {
    for (const char *const *folder =
             WORDS("fs", "fs/job", "fs/job/step", "fs/other", "fs/memory", "fs/memory/slurm");
         *folder; folder++)
        assert_int_equal(mkdir(*folder, 0700), 0);
    put_file("fs/job/memory.max", "3000\n");
    put_file("fs/job/step/memory.max", "max\n");
    put_file("fs/other/memory.max", "10\n");
    put_file("fs/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put_file("fs/memory/slurm/memory.limit_in_bytes", "2000\n");
    assert_near(xp_group_bytes(put_file("own", "0::/job/step\n"), "fs"), 3000, 0);
    assert_near(
        xp_group_bytes(put_file("own", "5:cpu:/other\n4:memory:/slurm/unseen\n0::/\n"), "fs"), 2000,
        0);
    assert_true(isinf(xp_group_bytes(put_file("own", "0::/\n"), "fs")));
    assert_true(isinf(xp_group_bytes("absent", "fs")));
}

TEST(the_quota_of_cores_is_read_in_either_version) {
    for (const char *const *folder = WORDS("cg", "cg/job", "cg/job/step", "cg/cpu", "cg/cpu/pod");
         *folder; folder++)
        assert_int_equal(mkdir(*folder, 0700), 0);
    put_file("cg/job/cpu.max", "250000 100000\n");
    put_file("cg/job/step/cpu.max", "max 100000\n");
    put_file("cg/cpu/cpu.cfs_quota_us", "-1\n");
    put_file("cg/cpu/pod/cpu.cfs_quota_us", "200000\n");
    put_file("cg/cpu/pod/cpu.cfs_period_us", "50000\n");
    assert_near(xp_group_cores(put_file("own", "0::/job/step\n"), "cg"), 2.5, 0);
    assert_near(xp_group_cores(put_file("own", "3:cpuacct,cpu:/pod\n"), "cg"), 4, 0);
    assert_true(isinf(xp_group_cores(put_file("own", "3:cpuset:/pod\n2:cpu:/\n"), "cg")));
}

TEST(large_stacks_leave_fewer_threads) {
    if (IS_SANITIZED)
        skip();
    put_case("[model]\nname = ns3d\npoints = 32\n[time]\nend = 0.01\n");
    assert_status(
        process_finish(process_start(
            WORDS("sh", "-c",
                  "ulimit -v 900000; OMP_STACKSIZE=1G exec \"$0\" run case.ini --threads 2",
                  PROGRAM_PATH),
            0)),
        0);
}

RUN_TESTS(CASE(the_quota_of_cores_is_read_in_either_version),
          CASE(large_stacks_leave_fewer_threads),
          CASE(a_run_that_needs_the_blas_fits_or_is_refused),
          CASE(a_transform_of_prime_length_fits_or_is_refused),
          CASE(the_limit_is_the_least_of_the_own_group_and_those_above))
