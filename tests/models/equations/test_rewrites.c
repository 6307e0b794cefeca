/* The compiler's algebra holds at all times and on all modes. */
#include "tests/support/model_files.h"

static double value_after(const char *content, const char *end, const char *name) {
    NOW("%s", content);
    simulation *s = SIMULATE(put_model(content), end, "time.rtol=1e-8", "model.points=16");
    const double value = simulation_value(s, name, 0);
    simulation_free(s);
    return value;
}

/* The mode exp(-i x) turns at the rate (1 + shift)^2. */
TEST(a_symbol_may_change_its_parity_in_time) {
    static const struct {
        const char *shift;
        double phase;
    } CASES[] = {{"(t > 1)", 5}, {"(t < 0.5)", 3.5}, {"max(t - 1, 0)", 1 + 7.0 / 3}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++)
        assert_near(value_after(text("space = periodic 1\ncomplex p\n"
                                     "dt(p) = -i*fourier((kx - %s)^2, p)\nstart p = exp(-i*x)\n"
                                     "quantity q = im(p*exp(i*x))",
                                     CASES[i].shift),
                                "time.end=2", "q"),
                    -sin(CASES[i].phase), 1e-6);
    assert_relative(value_after("space = periodic 2\nreal u\n"
                                "dt(u) = -fourier((t > 1)*(kx == 0), u)\nstart u = cos(y)",
                                "time.end=2", "energy"),
                    exp(-2) / 4, 1e-7);
}

TEST(a_symbol_that_varies_in_time_is_finite_wherever_there_are_modes) {
    static const char MODEL[] =
        "space = periodic 1\nreal u\ndt(u) = -fourier(%s, u)\nstart u = cos(x)";
    assert_relative(value_after(text(MODEL, "1/(1 + k^2 + t)"), "time.end=1", "energy"), 1.0 / 9,
                    1e-7);
    assert_relative(value_after(text(MODEL, "t + 1/k^2"), "time.end=1", "energy"), exp(-3) / 4,
                    1e-7);
}

TEST(a_symbol_has_its_limit_at_the_origin) {
    static const struct {
        const char *symbol;
        double limit; /* its mean from t = 0 to 1 */
    } CASES[] = {{"sin(k/2)/(k/2)", 1},
                 {"(1 - cos(k))/k^2", 0.5},
                 {"k/tanh(1e6*k)", 1e-6},
                 {"(1/tanh(k) - 1/k)/k", 1.0 / 3},
                 {"(1 - exp(-k^2*t))/k^2", 0.5},
                 {"tanh(k)/(k*(1 + t))", M_LN2},
                 {"tanh(k*(1 + t))/(k*(1 + t))", 1},
                 {"2 + k^2*log(k)", 2},
                 {"(k^1.5 + 3*k^0.5)/k^0.5", 3},
                 {"(kx^2 + ky^2)/k^2", 1},
                 {"kx^2/k^2", 0},
                 {"1 + 1/k", 0},
                 {"log(k)", 0},
                 {"(k > 0)*sin(k)/k", 0}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++)
        assert_relative(value_after(text("space = periodic 2\nreal u\ndt(u) = -fourier(%s, u)\n"
                                         "start u = 1\nquantity m = u",
                                         CASES[i].symbol),
                                    "time.end=1", "m"),
                        exp(-CASES[i].limit), 1e-8);
}

static const char *pick(random_stream *stream, const char *const *words) {
    size_t count = 0;
    while (words[count])
        count++;
    return words[(size_t)(random_uniform(stream) * (double)count)];
}

static const char *random_symbol(random_stream *stream) {
    return pick(stream, WORDS("1/k^2", "1/(k^2 + 1)", "1/(k^2 + 1 + t)", "1/k", "1 + (t > 2)*k^2",
                              "1/k^2 + 1e-20/((kx^2 - 4)^2 + 1e-20)", "1/(kx^2 + 2*ky^2 + 1)",
                              "exp(i*kx*t)", "(kx == 0) + (3 < t < 4)"));
}

static const char *random_model(random_stream *stream, int dimensions) {
    const char *factor = pick(stream, WORDS("1", "2", "(t > 2)", "cos(t)", "(1 + sin(x))"));
    const char *of_u =
        pick(stream, WORDS("-advect(u, u)", "cross(u, curl(u))", "advect(u, grad(w))",
                           "cross(curl(u), u) + advect(u, u)*w", "grad(w^2) + u*w"));
    const char *of_w =
        pick(stream, dimensions == 2 ? WORDS("advect(curl(psi), w)", "advect(u, psi)",
                                             "dx(psi)*dy(w) - dy(psi)*dx(w)", "dx(psi)*dy(w)")
                                     : WORDS("advect(u, w)", "advect(u, psi) + w*(w + psi)"));
    return text("space = periodic %d\ndefault points = 9\nsolenoidal u\nreal w\n"
                "psi = fourier(%s, w)\ndt(u) = %s*(%s) + lap(u)\ndt(w) = %s + psi",
                dimensions, random_symbol(stream), factor, of_u, of_w);
}

TEST(rewrites_change_no_slope) {
    random_stream stream = random_start(23, 0);
    for (int trial = 0; trial < 60; trial++) {
        const char *content = random_model(&stream, trial % 4 == 3 ? 3 : 2);
        NOW("%s", content);
        simulation *both[2];
        for (int i = 0; i < 2; i++)
            both[i] = simulation_create(
                NULL, WORDS(put_model(content), "initial.kind=random", "initial.peak=3",
                            "time.end=5", i ? "model.rewrites=no" : "model.rewrites=yes"));
        simulation_start(both[0]);
        const size_t length = model_shape(both[0]->model).length;
        double *slopes = xp_allocate(2 * length);
        require(slopes != NULL, "no memory");
        for (int t = 0; t < 4; t++) {
            for (size_t i = 0; i < 2; i++)
                both[i]->model->problem.source(1.1 * t, expint_state(both[0]->integrator),
                                               slopes + i * length, both[i]->model);
            for (size_t at = 0; at < length; at++)
                assert_near(slopes[at], slopes[length + at], 1e-12);
        }
        xp_release(slopes);
        simulation_free(both[0]);
        simulation_free(both[1]);
    }
}

TEST(rewrites_can_be_turned_off) {
    const double with = number_at(json_of(EXPTURB("check", "ns2d", "--json")), "transforms"),
                 without = number_at(
                     json_of(EXPTURB("check", "ns2d", "--json", "--set", "model.rewrites=no")),
                     "transforms");
    assert_near(with, 4, 0);
    assert_near(without, 5, 0);
}

RUN_TESTS(CASE(a_symbol_may_change_its_parity_in_time),
          CASE(a_symbol_that_varies_in_time_is_finite_wherever_there_are_modes),
          CASE(a_symbol_has_its_limit_at_the_origin), CASE(rewrites_change_no_slope),
          CASE(rewrites_can_be_turned_off))
