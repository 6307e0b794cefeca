/* Linear terms that couple fields: what goes into A, and that the answer does not depend on it. */
#include "tests/support/model_files.h"

#include <string.h>

#define COUPLED(name) "model.name=" DATA("coupled/" name ".model")

/* The first values are from ETDRK4 in NumPy, and the others are exact. */
TEST(stiff_couplings_give_their_right_values_at_the_default_tolerances) {
    const struct {
        const char *model, *end, *key;
        double value, share;
        uint64_t most_evaluations;
    } cases[] = {{COUPLED("good-boussinesq"), "10", NULL, -0.0240705934, 1e-6, 1000},
                 {COUPLED("two-fluids"), "4", NULL, 0.1604558, 1e-5, 1000},
                 {COUPLED("two-fluids"), "4", "model.friction=1e5", 0.160461, 1e-5, 1000},
                 {COUPLED("hasegawa-wakatani"), "10", NULL, -0.84784027, 1e-5, 1500},
                 {COUPLED("hasegawa-wakatani"), "10", "model.alpha=1e5", -0.88648245, 1e-5, 1000},
                 {COUPLED("shallow-water"), "2", NULL, -0.03251554, 1e-5, 12000},
                 {COUPLED("rotating"), "2", "time.rtol=1e-3", 0.10562451, 1e-5, 12000},
                 {COUPLED("defective"), "1", NULL, 1000 / M_E, 1e-14, 100},
                 {COUPLED("exchange"), "1", NULL, 1 / M_E, 1e-10, 100},
                 {COUPLED("exchange"), "1", "time.method=esdirk34", 1 / M_E, 1e-3, 200},
                 {COUPLED("sponge"), "1", NULL, 1 / M_E, 1e-6, 200000},
                 {COUPLED("trap"), "20", NULL, 1, 1e-6, 10000}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s %s", cases[i].model, cases[i].key ? cases[i].key : "");
        simulation *s = SIMULATE(cases[i].model, text("time.end=%s", cases[i].end),
                                 "statistics.gather=no", "output.every=100", cases[i].key);
        assert_relative(simulation_value(s, "witness", 0), cases[i].value, cases[i].share);
        assert_below(s->results.source_evaluations, cases[i].most_evaluations);
        assert_null(expint_get_progress(s->integrator)->cancellation);
        simulation_free(s);
    }
}

/* Each @ becomes a random number. */
static const char *const LINEAR_MODELS[] = {
    "space = periodic 1\ndefault points = 10\ncomplex u, v\n"
    "dt(u) = (@ + @i)*v + @*dx(v) + @i*lap(u)\ndt(v) = @i*dx(u) + @*mean(u) + @*v\n"
    "start u = 1 + 2i + exp(i*x)\nstart v = i*sin(2*x) - 1",
    "space = periodic 2\ndefault points = 8\ncomplex u\nreal a\n"
    "dt(u) = (@ + @i)*conj(u) + @i*dx(conj(u)) + (@ + @i)*a + @i*u\n"
    "dt(a) = @*im(u) + @*dy(re(u)) + lap(a)\n"
    "start u = 1 + 2i + exp(i*(x - 2*y)) + cos(y)\nstart a = 3 + sin(x + y)",
    "space = periodic 2\ndefault points = 8\nvector u\nzero_mean w\nreal idle, h\n"
    "dt(u) = @*cross(1, u) + @*grad(h) + @*curl(w)\ndt(w) = @*h + @*curl(u) + w\n"
    "dt(idle) = @*dx(idle)\ndt(h) = @*div(u) + @*u.x + @*w\n"
    "start u = vector(1 + sin(y), cos(x + y))\nstart h = 2 + cos(x)\nstart idle = sin(x)",
    "space = periodic 3\ndefault points = 6\nsolenoidal u, b\nreal c\n"
    "dt(u) = cross(vector(@, @, @), u) + vector(0, @*c, @*u.z) + @*dz(b) + lap(u)\n"
    "dt(b) = @*curl(b) + @*dz(u)\ndt(c) = @*u.x + @*dy(b.z)\n"
    "start u = vector(1 + sin(z), cos(x + z), sin(x - y))\nstart c = 1 + cos(x + y + z)",
    "space = periodic 3\ndefault points = 6\nsolenoidal u, b\nreal c\n"
    "dt(u) = 3*dz(b) + lap(u)\ndt(b) = 3*dz(u)\ndt(c) = @*u.z + lap(c)\n"
    "start u = vector(1 + sin(z), cos(x + z), sin(x - y + z))",
    "space = shells\ndefault shells = 3\ncomplex u, v\nreal a, b\n"
    "dt(u) = @i*k*v + @*u\ndt(v) = (@ + @i*n)*u\ndt(a) = @*k*b\ndt(b) = @*a\n"
    "start u = exp(i*n)\nstart a = 1",
    "space = shells\ndefault shells = 3\nreal a\ncomplex u, idle\n"
    "dt(u) = (@ + @i)*k*conj(u) + @i*u + (@ + @i)*a\ndt(a) = @*im(u) + @*a\ndt(idle) = @i*idle\n"
    "start u = exp(i*n)\nstart a = 1\nstart idle = 1",
    "space = shells\ndefault shells = 3\nreal a, b\ndt(a) = @*k*b\ndt(b) = @*a + @*b\nstart a = 1"};

static const char *put_random(const char *pattern, random_stream *stream) {
    char content[2048] = "";
    for (const char *c = pattern; *c; c++) {
        const bool is_imaginary = *c == '@' && c[1] == 'i';
        snprintf(content + strlen(content), sizeof content - strlen(content), "%s",
                 *c == '@'
                     ? text("(%.3f%s)", 4 * random_uniform(stream) - 2, is_imaginary ? "i" : "")
                     : text("%c", *c));
        c += is_imaginary;
    }
    return put_model(content);
}

static double difference(const simulation *a, const simulation *b) {
    const double *x = expint_state(a->integrator), *y = expint_state(b->integrator);
    double largest = 0, size = 0;
    for (size_t at = 0; at < model_shape(a->model).length; at++) {
        largest = fmax(largest, fabs(x[at] - y[at]));
        size = fmax(size, fabs(y[at]));
    }
    return largest / size;
}

/* If A holds all of a linear equation, one step solves it. The other side keeps the coupling in F.
 */
TEST(one_step_solves_a_linear_model_of_any_kinds_of_fields) {
    random_stream stream = random_start(1, 0);
    for (size_t trial = 0; trial < 4 * XP_COUNT(LINEAR_MODELS); trial++) {
        NOW("trial %zu", trial);
        const char *model_word =
            put_random(LINEAR_MODELS[trial % XP_COUNT(LINEAR_MODELS)], &stream);
        simulation *blocks =
                       SIMULATE(model_word, "time.end=0.7", "time.step=0.7", "output.every=1"),
                   *plain = SIMULATE(model_word, "time.end=0.7", "time.step=1e-3", "output.every=1",
                                     "time.method=cashkarp54", "model.coupling=diagonal");
        assert_int_equal(plain->model->problem.block_size, 0);
        assert_below(difference(blocks, plain), 1e-11);
        simulation_free(blocks);
        simulation_free(plain);
    }
}

TEST(the_budgets_do_not_depend_on_the_split) {
    const char *model_word = put_model(
        "space = periodic 2\ndefault points = 12\nsolenoidal u\nreal b\nparameter mark = 0\n"
        "viscous = explicit(lap(u)/9) if mark else lap(u)/9\n"
        "dt(u) = -advect(u, u) + vector(0, 2*b) + viscous\ndt(b) = -advect(u, b) - u.y - b/5\n"
        "start u = curl(sin(x)*cos(2*y) + cos(y))\nstart b = sin(x + y)\n"
        "conserved energy = dot(u, u)/2");
    const char *const *splits = WORDS("model.coupling=diagonal", "model.coupling=blocks",
                                      "model.mark=1", "time.method=cashkarp54");
    simulation *runs[4];
    for (size_t i = 0; i < XP_COUNT(runs); i++) {
        NOW("%s", splits[i]);
        runs[i] = SIMULATE(model_word, "time.end=1", "time.step=1e-3", splits[i]);
        assert_below(fabs(simulation_value(runs[i], "budget_residual", 0)), 1e-5);
        assert_near(simulation_value(runs[i], "taylor_reynolds", 0),
                    simulation_value(runs[0], "taylor_reynolds", 0), 1e-6);
        for (const char *const *column = WORDS("flux", "injection", "dissipation"); *column;
             column++)
            for (size_t band = 1; band < 4; band++)
                assert_near(table_cell(runs[i], "spectrum.csv", band, *column),
                            table_cell(runs[0], "spectrum.csv", band, *column), 1e-8);
    }
    for (size_t i = 0; i < XP_COUNT(runs); i++)
        simulation_free(runs[i]);
}

static const char *checked(const char *space, const char *statements) {
    NOW("%s", statements);
    put_model(text("space = %s\n%s", space, statements));
    return assert_status(EXPTURB("check", "case.model"), 0).out;
}

#define RATE_OF(term, rate)                                                                        \
    assert_contains(checked("periodic 2", "real u\nw = exp(-(x - pi)^2)\ndt(u) = " term),          \
                    "A of u: " rate "\n")

TEST(a_takes_no_constant_that_f_takes_back) {
    RATE_OF("-100*(1 - w)*u - u", "-1");
    RATE_OF("-100*u + 100*w*u + lap(u)", "-k^2");
    RATE_OF("-(x - pi)^2*u - (y - 1)^2*u", "0");
    RATE_OF("-100*(1 - 0.75*(abs(t - 5) < 1e-9))*u", "-25");
    RATE_OF("-100*(1 - (abs(y - 1) < 1e-9))*u", "0");
    RATE_OF("div((1 - w)*grad(u))", "0");
    RATE_OF("-(3 + sin(x))*u", "-3");
    RATE_OF("(1 + sin(x)/2)*lap(u)", "-k^2");
    RATE_OF("(1 + 0.6*sin(x) + 0.6*cos(x))*lap(u)", "-k^2");
    RATE_OF("(1 + t)*lap(u)", "-k^2");
    assert_contains(checked("shells", "real u\ndt(u) = -(1 - cos(t))*k^2*u - u"), "A of u: -1\n");
    assert_null(strstr(checked("periodic 1", "real a, b\ndt(a) = (1 - cos(x))*(b - a)\ndt(b) = 0"),
                       " from "));
}

/* The fast exchanges keep the three equal, and their sum decays as exp(-2 t / 3). */
TEST(an_exchange_that_varies_beside_a_steady_one_stays_in_balance) {
    for (const char *const *flow =
             WORDS("K*(1 - t/2)*(c - b)", "K*(1 + 0.9*sin(t))*(c - b)", "K*(1 + sin(t)/3)*(c - b)",
                   "K*(c - b) - K*t/2*(c - b)", "K*c - K*b + 0.9*K*sin(t)*(c - b)");
         *flow; flow++) {
        NOW("%s", *flow);
        simulation *s = SIMULATE(
            put_model(text("space = shells\ndefault shells = 1\nreal a, b, c\nparameter K = 1e5\n"
                           "flow = %s\ndt(a) = K*(b - a) - a\ndt(b) = K*(a - b) + flow\n"
                           "dt(c) = -flow - c\nstart a = 1\nstart b = 1\nstart c = 1\n"
                           "quantity first = a",
                           *flow)),
            "time.end=1");
        assert_relative(simulation_value(s, "first", 0), exp(-2.0 / 3), 2e-4);
        simulation_free(s);
    }
}

TEST(an_exchange_stays_in_balance_with_its_rates_gathered) {
    for (const char *const *g = WORDS("1 - t/2", "1 + 0.9*sin(t)", "1 + 0.9*cos(t)"); *g; g++) {
        NOW("%s", *g);
        simulation *s = SIMULATE(
            put_model(text("space = shells\ndefault shells = 1\nreal a, b, c\nparameter K = 1e5\n"
                           "g = %s\ndt(a) = K*(b - a) - 2*a\ndt(b) = K*a - K*(1 + g)*b + K*g*c\n"
                           "dt(c) = K*g*(b - c)\nstart a = 1\nstart b = 1\nstart c = 1\n"
                           "quantity first = a",
                           *g)),
            "time.end=1");
        assert_relative(simulation_value(s, "first", 0), exp(-2.0 / 3), 2e-4);
        simulation_free(s);
    }
}

/* In the units of the start this is a chain, a = 1 + t + t^2/2 + t^3/6, with a feedback of 1e-30.
 */
TEST(a_weak_loop_in_far_different_units_keeps_its_digits) {
    simulation *s =
        SIMULATE(put_model("space = shells\ndefault shells = 1\nreal a, b, c, d\ndt(a) = 1e8*b\n"
                           "dt(b) = 1e-8*c\ndt(c) = 1e-8*d\ndt(d) = 1e-22*a\nstart a = 1\n"
                           "start b = 1e-8\nstart c = 1\nstart d = 1e8\nquantity first = a"),
                 "time.end=2");
    assert_relative(simulation_value(s, "first", 0), 19.0 / 3, 1e-12);
    simulation_free(s);
}

TEST(averages_do_not_fall_in_time_with_a_wave) {
    for (const char *const *steps = WORDS("time.step=1", "time.max_step=1", "time.step=256");
         *steps; steps++) {
        simulation *s =
            SIMULATE(put_model("space = periodic 1\ndefault points = 8\nreal a, b\ndt(a) = 2*pi*b\n"
                               "dt(b) = -2*pi*a\nstart a = cos(x)\nquantity first = a^2/2"),
                     "time.end=4096", *steps);
        NOW("%s", *steps);
        assert_relative(table_cell(s, "spectrum.csv", 1, "first"), 0.125, 0.02);
        simulation_free(s);
    }
}

/* Steps that are exact may span thousands of periods. */
TEST(averages_see_the_waves_inside_a_step) {
    for (const char *const *speed = WORDS("3", "100", "1e4"); *speed; speed++) {
        simulation *s = SIMULATE(
            put_model(text("space = periodic 1\ndefault points = 8\nreal a, b\ndt(a) = %s*dx(b)\n"
                           "dt(b) = %s*dx(a)\nstart a = cos(x)\nquantity first = a^2/2",
                           *speed, *speed)),
            "time.end=10*pi");
        NOW("%s", *speed);
        assert_below(s->results.steps, 30);
        assert_relative(table_cell(s, "spectrum.csv", 1, "first"), 0.125, 0.02);
        simulation_free(s);
    }
}

TEST(explicit_keeps_a_term_in_f) {
    RATE_OF("explicit(3*u) + lap(u)", "-k^2");
    RATE_OF("u*(explicit(5) - 2)", "-2");
    RATE_OF("-lap(lap(u)) + explicit(lap(lap(u)))", "-k^4");
    assert_null(strstr(
        checked("periodic 1", "real a, b\npush = explicit(b)\ndt(a) = push\ndt(b) = 0"), " from "));
    assert_below(exact_error(put_model("space = periodic 1\ndefault points = 8\nreal u\n"
                                       "dt(u) = lap(u) + explicit(2*lap(u))\n"
                                       "exact u = exp(-3*t)*cos(x)"),
                             WORDS(NULL)),
                 1e-9);
    put_model("space = periodic 1\nreal u\ndt(u) = fourier(explicit(k), u)");
    assert_contains(assert_status(EXPTURB("check", "case.model"), 2).err,
                    "case.model:3:17: explicit");
}

TEST(the_new_words_are_not_reserved) {
    simulation *s = SIMULATE(put_model("space = shells\ndefault shells = 1\nreal a, explicit\n"
                                       "parameter coupling = 1\ndt(a) = coupling*explicit\n"
                                       "dt(explicit) = 0\nstart explicit = 1\nquantity sum = a"),
                             "model.coupling=3", "time.end=2");
    assert_near(simulation_value(s, "sum", 0), 6, 1e-13);
    simulation_free(s);
}

TEST(check_prints_the_blocks) {
    assert_contains(assert_status(EXPTURB("check", DATA("coupled/hasegawa-wakatani.model")), 0).out,
                    "  A of w from n: -10\n  A of n from w: -10/k^2 + i*ky/k^2\n");
    assert_contains(assert_status(EXPTURB("check", "rotating3d"), 0).out,
                    "  A of u.z from b: 1, before projection\n  A of b from u.z: -4\n");
    assert_contains(checked("shells", "complex u\ndt(u) = 2i*k*conj(u) + conj(u[n+1])"),
                    "  A of u: 0\n  A of u from conj(u): 2*i*k\n  transforms");
    const json_t *first = json_array_get(
        json_object_get(json_of(EXPTURB("check", "case.model", "--json")), "coupling"), 0);
    assert_string_equal(json_string_value(json_object_get(first, "from")), "conj(u)");
    assert_null(
        strstr(EXPTURB("check", "rotating3d", "--set", "model.coupling=diagonal").out, " from "));
}

/* About rest the mean oscillates and grows, and only the nonlinear terms stop its real part. */
TEST(the_mean_of_an_unstable_real_field_stays_real) {
    simulation *s = SIMULATE(put_model("space = periodic 1\ndefault points = 8\nreal a, b\n"
                                       "dt(a) = a - 3*b - a*(a^2 + b^2) + dx(b)/9 + 2*lap(a)\n"
                                       "dt(b) = b + 3*a - b*(a^2 + b^2) + 2*lap(b)\nstart a = 0.1"),
                             "time.end=100", "time.rtol=1e-6");
    assert_near(simulation_value(s, "energy", 0), 0.5, 1e-5);
    simulation_free(s);
}

/* The eigenvalues are -1 and -5 for each shell, though the diagonal is -3. */
TEST(lyapunov_exponents_are_those_of_the_blocks) {
    simulation *s =
        SIMULATE(put_model("space = shells\ndefault shells = 1\nreal a, b\ndt(a) = 2*b - 3*a + 1\n"
                           "dt(b) = 2*a - 3*b"),
                 "time.end=40", "statistics.from=10", "lyapunov.exponents=all");
    assert_near(simulation_value(s, "lyapunov", 0), -1, 1e-9);
    assert_near(simulation_value(s, "lyapunov", 1), -5, 1e-9);
    assert_below(s->results.mean_step, 0.2001);
    simulation_free(s);
}

TEST(mixed_precision_keeps_a_stiff_coupling_exact) {
    simulation *s = SIMULATE(COUPLED("two-fluids"), "time.end=4", "model.friction=1e5",
                             "model.precision=mixed");
    assert_relative(simulation_value(s, "witness", 0), 0.160461, 1e-4);
    simulation_free(s);
}

RUN_TESTS(CASE(stiff_couplings_give_their_right_values_at_the_default_tolerances),
          CASE(one_step_solves_a_linear_model_of_any_kinds_of_fields),
          CASE(the_budgets_do_not_depend_on_the_split), CASE(a_takes_no_constant_that_f_takes_back),
          CASE(an_exchange_that_varies_beside_a_steady_one_stays_in_balance),
          CASE(an_exchange_stays_in_balance_with_its_rates_gathered),
          CASE(a_weak_loop_in_far_different_units_keeps_its_digits),
          CASE(averages_do_not_fall_in_time_with_a_wave),
          CASE(averages_see_the_waves_inside_a_step), CASE(explicit_keeps_a_term_in_f),
          CASE(the_new_words_are_not_reserved), CASE(check_prints_the_blocks),
          CASE(the_mean_of_an_unstable_real_field_stays_real),
          CASE(lyapunov_exponents_are_those_of_the_blocks),
          CASE(mixed_precision_keeps_a_stiff_coupling_exact))
