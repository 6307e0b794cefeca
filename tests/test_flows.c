/* Navier-Stokes in two and three dimensions. */
#include "models/spectral/spectral.h"
#include "src/files/h5.h"
#include "tests/support/checks.h"

#include <omp.h>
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

static double complex entry(const spectral_model *self, const double *y, size_t component,
                            size_t i) {
    return y[2 * component * self->stride + i] + I * y[(2 * component + 1) * self->stride + i];
}

static void unfold(const spectral_model *self, const double *y, full_spectrum *out) {
    memset(out, 0, sizeof *out);
    for (size_t i = 0; i < self->grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&self->grid, i);
        for (size_t c = 0; c < self->components; c++) {
            out->at[c][cell_of(mode.m, 1)] = entry(self, y, c, i);
            if (mode.m[0] > 0)
                out->at[c][cell_of(mode.m, -1)] = conj(entry(self, y, c, i));
        }
    }
}

/* -(u . grad) of each component at one mode, summed over all pairs; in 3-D, then projected. */
static void convolve(const spectral_model *self, const full_spectrum *f, const spectral_mode *mode,
                     double complex *out) {
    const long depth = self->components == 3 ? REACH / 2 : 0;
    out[0] = out[1] = out[2] = 0;
    for (long n = 0; n < (long)(REACH + 1) * (REACH + 1) * (2 * depth + 1); n++) {
        const long p[] = {n % (REACH + 1) - REACH / 2, n / (REACH + 1) % (REACH + 1) - REACH / 2,
                          n / (REACH + 1) / (REACH + 1) - depth};
        const long q[] = {mode->m[0] - p[0], mode->m[1] - p[1], mode->m[2] - p[2]};
        double kp[3], kq[3];
        for (int d = 0; d < 3; d++) {
            kp[d] = 2 * M_PI / self->grid.length[d] * (double)p[d];
            kq[d] = 2 * M_PI / self->grid.length[d] * (double)q[d];
        }
        const size_t from = cell_of(p, 1);
        double complex advection =
            I * (f->at[0][from] * kq[0] + f->at[1][from] * kq[1] + f->at[2][from] * kq[2]);
        if (self->components == 1)
            advection = p[0] == 0 && p[1] == 0 ? 0
                                               : f->at[0][from] * (kp[0] * kq[1] - kp[1] * kq[0]) /
                                                     (kp[0] * kp[0] + kp[1] * kp[1]);
        for (size_t c = 0; c < self->components; c++)
            out[c] -= advection * f->at[c][cell_of(q, 1)];
    }
    const double complex along_k = mode->k[0] * out[0] + mode->k[1] * out[1] + mode->k[2] * out[2];
    for (size_t c = 0; self->components == 3 && mode->k_squared > 0 && c < 3; c++)
        out[c] -= mode->k[c] * along_k / mode->k_squared;
}

static simulation *random_flow(const char *points, const char *const *keys) {
    const bool is_3d = strchr(points, ',') != strrchr(points, ',');
    put_file("flow.ini", text("[model]\nname = %s\npoints = %s\nlength = %s\n[initial]\nkind = "
                              "random\ntail = -1\n[time]\nend = 1\n",
                              is_3d ? "ns3d" : "ns2d", points, is_3d ? "5, 7, 6" : "5, 7"));
    NOW("%s with %s kernels", points, xp_instructions_name());
    return simulation_create("flow.ini", keys);
}

/* The rates of change of energy, and of enstrophy or helicity, relative to their terms. */
static void check_invariants(const spectral_model *self, const double *y, const double *slope) {
    double rates[2] = {0, 0}, scales[2] = {0, 0};
    for (size_t i = 0; i < self->grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&self->grid, i);
        for (size_t c = 0; c < self->components && mode.k_squared > 0; c++) {
            const size_t next = (c + 1) % 3, last = (c + 2) % 3;
            const double complex u = entry(self, y, c, i);
            const double complex partners[] = {self->components == 1 ? u / mode.k_squared : u,
                                               self->components == 1
                                                   ? u
                                                   : I * (mode.k[next] * entry(self, y, last, i) -
                                                          mode.k[last] * entry(self, y, next, i))};
            for (int j = 0; j < 2; j++) {
                rates[j] += mode.multiplicity * creal(conj(partners[j]) * entry(self, slope, c, i));
                scales[j] += mode.multiplicity * cabs(partners[j] * entry(self, slope, c, i));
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
        const spectral_model *self = (const spectral_model *)s->model;
        simulation_start(s);
        const double *y = expint_state(s->integrator);
        s->model->problem.source(0, y, self->slope, s->model);
        unfold(self, y, &full);
        for (size_t i = 0; i < self->grid.count; i++) {
            const spectral_mode mode = spectral_mode_at(&self->grid, i);
            double complex expected[3];
            convolve(self, &full, &mode, expected);
            for (size_t c = 0; c < self->components; c++)
                assert_below(cabs(entry(self, self->slope, c, i) - expected[c]), 2e-14);
            for (int d = 0; d < self->grid.dimensions; d++)
                assert_true(3 * labs(mode.m[d]) < (long)self->grid.points[d]);
        }
        check_invariants(self, y, self->slope);
        simulation_free(s);
    }
}

TEST(forced_fields_stay_real_and_free_of_divergence) {
    static full_spectrum full;
    for (const char *const *points = WORDS("18,15", "12,9,10"); *points; points++) {
        simulation *s =
            simulation_run(random_flow(*points, WORDS("forcing.kind=white", "forcing.injection=1",
                                                      "model.viscosity=0.02", "time.end=10")));
        const spectral_model *self = (const spectral_model *)s->model;
        const double *y = expint_state(s->integrator);
        unfold(self, y, &full);
        for (size_t i = 0; i < self->grid.count; i++) {
            const spectral_mode mode = spectral_mode_at(&self->grid, i);
            double complex divergence = 0;
            for (size_t c = 0; c < self->components; c++) {
                assert_below(cabs(entry(self, y, c, i) - conj(full.at[c][cell_of(mode.m, -1)])),
                             1e-13);
                divergence += mode.k[c] * entry(self, y, c, i);
            }
            assert_below(self->components == 3 ? cabs(divergence) : 0, 1e-13);
        }
        simulation_free(s);
    }
}

TEST(grid_modes_and_spectrum_hold_the_same_energy) {
    for (const char *const *points = WORDS("15,22", "9,14,11"); *points; points++) {
        simulation *s = simulation_run(
            random_flow(*points, WORDS("model.viscosity=0", "initial.energy=1.5", "time.end=0.1",
                                       "time.rtol=1e-11", "time.atol=1e-13")));
        model *m = s->model;
        double on_grid = 0, in_spectrum = 0;
        m->ops->begin_export(m, expint_state(s->integrator));
        for (size_t slab = 0; slab < m->grid.slabs; slab++) {
            const double *values = m->ops->export_slab(m, slab);
            for (size_t i = 0; i < m->grid.field_count * expint_stride(m->grid.slab_size); i++)
                on_grid +=
                    values[i] * values[i] / (2 * (double)(m->grid.slabs * m->grid.slab_size));
        }
        const report_table *spectrum = report_find_table(&s->results.report, "spectrum.csv");
        for (size_t row = 0; row < spectrum->rows; row++)
            in_spectrum += report_row(spectrum, row)[1];
        assert_relative(simulation_value(s, "energy", 0), 1.5, 1e-10);
        assert_relative(on_grid,
                        simulation_value(s, m->grid.dimensions == 3 ? "energy" : "enstrophy", 0),
                        1e-13);
        assert_relative(in_spectrum, 1.5, 1e-10);
        assert_near(report_row(spectrum, spectrum->rows - 1)[2], 0, 1e-13);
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
        const spectral_model *self = (const spectral_model *)s->model;
        const report_table *spectrum = report_find_table(&s->results.report, "spectrum.csv");
        double before = 0, total = 0, after = 0, dissipated = 0;
        for (size_t bin = 1; bin < self->bins; bin++) {
            const double x = (double)bin * self->bin_width / 2, share = x * x / pow(1 + x * x, 1.5);
            total += share;
            before += bin <= 3 ? share : 0;
            dissipated += bin <= 3 ? end * report_row(spectrum, bin)[3] : 0;
        }
        for (size_t i = 0; i < self->grid.count; i++)
            after += self->bin_of_mode[i] <= 3
                         ? spectral_array(self, MODE_WEIGHT)[i] *
                               pow(cabs(entry(self, expint_state(s->integrator), 0, i)), 2)
                         : 0;
        assert_near(end * report_row(spectrum, 3)[2], 0.5 * before / total - after - dissipated,
                    1e-7);
        simulation_free(s);
    }
}

TEST(the_injection_is_the_one_asked_for) {
    for (const char *const *points = WORDS("12,10", "8,8,8"); *points; points++) {
        simulation *s = simulation_run(random_flow(
            *points, WORDS("forcing.kind=white", "forcing.injection=0.3", "forcing.band=0.5,2.2",
                           "model.viscosity=0", "initial.energy=0", "time.end=0.2",
                           "run.members=600", "output.every=1")));
        assert_relative(simulation_value(s, "energy", 0), 0.06, 0.05);
        assert_relative(simulation_value(s, "mean_injection", 0),
                        simulation_value(s, "energy", 0) / 0.2, 1e-4);
        simulation_free(s);
    }
}

TEST(the_plane_taylor_green_vortex_decays_by_hyperviscosity_and_drag) {
    simulation *s = SIMULATE("model.name=ns2d", "model.points=16", "model.viscosity=0.01",
                             "model.viscosity_order=3", "model.drag=0.2", "time.end=2");
    const double *vorticity = grid_fields(s->model, expint_state(s->integrator));
    for (size_t i = 0; i < 256; i++)
        assert_near(vorticity[i],
                    2 * sin(M_PI / 8 * (double)(i % 16)) * sin(M_PI / 8 * floor((double)i / 16)) *
                        exp(-2 * (0.08 + 0.2)),
                    1e-14);
    simulation_free(s);
}

TEST(taylor_green_matches_the_workshops_data) {
    simulation *s = SIMULATE("model.name=ns3d", "model.points=32", "time.end=0.1", "time.rtol=1e-9",
                             "time.atol=1e-12", "output.every=1");
    print_message("32^3: E off by %.2g, Z by %.2g\n",
                  simulation_value(s, "energy", 0) - 0.124953117517,
                  simulation_value(s, "enstrophy", 0) - 0.375249931);
    assert_near(simulation_value(s, "energy", 0), 0.124953117517, 1e-10);
    assert_near(simulation_value(s, "enstrophy", 0), 0.375249931, 1e-7);
    simulation_free(s);
    assert_status(EXPTURB("run", RUN_FILE("ns3d.ini"), "--set", "model.points=64", "--set",
                          "time.end=2", "--set", "output.every=1", "--set", "output.figures=no",
                          "--out", "vortex"),
                  0);
    const table *series = read_table("vortex/series.csv");
    print_message("64^3: E off by %.2g and %.2g\n", cell(series, 1, "energy") - 0.124515267367,
                  cell(series, 2, "energy") - 0.12391676584);
    assert_near(cell(series, 1, "energy"), 0.124515267367, 1e-6);
    assert_near(cell(series, 2, "energy"), 0.12391676584, 1e-6);
}

TEST(snapshots_hold_the_fields_with_x_last_and_can_start_a_run) {
    const char *run_file =
        put_file("box.ini", "[model]\nname = ns3d\npoints = 6, 8, 10\n[time]\nend = 1\nstep = "
                            "0.125\n[output]\nsnapshot_every = 0.5\nfigures = no\n");
    const double energy = number_at(
        json_of(assert_status(EXPTURB("run", run_file, "--out", "box", "--json"), 0)), "energy");
    double v[10][8][6];
    h5_file file = h5_open("box/snapshot_000000.h5", "snapshot", H5_READ, &last_error);
    h5_read(&file, "v", H5_REAL, H5_EXTENT(0), H5_EXTENT(10, 8, 6), v);
    assert_ok(h5_close(&file));
    for (int i = 0; i < 480; i++) {
        const int x = i % 6, y = i / 6 % 8, z = i / 48;
        assert_near(v[z][y][x], -cos(M_PI * x / 3) * sin(M_PI * y / 4) * cos(M_PI * z / 5), 1e-15);
    }
    assert_contains(file_content("box/snapshots.xdmf", NULL), "snapshot_000002.h5:/w");
    const process second = EXPTURB("run", run_file, "--set", "initial.file=box/snapshot_000001.h5",
                                   "--set", "time.end=0.5", "--json");
    assert_relative(number_at(json_of(second), "energy"), energy, 1e-14);
    assert_contains(assert_status(EXPTURB("run", run_file, "--set", "initial.file=box", "--set",
                                          "model.points=10,8,6"),
                                  2)
                        .err,
                    "is [10][8][6], but the model needs [6][8][10]");
}

TEST(threads_change_no_bit) {
    for (const char *const *points = WORDS("320,300", "40,36,38"); *points; points++) {
        simulation *runs[2];
        for (int threads = 1; threads <= 2; threads++) {
            omp_set_num_threads(threads);
            runs[threads - 1] =
                simulation_run(random_flow(*points, WORDS("time.end=2e-3", "output.every=1",
                                                          "time.norm=rms", "time.atol=1e-4")));
        }
        const spectral_model *self = (const spectral_model *)runs[0]->model;
        assert_int_equal(memcmp(expint_state(runs[0]->integrator),
                                expint_state(runs[1]->integrator),
                                2 * self->components * self->stride * sizeof(double)),
                         0);
        simulation_free(runs[0]);
        simulation_free(runs[1]);
    }
}

TEST(a_large_grid_fits_its_memory_and_one_too_large_is_refused) {
    const char *run_file =
        put_file("large.ini", "[model]\nname = ns3d\n[initial]\nkind = random\n[time]\nend = "
                              "0.01\natol = 1e-6\n[output]\nevery = 0.004\nfigures = no\n");
    const char *message =
        assert_status(EXPTURB("run", run_file, "--set", "model.points=16384", "--out", "large"), 2)
            .err;
    assert_contains(message, "model.points");
    assert_contains(message, "GiB");
    assert_false(path_exists("large"));
    if (IS_SANITIZED)
        skip(); /* the sanitizer's own memory would be measured */
    const double peak =
        assert_status(EXPTURB("run", run_file, "--set", "model.points=256", "--out", "large"), 0)
            .peak_bytes;
    print_message("256^3: %.2f GiB\n", peak / 0x1p30);
    assert_below(peak, 2.5 * 0x1p30);
}

RUN_TESTS(CASE(the_nonlinear_terms_are_convolutions_that_conserve_their_invariants),
          CASE(forced_fields_stay_real_and_free_of_divergence),
          CASE(grid_modes_and_spectrum_hold_the_same_energy),
          CASE(the_flux_is_the_loss_of_the_bands_below_and_the_start_has_its_spectrum),
          CASE(the_injection_is_the_one_asked_for),
          CASE(the_plane_taylor_green_vortex_decays_by_hyperviscosity_and_drag),
          CASE(taylor_green_matches_the_workshops_data),
          CASE(snapshots_hold_the_fields_with_x_last_and_can_start_a_run),
          CASE(threads_change_no_bit),
          CASE(a_large_grid_fits_its_memory_and_one_too_large_is_refused))
