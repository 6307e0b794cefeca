/* The phi functions of many rates at once. */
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
    XP_PICK_VARIANT(xp_weights)->phi((xp_rates){rates, NULL, 1, COUNT}, order, out, COUNT);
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

static double complex complex_phi_of(int k, int order, double complex z, size_t lane) {
    double re[COUNT] = {-1e200, 0, 3, -0.01, 705, -720, -2, 40},
           im[COUNT] = {0, 1e9, 1, 0, -3, 7, 0, 2}, out[2 * (PHI_MAX_ORDER + 1) * COUNT];
    re[lane] = creal(z);
    im[lane] = cimag(z);
    XP_PICK_VARIANT(xp_weights)->phi((xp_rates){re, im, 1, COUNT}, order, out, COUNT);
    return out[2 * (size_t)k * COUNT + lane] + I * out[(2 * (size_t)k + 1) * COUNT + lane];
}

TEST(complex_ones_match_the_reference) {
    const table *t = read_table(DATA("phi.csv"));
    for (size_t trial = 0; trial < 3 * t->rows; trial++) {
        const size_t row = trial / 3;
        const int k = (int)cell(t, row, "k");
        const double complex z = cell(t, row, "z_re") + I * cell(t, row, "z_im"),
                             expected = cell(t, row, "phi_re") + I * cell(t, row, "phi_im");
        setenv("EXPINT_SIMD", WORDS("baseline", "avx2", "avx512")[trial % 3], 1);
        for (int order = k; order <= PHI_MAX_ORDER; order++) {
            NOW("phi_%d(%g%+gi) among %d", k, creal(z), cimag(z), order);
            assert_below(cabs(complex_phi_of(k, order, z, row % COUNT) - expected),
                         1e-14 * cabs(expected) + 2 * DBL_MIN);
        }
    }
}

TEST(a_rotation_is_right_at_any_angle) {
    random_stream stream = random_start(2, 0);
    for (int trial = 0; trial < 10000; trial++) {
        const double angle = (trial % 2 ? 1 : -1) * pow(10, 12 * random_uniform(&stream) - 3);
        NOW("angle %.17g", angle);
        assert_below(
            (double)cabsl(complex_phi_of(0, 1, I * angle, 2) - cexpl(I * (long double)angle)),
            2 * DBL_EPSILON);
    }
}

RUN_TESTS(CASE(complex_ones_match_the_reference), CASE(a_rotation_is_right_at_any_angle),
          CASE(they_match_the_reference_in_any_lane),
          CASE(they_match_their_series_at_random_points),
          CASE(the_exponential_is_right_over_its_whole_range))
