#include "tests/support/checks.h"

#include <omp.h>
#include <string.h>

/* The table has five rows for each problem, method and weights. Returns how many were compared. */
static int compare_with_reference(const char *way, size_t every_group, size_t every_row) {
    const table *t = read_table(DATA("parabolic_errors.csv"));
    int compared = 0;
    for (size_t first = 0; first < t->rows; first += 5 * every_group) {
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

TEST(the_diagonal_way_matches_the_reference) {
    assert_above(compare_with_reference("diagonal", 1, 1), 180);
}

TEST(the_pade_way_matches_the_reference) {
    assert_above(compare_with_reference("pade", IS_SANITIZED ? 9 : 1, 1), IS_SANITIZED ? 20 : 180);
}

TEST(the_other_ways_match_a_sample_of_the_reference) {
    assert_above(compare_with_reference("eigen", 5, 1), 30);
    assert_above(compare_with_reference("schur", 7, 2), 12);
    assert_above(compare_with_reference("krylov", IS_SANITIZED ? 40 : 9, 3), IS_SANITIZED ? 3 : 8);
}

TEST(order_reduction_is_flagged_where_it_is_known) {
    const json_t *rows = json_of(
        assert_status(EXPTURB("order", "--problem", "heat-integral", "--methods",
                              "erk4cm,erk4k,erk4ho5,erk43zb", "--steps", "64,128", "--json"),
                      0));
    const double orders[] = {2.4, 3.2, 3.9, 3.8};
    for (size_t i = 0; i < 4; i++) {
        assert_true(json_is_null(json_object_get(json_array_get(rows, 2 * i), "observed_order")));
        assert_near(number_at(json_array_get(rows, 2 * i + 1), "observed_order"), orders[i], 0.05);
        assert_int_equal(
            json_is_true(json_object_get(json_array_get(rows, 2 * i + 1), "order_reduction")),
            i < 2);
    }
}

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

TEST(only_the_integrating_factor_misses_the_fixed_point) {
    const double h = 0.05, rate = 6;
    for (const char *const *method = WORDS("expeuler", "euler", "impliciteuler", "ifeuler");
         *method; method++) {
        simulation *s = simulation_run(simulation_create(
            RUN_FILE("inverse.ini"), WORDS(text("time.method=%s", *method), "time.end=10")));
        /* y = exp(-rate h) (y + h / y) has its own fixed point. */
        assert_relative(
            simulation_value(s, "y", 0),
            strcmp(*method, "ifeuler") == 0 ? sqrt(h / expm1(rate * h)) : 1 / sqrt(rate), 1e-12);
        simulation_free(s);
    }
}

TEST(the_chebyshev_operator_differentiates_polynomials) {
    simulation *s = simulation_create(RUN_FILE("allen-cahn.ini"), WORDS("model.viscosity=1"));
    const size_t n = s->model->problem.size;
    double u[24], source[24];
    for (size_t i = 0; i < n; i++)
        u[i] = pow(grid_coordinate(s->model, i), 7);
    s->model->problem.source(0, u, source, s->model);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            source[i] += s->model->problem.dense[i * n + j] * u[j];
        assert_near(source[i], 42 * pow(grid_coordinate(s->model, i), 5) + u[i] - pow(u[i], 3),
                    1e-10);
    }
    simulation_free(s);
}

TEST(the_ways_for_a_dense_matrix_agree_on_allen_cahn) {
    simulation *explicit = simulation_run(simulation_create(
        RUN_FILE("allen-cahn.ini"),
        WORDS("time.method=dormandprince54", "time.rtol=1e-11", "time.atol=1e-11", "time.end=10")));
    for (const char *const *key =
             WORDS("time.phi=auto", "time.phi=schur", "time.phi=krylov", "time.method=esdirk34");
         *key; key++) {
        simulation *s = simulation_run(
            simulation_create(RUN_FILE("allen-cahn.ini"),
                              WORDS(*key, "time.rtol=1e-8", "time.atol=1e-8", "time.end=10")));
        NOW("%s", *key);
        for (size_t i = 0; i < s->model->problem.size; i++)
            assert_near(expint_state(s->integrator)[i], expint_state(explicit->integrator)[i],
                        1e-6);
        simulation_free(s);
    }
    simulation_free(explicit);
}

RUN_TESTS(CASE(the_diagonal_way_matches_the_reference), CASE(the_pade_way_matches_the_reference),
          CASE(the_other_ways_match_a_sample_of_the_reference),
          CASE(order_reduction_is_flagged_where_it_is_known),
          CASE(robust_pairs_keep_their_tolerance),
          CASE(stiff_methods_take_far_longer_steps_than_cash_karp),
          CASE(a_large_grid_needs_little_memory_and_refuses_the_dense_ways),
          CASE(threads_change_no_bit_of_a_large_grid),
          CASE(only_the_integrating_factor_misses_the_fixed_point),
          CASE(the_chebyshev_operator_differentiates_polynomials),
          CASE(the_ways_for_a_dense_matrix_agree_on_allen_cahn))
