/* The mode that keeps two state vectors. */
#include "tests/support/checks.h"

TEST(the_low_storage_mode_counts_what_the_other_rejects) {
    simulation *low = simulation_run(
        simulation_create(RUN_FILE("orbit.ini"), WORDS("time.atol=1e-3", "time.safety=1")));
    simulation *full = simulation_run(simulation_create(
        RUN_FILE("orbit.ini"), WORDS("time.atol=1e-3", "time.safety=1", "time.low_storage=no")));
    assert_true(low->results.rejected == 0 && low->results.over_tolerance > 10);
    assert_true(full->results.rejected > 10 && full->results.over_tolerance == 0);
    assert_contains(low->results.report.warnings.texts[0], "over tolerance");
    simulation_free(low);
    simulation_free(full);
}

TEST(the_low_storage_mode_holds_two_vectors) {
    if (IS_SANITIZED)
        skip(); /* the sanitizer's own memory would be measured */
    double peaks[2];
    for (int large = 0; large < 2; large++)
        peaks[large] =
            assert_status(EXPTURB("run", RUN_FILE("square-wave.ini"), "--set",
                                  large ? "model.points=1e7" : "model.points=100", "--set",
                                  "time.method=ck43-2n", "--set", "time.low_storage=yes", "--set",
                                  "time.end=1e-7", "--set", "output.figures=no", "--out", "low",
                                  "--force"),
                          0)
                .peak_bytes;
    print_message("%.3f state vectors above a run of 100 points\n", (peaks[1] - peaks[0]) / 8e7);
    assert_below(peaks[1] - peaks[0], 2.2 * 8e7);
}

RUN_TESTS(CASE(the_low_storage_mode_counts_what_the_other_rejects),
          CASE(the_low_storage_mode_holds_two_vectors))
