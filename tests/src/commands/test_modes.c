/* `expturb modes`, against dispersion relations. */
#include "tests/support/model_files.h"

#include <string.h>

#define MODES(...)                                                                                 \
    assert_status(EXPTURB("modes", "--out", "out", "--force", "--json", "--set",                   \
                          "output.figures=no", __VA_ARGS__),                                       \
                  0)

/* Phillips's problem, as in section 9.6 of Vallis (2017): the imaginary part of the phase speed is
 * kd^2 / (2 k^2 (k^2 + kd^2)) sqrt(4 U^2 k^4 (kd^4 - k^4) / kd^4 - beta^2). */
static double phillips_rate(double kx, double k) {
    const double kd = 10, u = 0.1, beta = 2,
                 square = 4 * u * u * pow(k, 4) * (1 - pow(k / kd, 4)) - beta * beta;
    return kx * kd * kd / (2 * k * k * (k * k + kd * kd)) * sqrt(fmax(0, square));
}

TEST(two_layers_are_unstable_as_in_phillipss_problem) {
    const process p =
        MODES(RUN_FILE("two-layer.ini"), "--set", "model.drag=0", "--set", "model.viscosity=0",
              "--set", "model.points=40", "--set", "model.truncation=cube");
    assert_null(strstr(p.err, "warning"));
    const json_t *found = json_of(p);
    assert_relative(number_at(found, "growth_rate"), phillips_rate(7, 7), 1e-12);
    assert_relative(number_at(found, "frequency"), -7 * 2 * (49 + 50) / (49.0 * 149), 1e-12);
    assert_true(json_number_value(json_array_get(json_object_get(found, "wavevector"), 0)) == 7);
    const table *t = read_table("out/modes.csv");
    assert_int_equal(t->rows, 27 * 27 - 1);
    for (size_t row = 0; row < t->rows; row++)
        assert_near(cell(t, row, "growth"),
                    (3 - 2 * cell(t, row, "branch")) *
                        phillips_rate(cell(t, row, "kx"), cell(t, row, "k")),
                    1e-8);
}

TEST(the_zeros_of_the_projection_are_left_out) {
    const process p = MODES("rotating3d", "--set", "model.points=7", "--set", "model.viscosity=0",
                            "--set", "model.diffusivity=0");
    assert_true(number_at(json_of(p), "growth_rate") == 0);
    const table *t = read_table("out/modes.csv");
    assert_int_equal(t->rows, 4 + 3 * (5 * 5 * 5 - 1) / 2);
    for (size_t row = 4; row < t->rows; row++) {
        const double cosine = cell(t, row, "kz") / cell(t, row, "k"),
                     wave = sqrt(4 * cosine * cosine + 4 * (1 - cosine * cosine));
        assert_near(cell(t, row, "frequency"), (2 - cell(t, row, "branch")) * wave, 1e-13);
    }
}

TEST(a_complex_field_has_both_signs_of_the_wavenumber) {
    put_model("space = periodic 1\ndefault points = 8\ncomplex u\ndt(u) = i*lap(u) - 3*dx(u)");
    MODES("case.model");
    const table *t = read_table("out/modes.csv");
    assert_int_equal(t->rows, 5);
    for (size_t row = 0; row < t->rows; row++)
        assert_near(cell(t, row, "frequency"), cell(t, row, "kx") * (cell(t, row, "kx") + 3),
                    1e-14);
    /* Parametric resonance: the rate is sqrt(4 - (k^2 - 1)^2). */
    put_model(
        "space = periodic 1\ndefault points = 8\ncomplex u\ndt(u) = i*(lap(u) + u) + 2*conj(u)");
    assert_near(number_at(json_of(MODES("case.model")), "growth_rate"), 2, 1e-14);
    t = read_table("out/modes.csv");
    assert_int_equal(t->rows, 6);
    assert_near(cell(t, 0, "growth"), sqrt(3), 1e-14);
    assert_near(fabs(cell(t, 5, "frequency")), sqrt(5), 1e-14);
}

TEST(it_warns_of_each_linear_term_that_is_not_in_a) {
    for (const char *const *term =
             WORDS("sin(b)", "cos(x)*b", "explicit(b)", "t*a", "dx((1 + b)^3)*(1 + sin(x))");
         *term; term++) {
        NOW("%s", *term);
        put_model(text("space = periodic 1\nreal a, b\ndt(a) = %s\ndt(b) = a*b", *term));
        assert_contains(MODES("case.model").err, "leave out a linear term of a that");
    }
    assert_contains(
        MODES("rotating3d", "--set", "model.points=6", "--set", "model.coupling=diagonal").out,
        "a linear term of u, b that");
    assert_null(strstr(MODES("sabra").err, "warning"));
    assert_contains(assert_status(EXPTURB("modes", RUN_FILE("sod.ini")), 2).err, "sod is neither");
    assert_contains(assert_status(EXPTURB("modes", "ks", "--set", "model.colour=1"), 2).err,
                    "colour");
}

TEST(it_draws_its_figures) {
    assert_status(
        EXPTURB("modes", "hasegawa-wakatani", "--set", "model.points=16", "--out", "plane"), 0);
    assert_drawn("plane", WORDS("dispersion", "growth", "growth_map"));
    assert_status(EXPTURB("modes", "shell-mhd", "--set", "model.B0=1", "--out", "shells"), 0);
    assert_drawn("shells", WORDS("dispersion", "growth"));
    assert_status(EXPTURB("modes", "shell-mhd", "--out", "shells"), 2);
}

RUN_TESTS(CASE(two_layers_are_unstable_as_in_phillipss_problem),
          CASE(the_zeros_of_the_projection_are_left_out),
          CASE(a_complex_field_has_both_signs_of_the_wavenumber),
          CASE(it_warns_of_each_linear_term_that_is_not_in_a), CASE(it_draws_its_figures))
