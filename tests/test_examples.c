/* The C programs in runs/. */
#include "tests/support/checks.h"

#include <stdlib.h>
#include <string.h>

static const char *output_of(const char *example) {
    return assert_status(process_finish(
                             process_start(WORDS(text(BUILD_PATH "/runs/example_%s", example)), 0)),
                         0)
        .out;
}

static double number_after(const char *output, const char *label) {
    const char *found = strstr(output, label);
    return found ? strtod(found + strlen(label), NULL) : NAN;
}

TEST(the_stiffest_entry_follows_its_source) {
    assert_relative(number_after(output_of("diagonal"), "y[3] ="), cos(10) / 1e6, 2e-6);
}

TEST(the_ways_agree_on_the_sparse_matrix) {
    const char *output = output_of("sparse");
    const double pade = number_after(output, "pade   u(0.75) =");
    assert_near(pade, 0.7, 0.2);
    assert_near(number_after(output, "schur  u(0.75) ="), pade, 2e-6);
    assert_near(number_after(output, "krylov u(0.75) ="), pade, 2e-6);
}

TEST(the_cascade_starts_with_its_energy_and_loses_it) {
    const char *output = output_of("shell");
    assert_near(number_after(output, "t = 0  energy ="), 0.5, 0);
    assert_near(number_after(output, "t = 5  energy ="), 0.1, 0.1);
}

RUN_TESTS(CASE(the_stiffest_entry_follows_its_source), CASE(the_ways_agree_on_the_sparse_matrix),
          CASE(the_cascade_starts_with_its_energy_and_loses_it))
