/* Every operator gives the reference errors of the two parabolic problems. */
#include "tests/support/checks.h"

#include <string.h>

/* The table has five rows for each problem, method and weights. A null problem stands for both.
 * Returns how many rows were compared. */
static int compare_with_reference(const char *way, const char *problem, size_t every_group,
                                  size_t every_row) {
    const table *t = read_table(DATA("parabolic_errors.csv"));
    int compared = 0;
    for (size_t first = 0; first < t->rows; first += 5 * every_group) {
        if (problem && strcmp(cell_text(t, first, "problem"), problem) != 0)
            continue;
        const char *steps = "";
        for (size_t row = first; row < first + 5; row += every_row)
            steps = text("%s%s%s", steps, row > first ? "," : "", cell_text(t, row, "steps"));
        const json_t *rows = json_of(assert_status(
            EXPTURB("order", "--problem", cell_text(t, first, "problem"), "--methods",
                    cell_text(t, first, "method"), "--steps", steps, "--phi", way, "--json",
                    strcmp(cell_text(t, first, "weights"), "estimate") == 0 ? "--estimate"
                                                                            : "--quiet"),
            0));
        for (size_t row = first; row < first + 5; row += every_row) {
            NOW("%s, row %zu", way, row + 2);
            if (cell(t, row, "error_l2") > 1e-10) {
                assert_relative(
                    number_at(json_array_get(rows, (row - first) / every_row), "error_l2"),
                    cell(t, row, "error_l2"), 0.01);
                compared++;
            }
        }
    }
    return compared;
}

TEST(the_sine_transform_matches_the_reference) {
    assert_above(compare_with_reference("diagonal", NULL, 1, 1), 180);
}

TEST(pade_matches_the_reference_on_heat_integral) {
    assert_above(compare_with_reference("pade", "heat-integral", IS_SANITIZED ? 9 : 1, 1),
                 IS_SANITIZED ? 10 : 90);
}

TEST(pade_matches_the_reference_on_heat_rational) {
    assert_above(compare_with_reference("pade", "heat-rational", IS_SANITIZED ? 9 : 1, 1),
                 IS_SANITIZED ? 10 : 90);
}

TEST(computed_bases_match_a_sample_of_the_reference) {
    assert_above(compare_with_reference("eigen", NULL, 5, 1), 30);
    assert_above(compare_with_reference("schur", NULL, 7, 2), 12);
}

TEST(krylov_matches_a_sample_of_the_reference_on_heat_integral) {
    assert_above(compare_with_reference("krylov", "heat-integral", IS_SANITIZED ? 40 : 9, 3),
                 IS_SANITIZED ? 2 : 4);
}

TEST(krylov_matches_a_sample_of_the_reference_on_heat_rational) {
    assert_above(compare_with_reference("krylov", "heat-rational", IS_SANITIZED ? 40 : 9, 3),
                 IS_SANITIZED ? 2 : 4);
}

RUN_TESTS(CASE(the_sine_transform_matches_the_reference),
          CASE(pade_matches_the_reference_on_heat_integral),
          CASE(pade_matches_the_reference_on_heat_rational),
          CASE(computed_bases_match_a_sample_of_the_reference),
          CASE(krylov_matches_a_sample_of_the_reference_on_heat_integral),
          CASE(krylov_matches_a_sample_of_the_reference_on_heat_rational))
