/* The phi functions of many real rates at once. */
#include "expint/operators/weights.h"
#include "phi/phi.h"
#include "tests/support/checks.h"

#include <float.h>
#include <stdlib.h>

enum { COUNT = 8 };

/* It stands in one lane, among rates that take the other routes. */
static double phi_of(int k, int order, double z, size_t lane) {
    double rates[COUNT] = {-1e9, 0, 3, -0.01, 705, -720, -2, 40}, out[(PHI_MAX_ORDER + 1) * COUNT];
    rates[lane] = z;
    XP_PICK_VARIANT(xp_weights)->phi(COUNT, 1, rates, order, out, COUNT);
    return out[(size_t)k * COUNT + lane];
}

TEST(they_match_the_reference_in_any_lane) {
    const table *t = read_table(DATA("phi.csv"));
    for (size_t trial = 0; trial < 3 * t->rows; trial++) {
        const size_t row = trial / 3;
        const int k = (int)cell(t, row, "k");
        const double z = cell(t, row, "z_re"), expected = cell(t, row, "phi_re");
        setenv("EXPINT_SIMD", WORDS("baseline", "avx2", "avx512")[trial % 3], 1);
        for (int order = k; cell(t, row, "z_im") == 0 && order <= PHI_MAX_ORDER; order++) {
            NOW("phi_%d(%g) among %d", k, z, order);
            assert_near(phi_of(k, order, z, 0), expected, 2e-15 * fabs(expected) + 2 * DBL_MIN);
            assert_true(phi_of(k, order, z, 0) == phi_of(k, order, z, 1 + row % (COUNT - 1)));
        }
    }
}

TEST(they_match_their_series_at_random_points) {
    random_stream stream = random_start(1, 0);
    for (int trial = 0; trial < 20000; trial++) {
        const int k = trial % 6;
        const double z = 10 * random_uniform(&stream) - 5;
        long double sum = 1;
        for (int n = 80; n > 0; n--)
            sum = 1 + sum * z / (k + n);
        NOW("phi_%d(%.17g)", k, z);
        assert_relative(phi_of(k, k + trial % 4, z, 0), (double)(sum * phi_at_zero(k)), 2e-15);
    }
}

TEST(the_exponential_is_right_over_its_whole_range) {
    for (int i = -7070; i < 7090; i++)
        assert_relative(phi_of(0, 2, i / 10.0, 3), (double)expl(i / 10.0), 2 * DBL_EPSILON);
    assert_relative(phi_of(5, 5, 720, 2), (double)(expl(720) / powl(720, 5)), 1e-14);
    assert_true(isnan(phi_of(2, 3, NAN, 1)) && phi_of(1, 3, -INFINITY, 1) == 0);
}

RUN_TESTS(CASE(they_match_the_reference_in_any_lane),
          CASE(they_match_their_series_at_random_points),
          CASE(the_exponential_is_right_over_its_whole_range))
