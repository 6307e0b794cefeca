/* The GOY and Sabra terms, against their definitions and the reference windows. */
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
    print_message("%s%d with %s and %s kernels: %.2g\n", name, shells, method, instructions_name(),
                  error);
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
                                        "lyapunov.exponents=1", text("run.seed=%d", trial)));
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
        double v[2 * MOST] = {0}, tangent[2 * MOST] = {0}, shifted[2][2 * MOST],
                     slopes[2][2 * MOST] = {{0}};
        for (size_t i = 0; i < 2 * c.stride; i++) {
            v[i] = c.y[i] * creal(random_gaussian(&stream));
            shifted[0][i] = c.y[i] - step * v[i];
            shifted[1][i] = c.y[i] + step * v[i];
        }
        c.s->model->ops->tangent(c.s->model, 0, c.y, 1, v, tangent);
        for (int side = 0; side < 2; side++)
            c.s->model->problem.source(0, shifted[side], slopes[side], c.s->model);
        for (size_t i = 0; i < 2 * c.stride; i++)
            assert_near(tangent[i], (slopes[1][i] - slopes[0][i]) / (2 * step),
                        1e-10 * pow(c.ratio, (double)(i % c.stride) / 3));
        simulation_free(c.s);
    }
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
        m->ops->sample(m, 0, c.y, 0.5, sums, tallies);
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

RUN_TESTS(CASE(the_reference_windows_are_met_by_every_instruction_set),
          CASE(the_nonlinear_term_is_its_definition_and_conserves_both_invariants),
          CASE(the_tangent_source_matches_finite_differences),
          CASE(fluxes_and_moments_are_their_definitions),
          CASE(many_shells_on_two_threads_give_the_same_bits))
