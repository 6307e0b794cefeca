/* The pseudo-spectral models in one dimension. */
#include "models/box/box_model.h"
#include "tests/support/checks.h"

TEST(ks_meets_its_reference) {
    simulation *s = SIMULATE("model.name=ks", "initial.file=" DATA("ks128_start.csv"),
                             "time.end=30", "time.rtol=1e-11", "time.atol=1e-13");
    const double error =
        error_against_table(s->model, expint_state(s->integrator), DATA("ks128_end.csv"));
    print_message("ks128: %.2g\n", error);
    assert_below(error, 1e-8);
    simulation_free(s);
}

TEST(ks_stays_bounded) {
    simulation *s =
        SIMULATE("model.name=ks", "time.end=5000", "time.atol=1e-6", "statistics.from=100");
    assert_near(simulation_value(s, "energy", 0), 0.9, 0.5);
    assert_near(expint_state(s->integrator)[0], 0, 1e-15);
    assert_int_equal(s->results.report.warnings.count, 0);
    simulation_free(s);
}

/* The expected fields are written out here, apart from the models' own. */
static double complex burgers_solution(double x, double t) {
    const double viscosity = 0.1, decay = exp(-viscosity * t);
    return 2 * viscosity * decay * sin(x) / (sqrt(1 + 4 * viscosity * viscosity) + decay * cos(x));
}

static double complex kdv_solution(double x, double t) {
    return 3 / pow(cosh((x - 32 - t) / 2), 2);
}

static double complex nls_solution(double x, double t) {
    return cexp(I * t) / cosh(x - 32);
}

TEST(the_exact_solutions_are_met) {
    const struct {
        const char *run_file;
        double complex (*solution)(double x, double t);
    } cases[] = {{RUN_FILE("burgers.ini"), burgers_solution},
                 {RUN_FILE("kdv.ini"), kdv_solution},
                 {RUN_FILE("nls.ini"), nls_solution}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        simulation *s = simulation_run(simulation_create(cases[i].run_file, WORDS("time.end=4")));
        const model_grid *grid = &s->model->grid;
        const double *u = grid_slab(s->model, expint_state(s->integrator), 0);
        NOW("%s", cases[i].run_file);
        for (size_t j = 0; j < grid->slab_size; j++)
            assert_below(cabs(u[j] +
                              (grid->is_complex ? I * u[expint_stride(grid->slab_size) + j] : 0) -
                              cases[i].solution(grid_coordinate(s->model, j), 4)),
                         1e-7);
        assert_below(s->results.error_max, 1e-7);
        simulation_free(s);
    }
}

enum { CUT = 5, SPAN = 5 * CUT, MODES = 2 * SPAN + 1 };

typedef struct {
    double complex at[MODES];
} spectrum;

static spectrum spectrum_of(const model *m, const double *y) {
    const box_model *self = (const box_model *)m;
    spectrum s = {{0}};
    for (size_t i = 0; i < self->modes.grid.count; i++) {
        const long number = spectral_mode_at(&self->modes.grid, i).m[0];
        s.at[SPAN + number] = y[i] + I * y[self->modes.stride + i];
        /* The second component of a complex field has the modes of its conjugate. */
        const double *mirror = m->grid.is_complex ? y + 2 * self->modes.stride : y;
        if (number > 0)
            s.at[SPAN - number] = mirror[i] - I * mirror[self->modes.stride + i];
    }
    return s;
}

static spectrum convolve(spectrum left, spectrum right, bool conjugates_right) {
    spectrum s = {{0}};
    for (int p = -SPAN; p <= SPAN; p++)
        for (int q = -CUT; q <= CUT; q++)
            if (p + q >= -SPAN && p + q <= SPAN)
                s.at[SPAN + p + q] +=
                    left.at[SPAN + p] *
                    (conjugates_right ? conj(right.at[SPAN - q]) : right.at[SPAN + q]);
    return s;
}

static simulation *random_state(const char *const *keys, double *slope) {
    simulation *s = simulation_create(
        put_file("random.ini", "[model]\npoints = 18\nlength = 4*pi\n[initial]\nkind = "
                               "random\ntail = 0\n[time]\nend = 1\n"),
        keys);
    simulation_start(s);
    assert_int_equal(s->model->problem.size, CUT + 1);
    s->model->problem.source(0, expint_state(s->integrator), slope, s->model);
    return s;
}

TEST(the_powers_of_cgl_have_no_aliasing) {
    for (int quintic = 0; quintic < 2; quintic++) {
        double slope[32] = {0};
        simulation *s = random_state(
            WORDS("model.name=cgl", "model.g=-1+2i", quintic ? "model.q=0.3-0.7i" : "model.q=0"),
            slope);
        const spectrum u = spectrum_of(s->model, expint_state(s->integrator)),
                       found = spectrum_of(s->model, slope);
        const spectrum cubic = convolve(convolve(u, u, false), u, true),
                       fifth = convolve(convolve(cubic, u, false), u, true);
        for (int m = SPAN - CUT; m <= SPAN + CUT; m++)
            assert_below(cabs(found.at[m] - (-1 + 2 * I) * cubic.at[m] -
                              quintic * (0.3 - 0.7 * I) * fifth.at[m]),
                         1e-14);
        simulation_free(s);
    }
}

TEST(the_advective_term_and_its_tangent_are_convolutions) {
    double slope[16] = {0}, tangent[16] = {0};
    simulation *s = random_state(WORDS("model.name=ks", "lyapunov.exponents=1"), slope);
    s->model->ops->tangent(s->model, 0, expint_state(s->integrator), 1, slope, tangent);
    const spectrum u = spectrum_of(s->model, expint_state(s->integrator)),
                   v = spectrum_of(s->model, slope);
    for (int m = 0; m <= CUT; m++) {
        assert_below(cabs(v.at[SPAN + m] + I * (m / 4.0) * convolve(u, u, false).at[SPAN + m]),
                     1e-15);
        assert_below(cabs(spectrum_of(s->model, tangent).at[SPAN + m] +
                          I * (m / 2.0) * convolve(u, v, false).at[SPAN + m]),
                     1e-15);
    }
    simulation_free(s);
}

RUN_TESTS(CASE(ks_meets_its_reference), CASE(ks_stays_bounded), CASE(the_exact_solutions_are_met),
          CASE(the_powers_of_cgl_have_no_aliasing),
          CASE(the_advective_term_and_its_tangent_are_convolutions))
