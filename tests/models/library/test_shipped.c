/* The shipped model files: their invariants, and solutions that are known in closed form. */
#include "models/catalog.h"
#include "tests/support/model_files.h"

#include <string.h>

#define EXACT(name, solution, ...)                                                                 \
    (NOW("%s", solution),                                                                          \
     assert_below(exact_error(put_shipped(name, solution), WORDS(__VA_ARGS__)), 2e-8))

static bool has_grid(const shipped_model *m) {
    return strstr(m->text, "space = periodic") != NULL;
}

TEST(each_keeps_its_invariants_and_has_a_run_file) {
    for (const shipped_model *m = shipped_models; m->name; m++) {
        NOW("%s", m->name);
        const char *size = !has_grid(m)                    ? "model.shells=14"
                           : strstr(m->text, "periodic 3") ? "model.points=10"
                                                           : "model.points=40";
        assert_status(EXPTURB("check", m->name, "--set", size), 0);
        simulation *s = simulation_run(simulation_create(
            text(RUN_FILE("%s.ini"), m->name), WORDS(size, "time.end=0.05", "statistics.from=0",
                                                     has_grid(m) ? NULL : "statistics.fit=4,8")));
        assert_above(simulation_value(s, "energy", 0), 1e-9);
        simulation_free(s);
    }
    for (int signs = 0; signs < 4; signs++)
        assert_status(EXPTURB("check", "shell-helical", "--set",
                              signs % 2 ? "model.s1=1" : "model.s1=-1", "--set",
                              signs / 2 ? "model.s2=1" : "model.s2=-1"),
                      0);
    assert_status(EXPTURB("check", "shell-mhd", "--set", "model.delta=5/4"), 0);
    assert_status(EXPTURB("check", "shell-dyadic", "--set", "model.b=0.7"), 0);
}

TEST(shell_models_follow_their_solutions) {
    EXACT("shell-scalar",
          "U = 0.6 + 0.8i\nexact u = U*(n == 0)\nexact T = cos(2*p*t)*(n == 1) + i*U*sin(2*p*t)*(n "
          "== 2)",
          "model.shells=6", "model.viscosity=0", "model.diffusivity=0", "model.p=1.5");
    EXACT("shell-mhd", "exact u = exp(i*n^2 - (i*k*B0 + viscosity*k^2)*t)/k\nexact b = -u",
          "model.shells=6", "model.B0=0.3", "model.viscosity=0.01", "model.resistivity=0.01");
    for (int sigma = -1; sigma <= 1; sigma += 2)
        EXACT("shell-convective",
              "D = (1 + i)*(n == 2)*exp(-viscosity*k^2*t)\nw = sqrt(sigma)\nexact u = "
              "D*cosh(w*N*t)\nexact T = D*w*sinh(w*N*t)",
              "model.shells=6", text("model.sigma=%d", sigma), "model.N=2", "model.viscosity=0.01",
              "model.diffusivity=0.01");
    EXACT("shell-dyadic", "exact u = sech(2*t)*(n == 0) + tanh(2*t)*(n == 1)", "model.shells=2",
          "model.viscosity=0");
}

TEST(two_classes_of_the_helical_model_hold_sabra) {
    const char *const splits[] = {"start up = f*((-1)^n > 0)\nstart um = f*((-1)^n < 0)",
                                  "start up = f"};
    for (int i = 0; i < 2; i++) {
        const char *const *keys =
            WORDS("model.shells=9", "model.viscosity=1e-3", "time.end=1", "time.step=1e-3");
        simulation *helical =
            SIMULATE(put_shipped("shell-helical", text("f = exp(i*n^2)/k\n%s", splits[i])),
                     i ? "model.s1=1" : "model.s1=-1", keys[0], keys[1], keys[2], keys[3]);
        FILE *start = fopen("start.csv", "w");
        for (int n = 0; start && n < 9; n++)
            fprintf(start, "%.17g,%.17g\n", cos(n * n) / exp2(n), sin(n * n) / exp2(n));
        require(start && fclose(start) == 0, "no start");
        simulation *sabra =
            SIMULATE("model.name=sabra", "initial.file=start.csv",
                     i ? "model.delta=1.5" : "model.delta=0.5", keys[0], keys[1], keys[2], keys[3]);
        for (size_t n = 0; n < 9; n++)
            assert_relative(table_cell(helical, "spectrum.csv", n, "energy"),
                            table_cell(sabra, "spectrum.csv", n, "energy"), 1e-10);
        simulation_free(helical);
        simulation_free(sabra);
    }
}

TEST(scalars_follow_their_solutions) {
    EXACT("scalar2d", "exact w = -cos(y)\nexact T = cos(x - t*sin(y))", "model.points=6,32",
          "model.viscosity=0", "model.diffusivity=0");
    EXACT("scalar2d", "exact w = -cos(y)\nexact T = -G/diffusivity*sin(y)", "model.points=8",
          "model.viscosity=0", "model.diffusivity=0.5", "model.G=2");
    EXACT("scalar2d",
          "exact w = 2*sin(x)*sin(y)*exp(-2*viscosity*t)\nexact T = "
          "sin(x)*sin(y)*exp(-2*diffusivity*t)",
          "model.points=8", "model.diffusivity=0.5");
    EXACT("scalar3d", "exact u = vector(sin(z), 0, 0)\nexact T = cos(x - t*sin(z)) - G*t*sin(z)",
          "model.points=6,4,32", "model.viscosity=0", "model.diffusivity=0", "model.G=2");
}

TEST(waves_keep_their_dispersion_relations) {
    EXACT("rotating3d",
          "e1 = vector(2, -1, 0)/sqrt(5)\ne2 = cross(vector(1, 2, 2), e1)/3\ns = sqrt(5*N^2 + "
          "16*Omega^2)/3\nphi = x + 2*y + 2*z - s*t\n"
          "exact u = e2*cos(phi) - 4*Omega/(3*s)*e1*sin(phi)\nexact b = N^2*e2.z/s*sin(phi)",
          "model.points=8", "model.viscosity=0", "model.diffusivity=0");
    EXACT("boussinesq2d", "s = 2*N/sqrt(5)\nexact w = cos(2*x + y - s*t)\nexact b = -s/2*w",
          "model.points=8", "model.N=3", "model.viscosity=0", "model.diffusivity=0");
    EXACT("beta-plane", "exact q = cos(2*x + y + 2*beta/(5 + kd^2)*t)", "model.points=8",
          "model.kd=1.5", "model.viscosity=0");
    EXACT("sqg", "exact T = (sin(2*x)*sin(y) + cos(x + 2*y))*exp(-diffusivity*sqrt(5)*t)",
          "model.points=12", "model.order=1/2", "model.diffusivity=0.3");
    EXACT("mhd2d",
          "f = sin(x)*exp(-viscosity*t)\ng = cos(x + 2*y)*exp(-5*viscosity*t)\nexact a = f + "
          "g\nexact w = f + 5*g",
          "model.points=12");
    EXACT("mhd3d",
          "exact u = vector(cos(z + B0*t), 0, 0)*exp(-viscosity*t) + vector(0, sin(x + 2*z + "
          "2*B0*t), 0)*exp(-5*viscosity*t)\nexact b = u",
          "model.points=10", "model.B0=2");
    simulation *s = SIMULATE("model.name=sqg", "model.points=32", "model.diffusivity=0",
                             "time.end=0.5", "time.rtol=1e-10", "time.atol=1e-12");
    assert_near(simulation_value(s, "energy", 0), 0.375, 1e-10);
    assert_near(simulation_value(s, "hamiltonian", 0), 0.3383883476, 1e-10);
    simulation_free(s);
}

TEST(gravity_waves_and_whistlers_keep_theirs) {
    EXACT("shallow-water", "exact u = vector(cos(y), 0)\nexact h = -f/g*sin(y)", "model.points=8",
          "model.viscosity=0");
    assert_below(
        exact_error(put_shipped("shallow-water",
                                "s = sqrt(f^2 + 4*g*depth)\np = 2*x - s*t\nexact h = 1e-7*cos(p)\n"
                                "exact u = 1e-7*vector(s*cos(p), f*sin(p))/(2*depth)"),
                    WORDS("model.points=8", "model.viscosity=0", "model.depth=2")),
        1e-10);
    for (int branch = -1; branch <= 1; branch += 2)
        EXACT("hall-mhd",
              text("s = 2*B0*(-d + %d*sqrt(1 + d^2))\nexact b = vector(cos(2*z - s*t), sin(2*z - "
                   "s*t), 0)\nexact u = -2*B0/s*b",
                   branch),
              "model.points=8", "model.viscosity=0", "model.resistivity=0", "model.d=0.7");
}

/* A single wave solves the nonlinear equations too. */
TEST(drift_waves_and_baroclinic_waves_grow_as_theory_has_it) {
    /* k^2 r^2 + alpha (1 + k^2) r + i alpha kappa ky = 0, at k = (1, 2) */
    EXACT("hasegawa-wakatani",
          "r = (-6*alpha + sqrt(36*alpha^2 - 40i*alpha*kappa))/10\nwave = exp(i*(x + 2*y) + r*t)\n"
          "exact w = -5*re(wave)\nexact n = re((1 + 5*r/alpha)*wave)",
          "model.points=8", "model.length=2*pi", "model.viscosity=0", "model.alpha=3",
          "model.kappa=4", "initial.kind=start");
    /* Phillips: without beta, the rate is kx U sqrt((kd^2 - k^2) / (kd^2 + k^2)). */
    EXACT("two-layer",
          "c = sqrt((kd^2 - 5)/(kd^2 + 5))\nwave = exp(i*(2*x + y) + 2*U*c*t)\n"
          "exact q1 = re((-5 - (5 + kd^2)*i*c)*wave)/100\nexact q2 = re((-5 + (5 + "
          "kd^2)*i*c)*wave)/100",
          "model.points=8", "model.viscosity=0", "model.beta=0", "model.drag=0", "model.kd=3",
          "model.U=1", "initial.kind=start");
}

TEST(small_patterns_grow_at_their_linear_rates) {
    const struct {
        const char *name, *field;
        double rate; /* at k^2 = 1/2 */
    } cases[] = {{"ks2d", "h", 0.25},
                 {"cgl2d", "u", 0.5},
                 {"swift-hohenberg", "u", 0.05},
                 {"cahn-hilliard", "u", 0.25}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_below(
            exact_error(put_shipped(cases[i].name, text("exact %s = 1e-5*cos((x + y)/2)*exp(%g*t)",
                                                        cases[i].field, cases[i].rate)),
                        WORDS("model.points=8", "model.length=4*pi")),
            2e-11);
    EXACT("gray-scott",
          "wave = 1e-5*cos(2*pi*x)\nexact u = 1 + wave*exp(-(F + 4*pi^2*Du)*t)\nexact v = "
          "wave*exp(-(F + K + 4*pi^2*Dv)*t)",
          "model.points=8", "model.Du=0.02", "model.Dv=0.03");
}

static double value_at_time(const char *model_word, const char *key, double end) {
    simulation *s =
        SIMULATE(model_word, "model.points=32", "model.length=20", text("time.end=%g", end));
    const double value = simulation_value(s, key, 0);
    simulation_free(s);
    return value;
}

TEST(patterns_have_their_properties) {
    EXACT("cgl2d", "exact u = sqrt(1/2)*exp(i*((x - y)/2 - (a + b)/2*t))", "model.points=8",
          "model.length=4*pi", "model.a=0.5");
    EXACT("gray-scott",
          "exact v = (F + sqrt(F^2 - 4*F*(F + K)^2))/(2*(F + K))\nexact u = (F + K)/v",
          "model.points=8", "model.K=0.05");
    for (const char *const *name = WORDS("model.name=swift-hohenberg", "model.name=cahn-hilliard");
         *name; name++)
        for (int doubling = 0; doubling < 5; doubling++)
            assert_below(value_at_time(*name, "free_energy", exp2(doubling + 1)),
                         value_at_time(*name, "free_energy", exp2(doubling)) - 1e-9);
    assert_near(value_at_time("model.name=cahn-hilliard", "mass", 20),
                value_at_time("model.name=cahn-hilliard", "mass", 1e-9), 1e-16);
    simulation *plane = SIMULATE(put_shipped("ks2d", "start h = 16*sin(x/16) - 4*cos(x/8)"),
                                 "model.points=128,4", "model.length=32*pi", "time.end=5",
                                 "time.step=0.01"),
               *line = SIMULATE("model.name=ks", "time.end=5", "time.step=0.01");
    assert_relative(simulation_value(plane, "energy", 0), simulation_value(line, "energy", 0),
                    1e-12);
    simulation_free(plane);
    simulation_free(line);
}

RUN_TESTS(CASE(each_keeps_its_invariants_and_has_a_run_file),
          CASE(shell_models_follow_their_solutions),
          CASE(two_classes_of_the_helical_model_hold_sabra), CASE(scalars_follow_their_solutions),
          CASE(waves_keep_their_dispersion_relations),
          CASE(gravity_waves_and_whistlers_keep_theirs),
          CASE(drift_waves_and_baroclinic_waves_grow_as_theory_has_it),
          CASE(small_patterns_grow_at_their_linear_rates), CASE(patterns_have_their_properties))
