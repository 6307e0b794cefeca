#include "tests/support/checks.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static const char *const INSTRUCTION_SETS[] = {"baseline", "avx2", "avx512", NULL};

static double window_error(const char *name, int shells, double viscosity, double end,
                           const char *rtol, const char *atol, const char *method) {
    simulation *s = SIMULATE(text("model.name=%s", name), text("model.shells=%d", shells),
                             text("model.viscosity=%g", viscosity), text("time.end=%g", end),
                             text("initial.file=" DATA("%s%d_start.csv"), name, shells), rtol, atol,
                             text("time.method=%s", method));
    const double error = error_against_table(s->model, expint_state(s->integrator),
                                             text(DATA("%s%d_end.csv"), name, shells));
    print_message("%s%d with %s and %s kernels: %.2g\n", name, shells, method,
                  xp_instructions_name(), error);
    simulation_free(s);
    return error;
}

TEST(the_reference_windows_are_met_by_every_instruction_set) {
    for (const char *const *set = INSTRUCTION_SETS; *set; set++) {
        setenv("EXPINT_SIMD", *set, 1);
        for (const char *const *method = WORDS("erk43zb", "cashkarp54"); *method; method++) {
            assert_below(
                window_error("goy", 20, 1e-6, 0.2, "time.rtol=1e-11", "time.atol=1e-15", *method),
                1e-9);
            assert_below(
                window_error("sabra", 20, 1e-6, 0.1, "time.rtol=1e-11", "time.atol=1e-15", *method),
                1e-9);
            assert_below(
                window_error("goy", 32, 1e-11, 0.01, "time.rtol=1e-6", "time.atol=1e-10", *method),
                1e-5);
        }
    }
    assert_below(
        window_error("goy", 32, 1e-11, 0.01, "time.rtol=1e-6", "time.atol=1e-10", "erk32zb"), 1e-5);
}

enum { MOST = 48 };

typedef struct {
    simulation *s;
    bool sabra;
    int shells;
    size_t stride;
    double ratio, delta, y[2 * MOST], slope[2 * MOST];
} random_case;

static random_case draw_case(random_stream *stream, int trial) {
    random_case c = {.sabra = trial % 2,
                     .shells = 1 + trial % 41,
                     .ratio = 1.1 + random_uniform(stream),
                     .delta = 0.2 + 1.4 * random_uniform(stream)};
    setenv("EXPINT_SIMD", INSTRUCTION_SETS[trial % 3], 1);
    c.s = simulation_create(NULL, WORDS(c.sabra ? "model.name=sabra" : "model.name=goy",
                                        text("model.shells=%d", c.shells), "model.k0=0.3",
                                        text("model.ratio=%.17g", c.ratio),
                                        text("model.delta=%.17g", c.delta), "time.end=1",
                                        text("run.seed=%d", trial)));
    unsetenv("EXPINT_SIMD");
    NOW("trial %d", trial);
    simulation_start(c.s);
    c.stride = expint_stride((size_t)c.shells);
    memcpy(c.y, expint_state(c.s->integrator), 2 * c.stride * sizeof(double));
    c.s->model->problem.source(0, c.y, c.slope, c.s->model);
    return c;
}

static double complex shell(const random_case *c, const double *y, int n) {
    return n < 0 || n >= c->shells ? 0 : y[n] + I * y[c->stride + (size_t)n];
}

static double complex defined_term(const random_case *c, int n) {
    const double k = 0.3 * pow(c->ratio, n), b = -c->delta, third = c->delta - 1, r = c->ratio;
    const double complex u[] = {shell(c, c->y, n - 2), shell(c, c->y, n - 1), 0,
                                shell(c, c->y, n + 1), shell(c, c->y, n + 2)};
    if (c->sabra)
        return I * k * (r * u[4] * conj(u[3]) + b * u[3] * conj(u[1]) - third / r * u[1] * u[0]);
    return I * k * conj(u[3] * u[4] + b / r * u[1] * u[3] + third / (r * r) * u[1] * u[0]);
}

TEST(the_nonlinear_term_is_its_definition_and_conserves_both_invariants) {
    random_stream stream = random_start(5, 0);
    for (int trial = 0; trial < 246; trial++) {
        const random_case c = draw_case(&stream, trial);
        double energy = 0, helicity = 0, energy_scale = 0, helicity_scale = 0;
        for (int n = 0; n < (int)c.stride; n++) {
            const double complex found = c.slope[n] + I * c.slope[c.stride + (size_t)n];
            assert_below(cabs(found - (n < c.shells ? defined_term(&c, n) : 0)),
                         1e-14 * pow(c.ratio, n / 3.0));
            const double complex work = conj(shell(&c, c.y, n)) * found;
            energy += creal(work);
            energy_scale += cabs(work);
            helicity += creal(work) / pow(c.delta - 1, n);
            helicity_scale += cabs(work / pow(c.delta - 1, n));
        }
        assert_below(fabs(energy), 2e-15 * energy_scale);
        assert_below(fabs(helicity), 4e-15 * helicity_scale);
        simulation_free(c.s);
    }
}

TEST(the_tangent_source_matches_finite_differences) {
    random_stream stream = random_start(6, 0);
    for (int trial = 0; trial < 82; trial++) {
        const random_case c = draw_case(&stream, trial);
        const double step = 1e-4;
        double v[2 * MOST] = {0}, tangent[2 * MOST], shifted[2][2 * MOST], slopes[2][2 * MOST];
        for (size_t i = 0; i < 2 * c.stride; i++) {
            v[i] = c.y[i] * creal(random_gaussian(&stream));
            shifted[0][i] = c.y[i] - step * v[i];
            shifted[1][i] = c.y[i] + step * v[i];
        }
        c.s->model->ops->tangent(c.s->model, c.y, 1, v, tangent);
        for (int side = 0; side < 2; side++)
            c.s->model->problem.source(0, shifted[side], slopes[side], c.s->model);
        for (size_t i = 0; i < 2 * c.stride; i++)
            assert_near(tangent[i], (slopes[1][i] - slopes[0][i]) / (2 * step),
                        1e-10 * pow(c.ratio, (double)(i % c.stride) / 3));
        simulation_free(c.s);
    }
}

static double table_value(const report *r, const char *file, size_t row, size_t column) {
    const report_table *t = report_find_table(r, file);
    require(t != NULL, file);
    return report_row(t, row)[column];
}

/* The averages of a single state are its own values. */
TEST(fluxes_and_moments_are_their_definitions) {
    random_stream stream = random_start(7, 0);
    for (int trial = 5; trial < 35; trial++) {
        const random_case c = draw_case(&stream, trial);
        model *m = c.s->model;
        double *sums = xp_allocate(m->sum_count + m->tally_count), *tallies = sums + m->sum_count,
               flux = 0, helicity_flux = 0;
        report r = {0};
        m->ops->accumulate(m, &(model_point){.y = c.y}, 0.25, sums);
        m->ops->sample(m, c.y, 0.5, sums, tallies);
        m->ops->report_averages(
            m, &(model_averages){{sums, 1, m->sum_count, m->sum_count}, tallies, 0}, &r);
        for (int n = 0; n < c.shells - 1; n++) {
            const double k = 0.3 * pow(c.ratio, n), size = cabs(shell(&c, c.y, n)),
                         transfer = creal(conj(shell(&c, c.y, n)) * defined_term(&c, n));
            flux -= transfer;
            helicity_flux -= 2 * transfer / pow(c.delta - 1, n);
            assert_relative(table_value(&r, "spectrum.csv", (size_t)n, 2), size * size / (2 * k),
                            1e-13);
            assert_near(table_value(&r, "spectrum.csv", (size_t)n, 3), flux, 1e-13);
            assert_near(table_value(&r, "spectrum.csv", (size_t)n, 5), helicity_flux,
                        1e-12 / pow(fabs(c.delta - 1), n));
            for (size_t p = 1; p <= 6; p++) {
                assert_relative(table_value(&r, "structure_functions.csv", (size_t)n, 1 + p),
                                pow(size, (double)p), 1e-13);
                assert_relative(table_value(&r, "structure_functions.csv", (size_t)n, 7 + p),
                                pow(fabs(flux / k), (double)p / 3), 1e-9);
            }
            const double width = table_value(&r, "pdf.csv", (size_t)n, 2);
            assert_near(table_value(&r, "pdf.csv", (size_t)n, 1), size, width / 2);
            assert_relative(table_value(&r, "pdf.csv", (size_t)n, 3) * width, 1, 1e-14);
        }
        report_release(&r);
        xp_release(sums);
        simulation_free(c.s);
    }
}

TEST(many_shells_on_two_threads_give_the_same_bits) {
    simulation *runs[2];
    for (int threads = 1; threads <= 2; threads++) {
        omp_set_num_threads(threads);
        runs[threads - 1] = SIMULATE("model.name=sabra", "model.shells=20001", "model.ratio=1.0001",
                                     "model.viscosity=0", "time.end=0.2", "time.rtol=1e-9",
                                     "time.atol=1e-12", "output.every=1");
    }
    assert_int_equal(memcmp(expint_state(runs[0]->integrator), expint_state(runs[1]->integrator),
                            2 * expint_stride(20001) * sizeof(double)),
                     0);
    assert_relative(simulation_value(runs[1], "energy", 0),
                    (1 - pow(1.0001, -2 * 20001 / 3.0)) / (1 - pow(1.0001, -2.0 / 3)) / 2, 1e-9);
    simulation_free(runs[0]);
    simulation_free(runs[1]);
}

/* Without viscosity, all that is injected stays: the mean energy is injection times t. */
TEST(the_injection_is_the_one_asked_for_at_any_tolerance) {
    for (const char *const *rtol = WORDS("time.rtol=1e-2", "time.rtol=1e-9"); *rtol; rtol++) {
        simulation *s = SIMULATE(
            "model.name=goy", "model.shells=6", "model.viscosity=0", "forcing.kind=white",
            "forcing.shells=0,1,3", "forcing.injection=0.7", "initial.amplitude=0", "time.end=0.5",
            *rtol, "run.members=3000", "statistics.order=0", "statistics.pdf=no", "output.every=1");
        assert_relative(simulation_value(s, "energy", 0), 0.35, 0.035);
        assert_relative(simulation_value(s, "mean_injection", 0), 0.7, 0.035);
        simulation_free(s);
    }
}

/* One shell is an Ornstein-Uhlenbeck process, whose |u|^2 has the mean injection / rate. */
TEST(a_damped_shell_dissipates_the_injection_even_in_long_steps) {
    for (const char *const *viscosity = WORDS("model.viscosity=2", "model.viscosity=1e4");
         *viscosity; viscosity++) {
        simulation *s =
            SIMULATE("model.name=goy", "model.shells=1", *viscosity, "forcing.kind=white",
                     "forcing.injection=3", "time.end=4000", "statistics.from=5");
        const double error = simulation_value(s, "mean_dissipation_error", 0);
        assert_near(simulation_value(s, "mean_dissipation", 0), 3, 4 * error);
        assert_below(error, 0.06);
        assert_below(fabs(simulation_value(s, "budget_residual", 0)), 0.02);
        simulation_free(s);
    }
}

TEST(the_series_sees_the_noise_inside_a_step) {
    put_file("damped.ini", "[model]\nname = goy\nshells = 1\nviscosity = 100\n[forcing]\nkind = "
                           "white\n[time]\nend = 200\n[output]\nevery = 0.037\nfigures = no\n");
    assert_status(EXPTURB("run", "damped.ini", "--out", "damped"), 0);
    const table *series = read_table("damped/series.csv");
    double mean = 0;
    for (size_t row = 1; row < series->rows; row++)
        mean += cell(series, row, "dissipation") / (double)(series->rows - 1);
    assert_relative(mean, 1, 0.05);
}

/* Two shells do not interact, and the steps of their exact decay differ a thousandfold. */
TEST(averages_are_weighted_by_time) {
    const double rates[] = {0.7 + 0.1, 0.7 * 16 + 0.1 / 4}, squares[] = {1, pow(2, -2.0 / 3)},
                 from = 0.13, end = 9;
    simulation *s =
        SIMULATE("model.name=goy", "model.shells=2", "model.viscosity=0.7",
                 "model.viscosity_order=2", "model.drag=0.1", "time.end=9", "statistics.from=0.13");
    double lost = 0;
    for (size_t n = 0; n < 2; n++) {
        const double integral =
            squares[n] * (exp(-2 * rates[n] * from) - exp(-2 * rates[n] * end)) / (2 * rates[n]);
        assert_relative(table_value(&s->results.report, "spectrum.csv", n, 2),
                        integral / (end - from) / (2 << n), 2e-3);
        lost += rates[n] * integral;
    }
    assert_below(s->results.steps, 20);
    assert_relative(simulation_value(s, "mean_dissipation", 0), lost / (end - from), 1e-3);
    simulation_free(s);
}

TEST(a_constant_force_settles_where_it_must) {
    simulation *s = SIMULATE("model.name=sabra", "model.shells=2", "model.viscosity=0.5",
                             "forcing.kind=constant", "forcing.shells=1", "forcing.amplitude=3-4i",
                             "time.end=100", "statistics.from=50");
    assert_relative(expint_state(s->integrator)[1], 1.5, 1e-13);
    assert_relative(expint_state(s->integrator)[9], -2, 1e-13);
    assert_relative(simulation_value(s, "mean_injection", 0), 12.5, 1e-12);
    simulation_free(s);
}

TEST(the_exponents_are_the_reference_ones) {
    const double zeta[] = {0.378, 0.709, 1.003, 1.270, 1.517, 1.748};
    simulation *s = simulation_run(simulation_create(
        RUN_FILE("goy-exponents.ini"), WORDS(IS_SANITIZED ? "time.end=150" : "time.end=400")));
    for (size_t p = 0; p < 6; p++) {
        assert_near(simulation_value(s, "zeta", p), zeta[p], p == 2 ? 0.015 : 0.03);
        assert_near(simulation_value(s, "zeta_ess", p), zeta[p] / zeta[2], 0.03);
        assert_near(simulation_value(s, "zeta_error", p), 0.015, 0.0149);
    }
    assert_relative(simulation_value(s, "mean_flux", 0), simulation_value(s, "mean_dissipation", 0),
                    0.02);
    assert_int_equal(s->results.report.warning_count, 0);
    simulation_free(s);
}

TEST(each_warning_says_what_to_change) {
    const char *const cases[][2] = {
        {"[model]\nshells = 18\n", "raise model.shells"},
        {"atol = 1e-2\n[model]\nshells = 24\n", "time.atol = 0.01 exceeds"},
        {"method = euler\nstep = 0.05\n[model]\nshells = 4\n", "lower time.step"},
        {"[forcing]\ninjection = 1\n[model]\nshells = 4\n", "forcing.kind is not set"},
        {"[statistics]\nfrom = 50\n[model]\nshells = 4\n", "statistics.from = 50"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        put_file("warned.ini", text("[model]\nname = goy\nviscosity = 1e-8\n[output]\nfigures = "
                                    "no\n[time]\nend = 4\n%s",
                                    cases[i][0]));
        assert_contains(assert_status(EXPTURB("run", "warned.ini"), 0).err, cases[i][1]);
    }
}

TEST(the_lyapunov_spectrum_sums_to_the_contraction) {
    for (const char *const *name = WORDS("model.name=goy", "model.name=sabra"); *name; name++) {
        simulation *s = simulation_run(simulation_create(
            RUN_FILE("goy-lyapunov.ini"),
            WORDS(*name, "model.shells=9", "model.viscosity=1e-3", "forcing.amplitude=1+i",
                  "time.end=120", "statistics.from=10")));
        assert_relative(simulation_value(s, "lyapunov_sum", 0), -2e-3 * (pow(4, 9) - 1) / 3, 1e-3);
        assert_above(simulation_value(s, "lyapunov", 0), 0.05);
        assert_near(simulation_value(s, "kaplan_yorke_dimension", 0), 8, 6);
        simulation_free(s);
    }
}

TEST(the_lyapunov_exponents_of_a_state_at_rest_are_its_rates) {
    simulation *s =
        SIMULATE("model.name=goy", "model.shells=6", "model.viscosity=0.5", "initial.amplitude=0",
                 "time.end=30", "statistics.from=10", "lyapunov.exponents=5");
    for (size_t i = 0; i < 5; i++)
        assert_relative(simulation_value(s, "lyapunov", i), -0.5 * (1 << i / 2 * 2), 1e-6);
    assert_near(simulation_value(s, "kaplan_yorke_dimension", 0), 0, 0);
    simulation_free(s);
}

RUN_TESTS(CASE(the_reference_windows_are_met_by_every_instruction_set),
          CASE(the_nonlinear_term_is_its_definition_and_conserves_both_invariants),
          CASE(the_tangent_source_matches_finite_differences),
          CASE(fluxes_and_moments_are_their_definitions),
          CASE(many_shells_on_two_threads_give_the_same_bits),
          CASE(the_injection_is_the_one_asked_for_at_any_tolerance),
          CASE(a_damped_shell_dissipates_the_injection_even_in_long_steps),
          CASE(the_series_sees_the_noise_inside_a_step), CASE(averages_are_weighted_by_time),
          CASE(a_constant_force_settles_where_it_must), CASE(the_exponents_are_the_reference_ones),
          CASE(each_warning_says_what_to_change),
          CASE(the_lyapunov_spectrum_sums_to_the_contraction),
          CASE(the_lyapunov_exponents_of_a_state_at_rest_are_its_rates))
