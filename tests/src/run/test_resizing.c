/* Starts from a state of another size. */
#include "tests/support/array_files.h"

static double energy_from(const char *start, const char *size) {
    assert_status(EXPTURB("run", "case.ini", "--set", text("initial.file=%s", start), "--set", size,
                          "--set", "initial.resize=yes", "--out", "resized", "--force"),
                  0);
    return cell(read_table("resized/series.csv"), 0, "energy");
}

TEST(modes_are_padded_and_cut) {
    put_case(
        "[model]\nname = ns3d\npoints = 12, 10, 16\nviscosity = 0\n[initial]\nkind = expression\n"
        "u = sin(z) + cos(5*z) + cos(y + 2*z)\n[time]\nend = 1e-9\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "first"), 0);
    assert_contains(
        assert_status(
            EXPTURB("run", "case.ini", "--set", "initial.file=first", "--set", "model.points=8"), 2)
            .err,
        "initial.resize");
    for (size_t points = 9; points <= 20; points += 11) {
        assert_near(energy_from("first", text("model.points=%zu", points)),
                    points == 9 ? 0.5 : 0.75, 1e-13);
        size_t count = 0;
        const double *u = dataset_values("resized/final_state.h5", "u", false, &count);
        assert_int_equal(count, points * points * points);
        for (size_t i = 0; i < count; i++) {
            const size_t row = i / points % points, slab = i / points / points;
            const double y = 2 * M_PI * (double)row / (double)points,
                         z = 2 * M_PI * (double)slab / (double)points;
            assert_near(u[i], sin(z) + (points == 9 ? 0 : cos(5 * z)) + cos(y + 2 * z), 1e-13);
        }
    }
    assert_status(EXPTURB("run", "resized/run.ini", "--out", "again"), 0);
    assert_same_results("resized", "again");
}

TEST(a_table_of_points_is_interpolated) {
    put_case("[model]\nname = burgers\n[time]\nend = 1e-12\n");
    put_file("wave.txt", "u\n1\n0.5\n-0.5\n-1\n-0.5\n0.5\n");
    assert_near(energy_from("wave.txt", "model.points=32"), 0.25, 1e-14);
    assert_near(cell(read_table("resized/final_state.csv"), 3, "u"), cos(3 * M_PI / 16), 1e-11);
}

TEST(shells_are_added_and_dropped) {
    put_case("[model]\nname = goy\n[time]\nend = 1e-6\n");
    put_file("shells.csv", "shell,re,im\n0,1,0\n1,0,2\n2,3,0\n3,0,4\n4,5,0\n");
    assert_near(energy_from("shells.csv", "model.shells=12"), 27.5, 1e-14);
    assert_near(energy_from("shells.csv", "model.shells=4"), 15, 1e-14);
    assert_contains(
        assert_status(EXPTURB("run", "case.ini", "--set", "initial.file=shells.csv"), 2).err,
        "initial.resize");
}

TEST(the_highest_mode_of_the_source_is_kept) {
    double values[4 * 4 * 4];
    for (int i = 0; i < 64; i++)
        values[i] = (i % 2 ? -1 : 1) + 2 * (i / 4 % 2 ? -1 : 1) + 3 * (i / 16 % 2 ? -1 : 1);
    put_file("a.model", "space = periodic 3\nreal a\ndt(a) = 0\n");
    put_case("[model]\nname = a.model\n[time]\nend = 1\n");
    assert_near(
        energy_from(put_npy("a.npy", "<f8", false, H5_EXTENT(4, 4, 4), values), "model.points=9"),
        (1 + 4 + 9) / 4.0, 1e-13);
}

RUN_TESTS(CASE(modes_are_padded_and_cut), CASE(a_table_of_points_is_interpolated),
          CASE(shells_are_added_and_dropped), CASE(the_highest_mode_of_the_source_is_kept))
