/* Reynolds numbers, lengths and statistics of flows that are known exactly. */
#include "tests/support/model_files.h"

#define FROM_FORMULAS "initial.kind=expression", "time.end=0.5", "time.rtol=1e-9"

/* The built-in ns3d, and its twin as text, with their keys for the velocity. */
static const char *const FLOWS[][4] = {{"model.name=ns3d", "initial.u", "initial.v", "initial.w"},
                                       {TWIN("ns3d"), "initial.u_x", "initial.u_y", "initial.u_z"}};

TEST(a_beltrami_flow_has_its_numbers) {
    const double nu = 0.02, decay = exp(-4 * nu * 0.5);
    for (size_t i = 0; i < XP_COUNT(FLOWS); i++) {
        NOW("%s", FLOWS[i][0]);
        simulation *s = SIMULATE(FLOWS[i][0], "model.points=16", "model.viscosity=0.02",
                                 FROM_FORMULAS, text("%s=sin(2*z) + cos(2*y)", FLOWS[i][1]),
                                 text("%s=sin(2*x) + cos(2*z)", FLOWS[i][2]),
                                 text("%s=sin(2*y) + cos(2*x)", FLOWS[i][3]));
        const double eta = pow(nu * nu / (12 * decay * decay), 0.25);
        assert_relative(simulation_value(s, "taylor_reynolds", 0), decay * sqrt(5) / 2 / nu, 1e-10);
        assert_relative(simulation_value(s, "kolmogorov_length", 0), eta, 1e-10);
        assert_relative(simulation_value(s, "kmax_eta", 0), 5 * eta, 1e-10);
        assert_relative(simulation_value(s, "integral_length", 0), 3 * M_PI / 8, 1e-10);
        assert_relative(simulation_value(s, "helicity", 0), 6 * decay * decay, 1e-10);
        simulation_free(s);
    }
}

/* u = (sin x cos y, -cos x sin y), which friction damps without any effect on the viscosity. */
TEST(a_plane_vortex_has_its_numbers) {
    const double nu = 0.01, decay = exp(-(2 * nu + 0.3) * 0.5), squared = decay * decay;
    simulation *s = SIMULATE("model.name=ns2d", "model.points=16", "model.viscosity=0.01",
                             "model.drag=0.3", FROM_FORMULAS, "initial.vorticity=2*sin(x)*sin(y)");
    assert_relative(simulation_value(s, "palinstrophy", 0), squared, 1e-10);
    assert_relative(simulation_value(s, "taylor_reynolds", 0), decay / 2 * M_SQRT2 / nu, 1e-10);
    assert_relative(simulation_value(s, "kolmogorov_length", 0),
                    pow(nu * nu / (2 * squared), 1.0 / 6), 1e-10);
    assert_relative(simulation_value(s, "integral_length", 0), M_SQRT2, 1e-10);
    simulation_free(s);
}

/* u = -v = sin s + sin(2s) / 2 with s = x + y is steady without viscosity. */
static void assert_statistics_of_shear(simulation *s) {
    assert_near(simulation_value(s, "derivative_skewness", 0), 0.75, 1e-12);
    assert_near(simulation_value(s, "derivative_flatness", 0), 2.25, 1e-12);
    assert_below(simulation_value(s, "derivative_skewness_error", 0), 1e-12);
    const char *file = "structure_functions.csv";
    const size_t rows = report_find_table(&s->results.report, file)->rows;
    assert_above((double)rows, 8);
    for (size_t row = 0; row < rows; row++) {
        const double r = table_cell(s, file, row, "r"), a = 2 * sin(r / 2), b = sin(r);
        assert_near(table_cell(s, file, row, "S2"), (a * a + b * b) / 2, 1e-12);
        assert_near(table_cell(s, file, row, "S3"), 0.75 * a * a * b, 1e-12);
        assert_near(table_cell(s, file, row, "absolute4"),
                    0.375 * (pow(a, 4) + pow(b, 4)) + 1.5 * a * a * b * b, 1e-12);
        assert_above(table_cell(s, file, row, "absolute7"), fabs(table_cell(s, file, row, "S7")));
    }
    double moments[4] = {0, 0, 0, 0};
    for (size_t row = 0; row < report_find_table(&s->results.report, "pdf.csv")->rows; row++)
        for (int p = 0; p < 4; p++)
            moments[p] += 0.2 * table_cell(s, "pdf.csv", row, "density") *
                          pow(table_cell(s, "pdf.csv", row, "derivative"), p);
    assert_near(moments[0], 1, 1e-12);
    assert_near(moments[2], 1, 0.06);
    assert_near(moments[3], 0.75, 0.15);
    simulation_free(s);
}

TEST(a_steady_shear_has_its_statistics) {
#define STEADY "model.viscosity=0", "statistics.order=7", "time.step=0.01", FROM_FORMULAS
    assert_statistics_of_shear(SIMULATE("model.name=ns2d", "model.points=54,16", STEADY,
                                        "initial.vorticity=-2*cos(x + y) - 2*cos(2*x + 2*y)"));
    for (size_t i = 0; i < XP_COUNT(FLOWS); i++)
        assert_statistics_of_shear(
            SIMULATE(FLOWS[i][0], "model.points=44,12,4", STEADY,
                     text("%s=sin(x + y) + sin(2*x + 2*y)/2", FLOWS[i][1]),
                     text("%s=-sin(x + y) - sin(2*x + 2*y)/2", FLOWS[i][2])));
}

TEST(a_decaying_run_keeps_its_spectrum_at_each_row) {
    const char *run_file = put_case(
        "[model]\nname = ns2d\npoints = 16\nviscosity = 0.1\n[initial]\nkind = expression\n"
        "vorticity = cos(x) + 3*sin(3*x)\n[time]\nend = 1\nrtol = 1e-9\n[output]\nevery = 0.25\n");
    assert_status(EXPTURB("run", run_file, "--out", "o"), 0);
    size_t count = 0, bands = 0;
    dataset_values("o/spectra.h5", "k", false, &bands);
    const double *energies = dataset_values("o/spectra.h5", "energy", false, &count);
    assert_int_equal(count, 5 * bands);
    for (size_t i = 0; i < count; i++) {
        const size_t row = i / bands;
        const double k = (double)(i % bands), t = (double)row / 4;
        assert_near(energies[i], k == 1 || k == 3 ? exp(-0.2 * k * k * t) / 4 : 0, 1e-12);
        assert_near(cell(read_table("o/spectra.csv"), i, "energy"), energies[i], 0);
    }
}

TEST(a_drag_at_large_scales_is_no_viscosity) {
    simulation *s = SIMULATE(
        put_model(
            "space = periodic 2\nreal w\nu = curl(fourier(1/k^2, w))\nstart w = 2*sin(x)*sin(y)\n"
            "dt(w) = -advect(u, w) - 2*(0.15*fourier(1/k^2, w) - 0.005*lap(w))\n"),
        "model.points=16", "time.end=1");
    assert_relative(simulation_value(s, "taylor_reynolds", 0), exp(-0.17) / M_SQRT2 / 0.01, 1e-10);
    simulation_free(s);
}

RUN_TESTS(CASE(a_beltrami_flow_has_its_numbers), CASE(a_plane_vortex_has_its_numbers),
          CASE(a_steady_shear_has_its_statistics),
          CASE(a_decaying_run_keeps_its_spectrum_at_each_row),
          CASE(a_drag_at_large_scales_is_no_viscosity))
