/* White noise on a field that A couples to others, against the stationary laws of linear equations.
 */
#include "tests/support/model_files.h"

#include <string.h>

static const table *run_with_noise(const char *content, const char *end, const char *every,
                                   const char *key) {
    put_model(content);
    const process p = assert_status(
        EXPTURB("run", "--set", "model.name=case.model", "--set", "forcing.kind=white", "--set",
                "forcing.injection=1", "--set", text("time.end=%s", end), "--set",
                text("output.every=%s", every), "--set", key, "--set", "output.figures=no", "--out",
                "out", "--force", "--json"),
        0);
    assert_null(strstr(p.err, "budget"));
    assert_near(number_at(json_of(p), "budget_residual"), 0, 0.05);
    return read_table("out/series.csv");
}

static double mean_of(const table *series, const char *column) {
    double sum = 0;
    for (size_t row = 0; row < series->rows; row++)
        sum += cell(series, row, column);
    return sum / (double)series->rows;
}

#define ONE_SHELL "space = shells\ndefault shells = 1\n"

/* With s = a + b and d = a - b: ds = -s dt + dW and dd = -(2 K + 1) d dt + dW, where dW^2 = 2 dt.
 */
TEST(a_fast_exchange_shares_the_noise_out) {
    const table *series =
        run_with_noise(ONE_SHELL "real a, b\ndt(a) = 1e5*(b - a) - a\ndt(b) = 1e5*(a - b) - b\n"
                                 "quantity slow = (a + b)^2\nquantity fast = (a - b)^2",
                       "4000", "0.7", "forcing.shells=0");
    assert_relative(mean_of(series, "slow"), 1, 0.08);
    assert_relative(mean_of(series, "fast"), 1 / (2e5 + 1), 0.08);
}

/* u' = -u + conj(u) / 2 damps the real part at 1/2 and the imaginary one at 3/2. */
TEST(a_conjugate_term_makes_the_noise_unequal) {
    const table *series = run_with_noise(
        ONE_SHELL "complex u\ndt(u) = conj(u)/2 - u\nquantity p = re(u)^2\nquantity q = im(u)^2",
        "4000", "0.7", "forcing.shells=0");
    assert_relative(mean_of(series, "p"), 1, 0.1);
    assert_relative(mean_of(series, "q"), 1.0 / 3, 0.08);
}

/* The rows lie far closer than the steps. Noise enters a alone, so over a short time a changes as
 * the noise does, and b by its slope. */
TEST(rows_inside_a_step_lie_on_one_path) {
    const table *series =
        run_with_noise(ONE_SHELL "real a, b\ndt(a) = 30*b - a\ndt(b) = -30*a - b\n"
                                 "quantity first = a\nquantity second = b",
                       "3", "5e-4", "forcing.shells=0");
    double squares = 0, misses = 0;
    const double h = 5e-4, count = (double)series->rows - 1;
    for (size_t row = 1; row < series->rows; row++) {
        const double a[] = {cell(series, row - 1, "first"), cell(series, row, "first")},
                     b[] = {cell(series, row - 1, "second"), cell(series, row, "second")};
        squares += pow(a[1] - a[0] - h * (30 * b[0] - a[0]), 2);
        misses += pow(b[1] - b[0] + h * (30 * (a[0] + a[1]) + b[0] + b[1]) / 2, 2);
    }
    assert_relative(squares / count, 2 * h, 0.06);
    assert_relative(misses / count, 900 * 2 * pow(h, 3) / 12, 0.08);
}

/* Waves exchange the energy, and the drag takes 2 E of it. */
TEST(a_rotating_flow_takes_its_injection_and_no_divergence) {
    const table *series = run_with_noise(
        "space = periodic 3\ndefault points = 6\nsolenoidal u\nreal b\n"
        "up = vector(0, 0, 1)\ndt(u) = 300*cross(u, up) + 200*b*up - u\n"
        "dt(b) = -200*u.z - b\nquantity divergence = div(u)^2\nquantity share = b^2/2",
        "200", "0.31", "forcing.band=1,2");
    assert_relative(mean_of(series, "energy"), 0.5, 0.05);
    assert_above(mean_of(series, "share"), 0.02);
    assert_below(mean_of(series, "divergence"), 1e-20);
}

RUN_TESTS(CASE(a_fast_exchange_shares_the_noise_out),
          CASE(a_conjugate_term_makes_the_noise_unequal), CASE(rows_inside_a_step_lie_on_one_path),
          CASE(a_rotating_flow_takes_its_injection_and_no_divergence))
