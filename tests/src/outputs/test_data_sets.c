/* Trajectories of 2-D and 3-D runs. */
#include "src/formats/h5.h"
#include "tests/support/cases.h"

static const char *ensemble_case(void) {
    return put_case(
        "[model]\nname = ns2d\npoints = 24, 16\nviscosity = 0.01\n[forcing]\nkind = ou\n"
        "[initial]\nkind = random\n[run]\nmembers = 3\n[time]\nend = 1\nstep = 1/512\n"
        "[output]\nevery = 0.25\ntrajectory = yes\n");
}

TEST(every_member_is_kept_at_every_row) {
    assert_status(EXPTURB("run", ensemble_case(), "--out", "full"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "small", "--set",
                          "output.trajectory_points=6,8", "--set",
                          "output.trajectory_precision=single"),
                  0);
    static double full[5][3][16][24], small[5][3][8][6];
    h5_file file = h5_open("full/trajectory.h5", "full", H5_READ, &last_error);
    assert_true(h5_same_extent(h5_shape(&file, "vorticity"), H5_EXTENT(5, 3, 16, 24)));
    h5_read(&file, "vorticity", H5_REAL, H5_EXTENT(0), H5_EXTENT(5, 3, 16, 24), full);
    assert_ok(h5_close(&file));
    file = h5_open("small/trajectory.h5", "small", H5_READ, &last_error);
    h5_read(&file, "vorticity", H5_REAL, H5_EXTENT(0), H5_EXTENT(5, 3, 8, 6), small);
    assert_ok(h5_close(&file));
    size_t count = 0;
    assert_memory_equal(full[4],
                        dataset_values("full/final_members.h5", "vorticity", false, &count),
                        sizeof full[4]);
    for (size_t row = 0; row < 5; row++) {
        double enstrophy = 0;
        for (size_t i = 0; i < count; i++) {
            const size_t m = i / 384, y = i / 24 % 16, x = i % 24;
            enstrophy += full[row][m][y][x] * full[row][m][y][x] / 2 / (double)count;
            if (x % 4 == 0 && y % 2 == 0)
                assert_near(small[row][m][y / 2][x / 4], (float)full[row][m][y][x], 0);
        }
        assert_relative(enstrophy, cell(read_table("full/series.csv"), row, "enstrophy"), 1e-12);
    }
}

TEST(stopping_and_extending_keep_the_bits) {
    assert_status(EXPTURB("run", ensemble_case(), "--out", "whole", "--set", "time.end=2"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "pieces", "--set", "run.wall_limit=1e-6"), 3);
    assert_status(EXPTURB("resume", "pieces", "--set", "run.wall_limit=0"), 0);
    assert_status(EXPTURB("resume", "pieces", "--set", "time.end=2"), 0);
    size_t counts[2];
    const double *whole = dataset_values("whole/trajectory.h5", "vorticity", false, &counts[0]),
                 *pieces = dataset_values("pieces/trajectory.h5", "vorticity", false, &counts[1]);
    assert_true(counts[0] == (size_t)9 * 3 * 16 * 24 && counts[1] == counts[0]);
    assert_memory_equal(whole, pieces, counts[0] * sizeof *whole);
}

TEST(what_cannot_be_kept_is_refused_before_the_run) {
    assert_contains(assert_status(EXPTURB("run", ensemble_case(), "--out", "huge", "--set",
                                          "model.points=1024", "--set", "output.every=1e-8"),
                                  2)
                        .err,
                    "GiB free");
    assert_false(path_exists("huge"));
    assert_contains(
        assert_status(EXPTURB("run", "case.ini", "--set", "output.trajectory_points=5"), 2).err,
        "must divide");
}

RUN_TESTS(CASE(every_member_is_kept_at_every_row), CASE(stopping_and_extending_keep_the_bits),
          CASE(what_cannot_be_kept_is_refused_before_the_run))
