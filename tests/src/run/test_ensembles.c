/* Several members in one run. */
#include "tests/support/cases.h"

TEST(an_ensemble_does_not_depend_on_the_threads) {
    put_case(NOISY_SHELLS "[time]\nend = 2\n[run]\nmembers = 5\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "one", "--threads", "1"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "three", "--threads", "3"), 0);
    assert_same_results("one", "three");
    const table *members = read_table("one/members.csv"), *series = read_table("one/series.csv");
    double sum = 0, squares = 0;
    for (size_t i = 0; i < 5; i++) {
        sum += cell(members, i, "energy");
        squares += pow(cell(members, i, "energy"), 2);
    }
    assert_relative(cell(series, 100, "energy"), sum / 5, 1e-14);
    assert_relative(cell(series, 100, "energy_error"), sqrt((squares - sum * sum / 5) / 20), 1e-10);
    assert_above(cell(series, 100, "energy_error"), 1e-3);
}

RUN_TESTS(CASE(an_ensemble_does_not_depend_on_the_threads))
