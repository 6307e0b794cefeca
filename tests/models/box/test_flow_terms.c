/* The terms of Navier-Stokes in two and three dimensions, mode by mode. */
#include "models/box/box_model.h"
#include "tests/support/cases.h"

#include <stdlib.h>
#include <string.h>

enum { REACH = 12, SIDE = 2 * REACH + 1, CELLS = SIDE * SIDE * SIDE };

/* Every mode, the conjugates included. */
typedef struct {
    double complex at[3][CELLS];
} full_spectrum;

static size_t cell_of(const long *m, long sign) {
    return (size_t)(((REACH + sign * m[2]) * SIDE + REACH + sign * m[1]) * SIDE + REACH +
                    sign * m[0]);
}

static double complex mode_value(const box_model *self, const double *y, size_t component,
                                 size_t i) {
    return y[2 * component * self->modes.stride + i] +
           I * y[(2 * component + 1) * self->modes.stride + i];
}

static void unfold(const box_model *self, const double *y, full_spectrum *out) {
    memset(out, 0, sizeof *out);
    for (size_t i = 0; i < self->modes.grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&self->modes.grid, i);
        for (size_t c = 0; c < self->text.fields->components; c++) {
            out->at[c][cell_of(mode.m, 1)] = mode_value(self, y, c, i);
            if (mode.m[0] > 0)
                out->at[c][cell_of(mode.m, -1)] = conj(mode_value(self, y, c, i));
        }
    }
}

/* -(u . grad) of each component at one mode, summed over all pairs; in 3-D, then projected. */
static void convolve(const box_model *self, const full_spectrum *f, const spectral_mode *mode,
                     double complex *out) {
    const long depth = self->text.fields->components == 3 ? REACH / 2 : 0;
    out[0] = out[1] = out[2] = 0;
    for (long n = 0; n < (long)(REACH + 1) * (REACH + 1) * (2 * depth + 1); n++) {
        const long p[] = {n % (REACH + 1) - REACH / 2, n / (REACH + 1) % (REACH + 1) - REACH / 2,
                          n / (REACH + 1) / (REACH + 1) - depth};
        const long q[] = {mode->m[0] - p[0], mode->m[1] - p[1], mode->m[2] - p[2]};
        double kp[3], kq[3];
        for (int d = 0; d < 3; d++) {
            kp[d] = 2 * M_PI / self->modes.grid.length[d] * (double)p[d];
            kq[d] = 2 * M_PI / self->modes.grid.length[d] * (double)q[d];
        }
        const size_t from = cell_of(p, 1);
        double complex advection =
            I * (f->at[0][from] * kq[0] + f->at[1][from] * kq[1] + f->at[2][from] * kq[2]);
        if (self->text.fields->components == 1)
            advection = p[0] == 0 && p[1] == 0 ? 0
                                               : f->at[0][from] * (kp[0] * kq[1] - kp[1] * kq[0]) /
                                                     (kp[0] * kp[0] + kp[1] * kp[1]);
        for (size_t c = 0; c < self->text.fields->components; c++)
            out[c] -= advection * f->at[c][cell_of(q, 1)];
    }
    const double complex along_k = mode->k[0] * out[0] + mode->k[1] * out[1] + mode->k[2] * out[2];
    for (size_t c = 0; self->text.fields->components == 3 && mode->k_squared > 0 && c < 3; c++)
        out[c] -= mode->k[c] * along_k / mode->k_squared;
}

/* The rates of change of energy, and of enstrophy or helicity, relative to their terms. */
static void check_invariants(const box_model *self, const double *y, const double *slope) {
    double rates[2] = {0, 0}, scales[2] = {0, 0};
    for (size_t i = 0; i < self->modes.grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&self->modes.grid, i);
        for (size_t c = 0; c < self->text.fields->components && mode.k_squared > 0; c++) {
            const size_t next = (c + 1) % 3, last = (c + 2) % 3;
            const double complex u = mode_value(self, y, c, i);
            const double complex partners[] = {
                self->text.fields->components == 1 ? u / mode.k_squared : u,
                self->text.fields->components == 1
                    ? u
                    : I * (mode.k[next] * mode_value(self, y, last, i) -
                           mode.k[last] * mode_value(self, y, next, i))};
            for (int j = 0; j < 2; j++) {
                rates[j] +=
                    mode.multiplicity * creal(conj(partners[j]) * mode_value(self, slope, c, i));
                scales[j] += mode.multiplicity * cabs(partners[j] * mode_value(self, slope, c, i));
            }
        }
    }
    assert_below(fabs(rates[0]), 1e-14 * scales[0]);
    assert_below(fabs(rates[1]), 1e-14 * scales[1]);
}

TEST(the_nonlinear_terms_are_convolutions_that_conserve_their_invariants) {
    static full_spectrum full;
    const char *const grids[] = {"8,8",   "12,12", "18,9",    "7,15",   "19,20",   "4,13",
                                 "6,6,6", "9,9,9", "12,8,10", "7,11,5", "18,4,13", "16,15,12"};
    for (size_t g = 0; g < 3 * XP_COUNT(grids); g++) {
        setenv("EXPINT_SIMD", WORDS("baseline", "avx2", "avx512")[g % 3], 1);
        simulation *s = random_flow(grids[g / 3], WORDS(text("run.seed=%zu", g)));
        const box_model *self = (const box_model *)s->model;
        simulation_start(s);
        const double *y = expint_state(s->integrator);
        s->model->problem.source(0, y, self->text.slope, s->model);
        unfold(self, y, &full);
        for (size_t i = 0; i < self->modes.grid.count; i++) {
            const spectral_mode mode = spectral_mode_at(&self->modes.grid, i);
            double complex expected[3];
            convolve(self, &full, &mode, expected);
            for (size_t c = 0; c < self->text.fields->components; c++)
                assert_below(cabs(mode_value(self, self->text.slope, c, i) - expected[c]), 2e-14);
            for (int d = 0; d < self->modes.grid.dimensions; d++)
                assert_true(3 * labs(mode.m[d]) < (long)self->modes.grid.points[d]);
        }
        check_invariants(self, y, self->text.slope);
        simulation_free(s);
    }
}

TEST(forced_fields_stay_real_and_free_of_divergence) {
    static full_spectrum full;
    for (const char *const *points = WORDS("18,15", "12,9,10"); *points; points++) {
        simulation *s =
            simulation_run(random_flow(*points, WORDS("forcing.kind=white", "forcing.injection=1",
                                                      "model.viscosity=0.02", "time.end=10")));
        const box_model *self = (const box_model *)s->model;
        const double *y = expint_state(s->integrator);
        unfold(self, y, &full);
        for (size_t i = 0; i < self->modes.grid.count; i++) {
            const spectral_mode mode = spectral_mode_at(&self->modes.grid, i);
            double complex divergence = 0;
            for (size_t c = 0; c < self->text.fields->components; c++) {
                assert_below(
                    cabs(mode_value(self, y, c, i) - conj(full.at[c][cell_of(mode.m, -1)])), 1e-13);
                divergence += mode.k[c] * mode_value(self, y, c, i);
            }
            assert_below(self->text.fields->components == 3 ? cabs(divergence) : 0, 1e-13);
        }
        simulation_free(s);
    }
}

/* What flows out of the first bands is what they lose, less what they dissipate. */
TEST(the_flux_is_the_loss_of_the_bands_below_and_the_start_has_its_spectrum) {
    const double end = 0.2;
    for (const char *const *method = WORDS("time.method=erk43zb", "time.method=cashkarp54");
         *method; method++) {
        simulation *s = simulation_run(
            random_flow("20,20", WORDS(*method, "model.viscosity=1e-2", "time.end=0.2",
                                       "time.step=1e-3", "initial.peak=2", "initial.slope=2")));
        const box_model *self = (const box_model *)s->model;
        const report_table *spectrum = report_find_table(&s->results.report, "spectrum.csv");
        double before = 0, total = 0, after = 0, dissipated = 0;
        for (size_t bin = 1; bin < self->modes.bands; bin++) {
            const double x = (double)bin * self->modes.band_width / 2,
                         share = x * x / pow(1 + x * x, 1.5);
            total += share;
            before += bin <= 3 ? share : 0;
            dissipated += bin <= 3 ? end * report_row(spectrum, bin)[3] : 0;
        }
        for (size_t i = 0; i < self->modes.grid.count; i++)
            after += band_of_mode(&self->modes, i) <= 3
                         ? self->text.fields->weights[i] *
                               pow(cabs(mode_value(self, expint_state(s->integrator), 0, i)), 2)
                         : 0;
        assert_near(end * report_row(spectrum, 3)[2], 0.5 * before / total - after - dissipated,
                    1e-7);
        simulation_free(s);
    }
}

RUN_TESTS(CASE(the_nonlinear_terms_are_convolutions_that_conserve_their_invariants),
          CASE(forced_fields_stay_real_and_free_of_divergence),
          CASE(the_flux_is_the_loss_of_the_bands_below_and_the_start_has_its_spectrum))
