/* The advection problems and the Sod tube. */
#include "tests/support/equations.h"

#include <omp.h>

/* The estimate is a sine too, so its amplitude is sqrt(2) times its RMS. */
static double estimate_amplitude(simulation *s, const char *method, double h) {
    const solver one =
        solver_create(&s->model->problem, method,
                      (expint_options){.atol = 1, .first_step = h, .norm = EXPINT_NORM_RMS});
    grid_start_exact(s->model, NULL, expint_edit_state(one.integrator));
    assert_ok(expint_step(one.integrator, 1, &last_error));
    const double amplitude = sqrt(2) * one.progress->last_error;
    solver_free(one);
    return amplitude;
}

TEST(compact_advection_has_the_reference_errors) {
    const char *const methods[] = {"ck43-2n", "ck43-2n:62/100"};
    const double errors[2][4] = {{-4.647, -5.851, -7.055, -8.259},
                                 {-3.529, -4.432, -5.335, -6.238}};
    const double estimates[2][4] = {{-3.630, -4.535, -5.438, -6.341},
                                    {-3.485, -4.388, -5.291, -6.195}};
    for (size_t m = 0; m < 2; m++) {
        for (int level = 0; level < 4; level++) {
            const int n = 40 << level;
            NOW("%s on %d", methods[m], n);
            simulation *s = SIMULATE("model.name=compact-advection", text("model.points=%d", n),
                                     "time.end=1", text("time.step=1/%d", n),
                                     text("time.method=%s", methods[m]), "time.low_storage=yes");
            assert_near(log10(simulation_value(s, "error_l2", 0)), errors[m][level], 1e-3);
            assert_near(log10(estimate_amplitude(s, methods[m], 1.0 / n)), estimates[m][level],
                        1e-3);
            simulation_free(s);
        }
    }
}

TEST(compact_differences_solve_their_system_across_chunks) {
    const size_t sizes[] = {5, 50, 1300};
    random_stream stream = random_start(4, 0);
    for (size_t k = 0; k < XP_COUNT(sizes); k++) {
        const size_t n = sizes[k];
        simulation *s = simulation_create(
            NULL, WORDS("model.name=compact-advection", text("model.points=%zu", n), "time.end=1"));
        double u[1304], slope[1304];
        for (size_t i = 0; i < n; i++)
            u[i] = random_uniform(&stream);
        s->model->problem.source(0, u, slope, s->model);
        for (size_t i = n; i < 2 * n; i++)
            assert_near(-((slope[(i - 1) % n] + slope[(i + 1) % n]) / 3 + slope[i % n]) / (double)n,
                        7.0 / 9 * (u[(i + 1) % n] - u[(i - 1) % n]) +
                            (u[(i + 2) % n] - u[(i - 2) % n]) / 36,
                        1e-14);
        simulation_free(s);
    }
}

TEST(the_square_wave_has_the_reference_values) {
    simulation *s =
        simulation_run(simulation_create(RUN_FILE("square-wave.ini"), WORDS("time.step=0.2/200")));
    assert_near(simulation_value(s, "error_l1", 0), 0.013209, 1e-6);
    assert_near(simulation_value(s, "mass", 0), 1, 1e-13);
    assert_near(simulation_value(s, "total_variation", 0), 2.000133, 1e-6);
    simulation_free(s);
}

static double exact_density(const model *m, double x) {
    double fields[3];
    m->ops->exact(m, 0.2, (size_t)(x * (double)m->grid.slab_size), 1, fields, 1);
    return fields[0];
}

TEST(the_sod_tube_has_the_reference_values) {
    simulation *s =
        simulation_run(simulation_create(RUN_FILE("sod.ini"), WORDS("time.step=0.2/200")));
    assert_near(simulation_value(s, "error_l1", 0), 0.002583, 1e-6);
    assert_near(simulation_value(s, "mass", 0), 0.5625, 1e-12);
    assert_near(simulation_value(s, "momentum", 0), 0.18, 1e-12);
    assert_near(simulation_value(s, "energy", 0), 1.375, 1e-12);
    simulation_free(s);
    s = simulation_create(RUN_FILE("sod.ini"),
                          WORDS("model.points=1e6", "time.method=ck43-2n", "time.low_storage=yes"));
    const double sides[][3] = {{0.26335681, 1, 1},
                               {0.48594544, 0.42631943, 0.42631943},
                               {0.68549052, 0.42631943, 0.26557371},
                               {0.85043115, 0.26557371, 0.125}};
    for (size_t i = 0; i < XP_COUNT(sides); i++) {
        assert_near(exact_density(s->model, sides[i][0] - 2e-6), sides[i][1], i == 1 ? 1e-5 : 1e-8);
        assert_near(exact_density(s->model, sides[i][0] + 2e-6), sides[i][2], i == 0 ? 1e-5 : 1e-8);
    }
    assert_near(exact_density(s->model, 0.4000005),
                pow(5.0 / 6 - (0.4000005 - 0.5) / (6 * 0.2 * sqrt(1.4)), 5), 1e-12);
    simulation_free(s);
}

/* The most by which one step raises the total variation. */
static double variation_growth(const char *method, double courant) {
    simulation *s = simulation_create(RUN_FILE("square-wave.ini"),
                                      WORDS("model.scheme=upwind", text("time.method=%s", method),
                                            text("time.step=%.17g", courant / 128)));
    simulation_start(s);
    double before = 2, growth = 0;
    for (int step = 0; step < 12; step++) {
        double row[MODEL_MAX_SERIES];
        assert_ok(expint_step(s->integrator, 100, &last_error));
        s->model->ops->observe(s->model, 0, expint_state(s->integrator), row);
        growth = fmax(growth, row[3] - before);
        before = row[3];
    }
    simulation_free(s);
    return growth;
}

TEST(ssp_methods_keep_the_variation_at_their_limit_and_not_beyond) {
    const struct {
        const char *method;
        double limit;
    } cases[] = {{"euler", 1},        {"ssperk-2-2", 1},      {"ssperk-3-2", 2}, {"ssperk-4-2", 3},
                 {"ssperk-10-2", 9},  {"ssperk-3-3", 1},      {"ssperk-4-3", 2}, {"ssperk-9-3", 6},
                 {"ssperk-16-3", 12}, {"ssperk-6-4", 2.2945}, {"ssperk-10-4", 6}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i].method);
        assert_below(variation_growth(cases[i].method, cases[i].limit), 1e-11);
        assert_above(variation_growth(cases[i].method, 1.6 * cases[i].limit), 1e-2);
    }
}

TEST(threads_change_no_bit_of_the_sod_tube) {
    simulation *runs[2];
    for (int threads = 1; threads <= 2; threads++) {
        omp_set_num_threads(threads);
        runs[threads - 1] = simulation_run(simulation_create(
            RUN_FILE("sod.ini"), WORDS("model.points=12288", "time.end=1e-4", "output.every=1")));
    }
    assert_memory_equal(expint_state(runs[0]->integrator), expint_state(runs[1]->integrator),
                        sizeof(double[3 * 12288]));
    simulation_free(runs[0]);
    simulation_free(runs[1]);
}

RUN_TESTS(CASE(compact_advection_has_the_reference_errors),
          CASE(compact_differences_solve_their_system_across_chunks),
          CASE(the_square_wave_has_the_reference_values),
          CASE(the_sod_tube_has_the_reference_values),
          CASE(ssp_methods_keep_the_variation_at_their_limit_and_not_beyond),
          CASE(threads_change_no_bit_of_the_sod_tube))
