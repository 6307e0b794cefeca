/* The problems of Carpenter and Kennedy, and of Fekete, Conde and Shadid. */
#include "expint/check.h"
#include "expint/methods/method.h"
#include "models/catalog.h"
#include "tests/support/equations.h"

#include <omp.h>
#include <string.h>

TEST(the_scalar_problem_has_the_reference_errors) {
    const struct {
        const char *method, *mode;
        double errors[2];
    } cases[] = {{"rk4", "no", {-7.770e-8, -4.434e-9}},
                 {"ck43-2n", "no", {-3.000e-5, -3.758e-6}},
                 {"ck43-2n", "yes", {-3.000e-5, -3.758e-6}},
                 {"williamson33-2n", "yes", {-2.720e-5, -3.388e-6}}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        for (int finer = 0; finer < 2; finer++) {
            simulation *s =
                SIMULATE("model.name=scalar", "time.end=20", text("time.step=20/%d", 400 << finer),
                         text("time.method=%s", cases[i].method),
                         text("time.low_storage=%s", cases[i].mode));
            assert_relative(simulation_value(s, "y", 0) - 2.4916502718504145,
                            cases[i].errors[finer], 3e-4);
            simulation_free(s);
        }
    }
}

TEST(the_2n_coefficients_are_the_published_ones) {
    const double a[] = {0, -756391.0 / 934407, -36441873.0 / 15625000, -1953125.0 / 1085297},
                 b[] = {8.0 / 141, 6627.0 / 2000, 609375.0 / 1085297, 198961.0 / 526383};
    expint_method *method = NULL;
    assert_ok(expint_method_load("ck43-2n:86/125", &method, &last_error));
    for (size_t i = 0; i < 4; i++) {
        assert_near(method->low_a[i], a[i], 1e-13);
        assert_near(method->low_b[i], b[i], 1e-13);
    }
    expint_method_free(method);
}

TEST(the_orbit_takes_the_reference_steps) {
    const double end[] = {-1.295266250987574, 0.4003938963792322, -0.6775390924707566,
                          -0.1270838154278686};
    simulation *s = simulation_run(simulation_create(RUN_FILE("orbit.ini"), WORDS("time.end=20")));
    double exact[4];
    s->model->ops->exact(s->model, 20, 0, 4, exact, 4);
    for (size_t i = 0; i < 4; i++)
        assert_near(exact[i], end[i], 1e-14);
    assert_near(s->results.steps, 1940, 0);
    assert_near(s->results.over_tolerance, 0, 0);
    assert_near(simulation_value(s, "error", 0), 3.84e-5, 0.005e-5);
    simulation_free(s);
}

TEST(the_low_storage_mode_counts_what_the_other_rejects) {
    simulation *low = simulation_run(
        simulation_create(RUN_FILE("orbit.ini"), WORDS("time.atol=1e-3", "time.safety=1")));
    simulation *full = simulation_run(simulation_create(
        RUN_FILE("orbit.ini"), WORDS("time.atol=1e-3", "time.safety=1", "time.low_storage=no")));
    assert_true(low->results.rejected == 0 && low->results.over_tolerance > 10);
    assert_true(full->results.rejected > 10 && full->results.over_tolerance == 0);
    assert_contains(low->results.report.warnings[0], "over tolerance");
    simulation_free(low);
    simulation_free(full);
}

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
        s->model->ops->observe(s->model, expint_state(s->integrator), row);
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

TEST(every_family_of_methods_runs_every_model) {
    const model_kind *kind = NULL;
    for (size_t i = 0; (kind = model_kind_at(i)); i++) {
        const bool is_shell = i < 2,
                   is_sized = !is_shell && !strstr("allen-cahn inverse scalar orbit", kind->name);
        double energies[5], *energy = energies;
        for (const char *const *method =
                 WORDS("cashkarp54", "erk43zb", "ssperk-9-3", "esdirk34", "ck43-2n");
             *method; method++, energy++) {
            NOW("%s with %s", kind->name, *method);
            simulation *s = SIMULATE(text("model.name=%s", kind->name),
                                     is_shell   ? "model.shells=6"
                                     : is_sized ? "model.points=8"
                                                : "run.seed=1",
                                     "time.end=0.02", "output.every=0.01", "time.rtol=1e-8",
                                     text("time.method=%s", *method),
                                     text("time.low_storage=%d", strcmp(*method, "ck43-2n") == 0));
            *energy = simulation_value(s, "energy", 0);
            assert_relative(*energy, energies[0], 1e-5);
            simulation_free(s);
        }
    }
}

RUN_TESTS(CASE(the_scalar_problem_has_the_reference_errors),
          CASE(the_2n_coefficients_are_the_published_ones),
          CASE(the_orbit_takes_the_reference_steps),
          CASE(the_low_storage_mode_counts_what_the_other_rejects),
          CASE(compact_advection_has_the_reference_errors),
          CASE(compact_differences_solve_their_system_across_chunks),
          CASE(the_square_wave_has_the_reference_values),
          CASE(the_sod_tube_has_the_reference_values),
          CASE(ssp_methods_keep_the_variation_at_their_limit_and_not_beyond),
          CASE(threads_change_no_bit_of_the_sod_tube), CASE(the_low_storage_mode_holds_two_vectors),
          CASE(every_family_of_methods_runs_every_model))
