/* Whole runs of Navier-Stokes in two and three dimensions. */
#include "models/box/box_model.h"
#include "tests/support/cases.h"

#include <omp.h>
#include <string.h>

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
    const double *vorticity = grid_slab(s->model, expint_state(s->integrator), 0);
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

TEST(threads_change_no_bit) {
    for (const char *const *points = WORDS("320,300", "40,36,38"); *points; points++) {
        simulation *runs[2];
        for (int threads = 1; threads <= 2; threads++) {
            omp_set_num_threads(threads);
            runs[threads - 1] =
                simulation_run(random_flow(*points, WORDS("time.end=2e-3", "output.every=1",
                                                          "time.norm=rms", "time.atol=1e-4")));
        }
        const box_model *self = (const box_model *)runs[0]->model;
        assert_int_equal(
            memcmp(expint_state(runs[0]->integrator), expint_state(runs[1]->integrator),
                   2 * self->text.fields->components * self->modes.stride * sizeof(double)),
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

TEST(a_linear_friction_slows_the_mean_flow) {
    simulation *s = simulation_create(
        NULL, WORDS("model.name=ns3d", "model.points=8", "model.drag=0.3", "time.end=2"));
    expint_edit_state(s->integrator)[0] = 2;
    assert_ok(expint_advance(s->integrator, 2, &last_error));
    assert_relative(expint_state(s->integrator)[0], 2 * exp(-0.6), 1e-14);
    simulation_free(s);
}

RUN_TESTS(CASE(grid_modes_and_spectrum_hold_the_same_energy),
          CASE(the_injection_is_the_one_asked_for),
          CASE(the_plane_taylor_green_vortex_decays_by_hyperviscosity_and_drag),
          CASE(taylor_green_matches_the_workshops_data), CASE(threads_change_no_bit),
          CASE(a_large_grid_fits_its_memory_and_one_too_large_is_refused),
          CASE(a_linear_friction_slows_the_mean_flow))
