/* Adaptive steps and large grids on the heat equations. */
#include "tests/support/checks.h"

#include <omp.h>

static run_results periodic(const char *method, double tolerance, const char *key) {
    simulation *s = simulation_run(
        simulation_create(RUN_FILE("heat-periodic.ini"),
                          WORDS(text("time.method=%s", method), text("time.rtol=%g", tolerance),
                                text("time.atol=%g", tolerance), key)));
    const run_results results = s->results;
    print_message("%s at %g, %s: mean step %.3g, worst error %.3g\n", method, tolerance, key,
                  results.mean_step, results.error_max);
    simulation_free(s);
    return results;
}

TEST(robust_pairs_keep_their_tolerance) {
    for (int digits = 4; digits <= 6; digits += 2) {
        assert_below(periodic("erk43zb", pow(10, -digits), "time.end=30").error_max,
                     10 * pow(10, -digits));
        assert_below(periodic("erk54lo", pow(10, -digits), "time.end=30").error_max,
                     10 * pow(10, -digits));
    }
    assert_above(periodic("erk43dk", 1e-6, "time.end=30").error_max /
                     periodic("erk43zb", 1e-6, "time.end=30").error_max,
                 50);
}

TEST(stiff_methods_take_far_longer_steps_than_cash_karp) {
    /* Stability fixes Cash-Karp's step, so a short run shows it. */
    const double classical = periodic("cashkarp54", 1e-3, "time.end=1").mean_step;
    assert_relative(classical, 2.3e-5, 0.02);
    assert_above(periodic("erk43zb", 1e-3, "time.end=30").mean_step / classical, 5000);
    const run_results implicit = periodic("esdirk34", 1e-6, "time.end=30");
    assert_above(implicit.mean_step / classical, 100);
    assert_below(implicit.error_max, 2e-5);
}

TEST(a_large_grid_needs_little_memory_and_refuses_the_dense_ways) {
    const char *run_file = put_file(
        "large.ini", "[model]\nname = heat-periodic\npoints = 100000\n[time]\nend = 0.3\nrtol = "
                     "1e-4\natol = 1e-4\n[output]\nevery = 0.3\nfigures = no\n");
    const process p = assert_status(EXPTURB("run", run_file, "--json"), 0);
    assert_below(number_at(json_of(p), "error_max"), 1e-3);
    if (!IS_SANITIZED)
        assert_below(p.peak_bytes, 400e6);
    for (const char *const *way = WORDS("pade", "schur", "eigen"); *way; way++) {
        const char *message =
            assert_status(EXPTURB("run", run_file, "--set", text("time.phi=%s", *way)), 2).err;
        assert_contains(message, "time.phi");
        assert_contains(message, "GiB");
    }
}

TEST(threads_change_no_bit_of_a_large_grid) {
    simulation *runs[2];
    for (int threads = 1; threads <= 2; threads++) {
        omp_set_num_threads(threads);
        runs[threads - 1] = SIMULATE("model.name=heat-integral", "model.points=40959",
                                     "time.step=0.05", "time.end=0.2", "output.every=0.2");
        assert_below(runs[threads - 1]->results.error_max, 1e-7);
    }
    assert_memory_equal(expint_state(runs[0]->integrator), expint_state(runs[1]->integrator),
                        40959 * sizeof(double));
    simulation_free(runs[0]);
    simulation_free(runs[1]);
}

RUN_TESTS(CASE(robust_pairs_keep_their_tolerance),
          CASE(stiff_methods_take_far_longer_steps_than_cash_karp),
          CASE(a_large_grid_needs_little_memory_and_refuses_the_dense_ways),
          CASE(threads_change_no_bit_of_a_large_grid))
