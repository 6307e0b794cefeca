/* What every model gets, for those that come from files. */
#include "src/formats/output.h"
#include "tests/support/model_files.h"

#include <stdlib.h>
#include <string.h>

#define MIXED_SHELLS                                                                               \
    "space = shells\ndefault shells = 11\ncomplex u, T\nreal a\nparameter F = 0.1, f = 0.2\n"      \
    "dt(u) = i*k*(2*u[n+2]*conj(u[n+1]) - u[n+1]*conj(u[n-1])/2 + u[n-1]*u[n-2]/4) - (1e-3*k^2 + " \
    "i*f)*u\n"                                                                                     \
    "dt(T) = i*conj(k[n+1]*u*T[n+1] - k*u[n-1]*T[n-1]) - 2e-3*k^2*T + F*cos(t)*(n == 1)\n"         \
    "dt(a) = abs2(u) - a\nstart u = exp(2*pi*i*random())/k\n"                                      \
    "conserved energy = abs2(u)/2\nconserved variance = abs2(T)/2\n"

#define MIXED_BOX(dimensions)                                                                      \
    "space = periodic " #dimensions "\ncomplex c\nsolenoidal u\nreal T\n"                          \
    "dt(u) = -advect(u, u) + 0.05*lap(u) + cos(t)*T*grad(sin(x))\n"                                \
    "dt(T) = -advect(u, T) + 0.1*lap(T) + sin(x + y) - T*mean(T^2)/10\n"                           \
    "dt(c) = (0.1 + i)*lap(c) + dx(c) + i*abs2(c)*c - advect(u, c)\n"                              \
    "start c = exp(i*x) + random()/10\nstart T = cos(2*y)\n"                                       \
    "conserved energy = dot(u, u)/2\nconserved waves = abs2(c)\nquantity skew = T^3\n"

static const char *const MODELS[][2] = {
    {MIXED_SHELLS, "[model]\nF = 0.3\n[time]\nend = 40\n"},
    {MIXED_BOX(2), "[model]\npoints = 15, 12\n[time]\nend = 3\n"},
    {MIXED_BOX(3), "[model]\npoints = 8, 10, 9\n[time]\nend = 0.5\n"}};

static void put_run(size_t which) {
    put_model(MODELS[which][0]);
    put_case(text("[model]\nname = case.model\n[forcing]\nkind = white\n%s", MODELS[which][1]));
    NOW("model %zu", which);
}

TEST(a_run_resumes_from_its_own_copy_with_the_same_bits) {
    for (size_t i = 0; i < XP_COUNT(MODELS); i++) {
        put_run(i);
        assert_status(
            EXPTURB("run", "case.ini", "--out", "whole", "--force", "--set", "run.members=2"), 0);
        assert_status(EXPTURB("run", "case.ini", "--out", "parts", "--force", "--set",
                              "run.members=2", "--set", "run.wall_limit=1e-9"),
                      3);
        put_model("no longer a model");
        put_file("parts/equations.model", text("%s# a remark\n", MODELS[i][0]));
        assert_contains(assert_status(EXPTURB("resume", "parts"), 2).err,
                        "equations.model has changed");
        put_file("parts/equations.model", MODELS[i][0]);
        setenv("EXPTURB_NATIVE", "no", 1);
        assert_contains(
            assert_status(EXPTURB("resume", "parts", "--set", "run.wall_limit=0", "--threads", "1"),
                          0)
                .err,
            "interpreted");
        unsetenv("EXPTURB_NATIVE");
        assert_same_results("whole", "parts");
    }
}

TEST(a_run_goes_on_from_the_state_of_another) {
    for (size_t i = 0; i < XP_COUNT(MODELS); i++) {
        put_run(i);
        assert_status(EXPTURB("run", "case.ini", "--out", "first", "--force"), 0);
        for (const char *const *start = WORDS("first", i == 0 ? "first/trajectory.h5" : NULL);
             *start; start++) {
            assert_status(EXPTURB("run", "first/run.ini", "--out", "second", "--force", "--set",
                                  text("initial.file=%s", *start), "--set", "time.end=0.01"),
                          0);
            const table *before = read_table("first/series.csv"),
                        *after = read_table("second/series.csv");
            for (size_t column = 1; column < before->columns; column++)
                if (strcmp(before->cells[column], "step") != 0)
                    assert_relative(cell(after, 0, before->cells[column]),
                                    cell(before, before->rows - 1, before->cells[column]), 1e-11);
        }
    }
    const char *flow = put_case("[model]\nname = ns3d\npoints = 8\n[time]\nend = 0.1\n");
    const double energy =
        number_at(json_of(EXPTURB("run", flow, "--out", "built-in", "--json")), "energy");
    assert_status(EXPTURB("run", flow, "--set", TWIN("ns3d"), "--set", "initial.file=built-in",
                          "--out", "typed"),
                  0);
    assert_relative(cell(read_table("typed/series.csv"), 0, "energy"), energy, 1e-14);
}

TEST(ranks_and_threads_agree_with_one) {
    put_run(2);
    assert_status(EXPTURB("run", "case.ini", "--out", "one", "--set", "model.points=26", "--set",
                          "time.end=0.02", "--threads", "1"),
                  0);
    assert_status(EXPTURB("run", "one/run.ini", "--out", "two", "--threads", "2"), 0);
    assert_same_results("one", "two");
    if (!HAS_MPI)
        return;
    assert_status(EXPTURB("run", "case.ini", "--out", "alone"), 0);
    assert_status(
        process_finish(expturb_start(
            3, WORDS("run", "case.ini", "--out", "spread", "--set", "run.wall_limit=1e-9"), 0)),
        3);
    assert_status(
        process_finish(expturb_start(2, WORDS("resume", "spread", "--set", "run.wall_limit=0"), 0)),
        0);
    for (const char *const *name = WORDS("series.csv", "spectrum.csv", "budget.csv"); *name;
         name++) {
        const table *alone = read_table(path_in("alone", *name).text),
                    *spread = read_table(path_in("spread", *name).text);
        for (size_t i = 0; i < alone->rows * alone->columns; i++) {
            const double expected =
                             cell(alone, i / alone->columns, alone->cells[i % alone->columns]),
                         found = cell(spread, i / alone->columns, alone->cells[i % alone->columns]);
            /* A fluid at rest has no Reynolds number. */
            if (i >= alone->columns || !isnan(expected) || !isnan(found))
                assert_near(found, expected, 1e-11);
        }
    }
}

TEST(every_figure_is_drawn) {
    for (size_t i = 0; i < XP_COUNT(MODELS); i++) {
        put_run(i);
        assert_status(EXPTURB("run", "case.ini", "--out", "drawn", "--force", "--set",
                              "output.figures=yes", "--set",
                              i == 0 ? "statistics.fit=2,5" : "run.seed=1"),
                      0);
        assert_drawn("drawn",
                     WORDS("spectrum", "flux", "quantities", "budget",
                           i == 0 ? "exponents" : "fields", i == 0 ? "structure_functions" : NULL));
    }
}

/* Noise on one field feeds each quantity that holds it, also through other fields and shells. */
TEST(each_budget_closes_under_noise) {
    static const char *const CASES[][3] = {
        {"space = shells\ndefault shells = 5\ncomplex u, b\ndt(u) = -u + i*k*b\ndt(b) = -k*b + "
         "i*k*u\nconserved other = re(u*conj(b[n+1])) + abs2(b)",
         "b", "forcing.shells=1,2"},
        {"space = shells\ndefault shells = 5\nreal u, b\ndt(u) = -u + b\ndt(b) = -k*b - "
         "u\nconserved energy = k*b^2 + u^2\nconserved other = u*b",
         "b", "forcing.shells=1,2"},
        {"space = periodic 1\ndefault points = 12\nreal u\ncomplex c\ndt(u) = -u\ndt(c) = (1 + "
         "i)*lap(c) + u\nconserved other = abs2(dx(c)) + u*re(c)",
         "c", "forcing.band=1,2"},
        {"space = periodic 2\ndefault points = 8\nvector v\ndt(v) = lap(v) - vector(v.x, "
         "0)\nconserved other = div(v)^2",
         "v", "forcing.band=1,2"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++) {
        NOW("%s", CASES[i][0]);
        simulation *s = SIMULATE(put_model(CASES[i][0]), "forcing.kind=white",
                                 text("forcing.field=%s", CASES[i][1]), CASES[i][2],
                                 "forcing.injection=2", "time.end=400", "time.step=0.002");
        assert_near(simulation_value(s, "mean_injection", 0), 2, 0.3);
        assert_near(simulation_value(s, "budget_residual", 0), 0, 0.01);
        const double dissipation = simulation_value(s, "mean_other_dissipation", 0);
        assert_above(fabs(dissipation), 0.1);
        assert_near(simulation_value(s, "other_budget_residual", 0), 0, 0.01 * fabs(dissipation));
        simulation_free(s);
    }
}

TEST(tangents_are_derivatives) {
    static const char *const CASES[] = {
        MIXED_SHELLS, MIXED_BOX(2) "default points = 12",
        "space = periodic 1\ndefault points = 16\nreal u\nv = 2 + u\nstart u = sin(x)/2\n"
        "dt(u) = sqrt(v) + log(v)*tan(u) + dx(sin(u)*cos(t*u))/v + sinh(u)*sech(u) + "
        "tanh(u)*exp(u) + v^u + abs(v) + im((v + i*u)^1.5)"};
    for (size_t i = 0; i < XP_COUNT(CASES); i++) {
        simulation *s = SIMULATE(put_model(CASES[i]), "time.end=0.01", "lyapunov.exponents=1");
        model *m = s->model;
        const size_t length = model_shape(m).length;
        const double *y = expint_state(s->integrator), *v = y + length, h = 1e-5;
        double *moved = xp_allocate(4 * length), *sides = moved + length,
               *tangent = sides + 2 * length;
        for (size_t side = 0; side < 2; side++) {
            for (size_t at = 0; at < length; at++)
                moved[at] = y[at] + (side ? h : -h) * v[at];
            m->problem.source(0.4, moved, sides + side * length, m);
        }
        m->ops->tangent(m, 0.4, y, 1, v, tangent);
        for (size_t at = 0; at < length; at++)
            assert_near(tangent[at], (sides[length + at] - sides[at]) / (2 * h),
                        1e-7 * (1 + fabs(tangent[at])));
        xp_release(moved);
        simulation_free(s);
    }
}

/* The Lorenz system has 0.9056, 0 and -14.5723. At rest, a flow has its rates. */
TEST(lyapunov_exponents_are_the_known_ones) {
    simulation *s =
        SIMULATE(put_model("space = shells\ndefault shells = 1\nreal x, y, z\ndt(x) = 10*(y - "
                           "x)\ndt(y) = x*(28 - z) - y\ndt(z) = x*y - 8/3*z\nstart x = 1"),
                 "time.end=3000", "statistics.from=20", "time.rtol=1e-6", "lyapunov.exponents=all");
    assert_near(simulation_value(s, "lyapunov", 0), 0.9056, 0.01);
    assert_near(simulation_value(s, "lyapunov_sum", 0), -41.0 / 3, 1e-3);
    simulation_free(s);
    s = SIMULATE(
        put_model(
            "space = periodic 2\ndefault points = 4\nsolenoidal u\ndt(u) = lap(u) - advect(u, u)"),
        "time.end=40", "statistics.from=20", "lyapunov.exponents=all");
    for (size_t i = 0; i < 8; i++)
        assert_near(simulation_value(s, "lyapunov", i), i < 4 ? -1 : -2, 1e-6);
    assert_true(isnan(simulation_value(s, "lyapunov", 8)));
    simulation_free(s);
}

/* Where A is unstable, any part of the state that the equation cannot see would grow for ever. */
TEST(rounding_does_not_grow_where_no_term_checks_it) {
    static const char *const CASES[] = {
        "space = periodic 2\ndefault points = 16\nsolenoidal u\ndt(u) = 2*u + lap(u) - advect(u, "
        "u) - mean(dot(u, u))*u",
        "space = periodic 3\ndefault points = 8\ncomplex u\ndt(u) = (2 + i)*u + lap(u) - "
        "mean(abs2(u))*u"};
    for (size_t i = 0; i < XP_COUNT(CASES); i++) {
        simulation *s =
            SIMULATE(put_model(CASES[i]), "initial.kind=random", "time.end=150", "time.rtol=1e-6");
        assert_near(simulation_value(s, "energy", 0), 1, 1e-4);
        simulation_free(s);
    }
}

TEST(the_default_tolerance_follows_the_units_of_each_field) {
    for (int exponent = -12; exponent <= 12; exponent += 6) {
        NOW("1e%d", exponent);
        simulation *s =
            SIMULATE(put_model("space = periodic 1\ndefault points = 8\nreal u\nparameter U = "
                               "1\ndt(u) = U - u^2/U\nexact u = U*tanh(t)"),
                     text("model.U=1e%d", exponent), "time.end=1e4", "time.rtol=1e-6");
        assert_below(simulation_value(s, "error_max", 0), 3e-6 * pow(10, exponent));
        simulation_free(s);
        s = SIMULATE(
            put_model("space = shells\ndefault shells = 1\nreal u, T\nparameter U = 1\ndt(u) = "
                      "0\ndt(T) = U*u*cos(9*t)\nexact u = 1\nexact T = U*sin(9*t)/9"),
            text("model.U=1e%d", exponent / 2), "time.end=10");
        assert_relative(expint_state(s->integrator)[8], pow(10, exponent / 2.0) * sin(90) / 9,
                        1e-3);
        simulation_free(s);
    }
}

TEST(a_start_or_force_that_the_grid_cuts_is_named) {
    const char *err =
        assert_status(EXPTURB("run", put_case("[time]\nend = 0.1\n"), "--set",
                              put_model("space = periodic 1\ndefault points = 32\nreal u\ndt(u) = "
                                        "sin(12*x)\nstart u = sin(x) + sin(11*x)")),
                      0)
            .err;
    assert_contains(err, "the start of u loses 50 %");
    assert_contains(err, "the force on u loses 100 %");
}

TEST(order_and_bench_take_a_model_file) {
    put_model("space = periodic 3\ndefault points = 8\nreal u\nf = sin(x)*cos(t) + cos(z)\ndt(u) = "
              "lap(u) + u^2 - f^2 + f - sin(x)*sin(t)\nexact u = f");
    const json_t *rows =
        json_of(assert_status(EXPTURB("order", "--problem", "case.model", "--methods", "erk43zb",
                                      "--steps", "64,128", "--json"),
                              0));
    assert_near(number_at(json_array_get(rows, 1), "observed_order"), 4, 0.1);
    assert_status(EXPTURB("bench", put_case("[model]\nname = case.model\n[time]\nend = 0.2\n"),
                          "--methods", "erk43zb,cashkarp54"),
                  0);
}

TEST(a_hamiltonian_is_neither_fed_nor_dissipated) {
    static const char *const CASES[] = {
        "real u, v\ndt(u) = v\ndt(v) = lap(u) - sin(u)\nstart u = 2*sin(x)\nconserved energy = "
        "(v^2 + dx(u)^2)/2 - cos(u)",
        "complex u\ndt(u) = i*(lap(u) - cos(x)*u - abs2(u)*u)\nstart u = 1 + sin(x)\nquantity "
        "energy = abs2(dx(u)) + cos(x)*abs2(u) + abs2(u)^2/2"};
    for (size_t i = 0; i < 2 * XP_COUNT(CASES); i++) {
        simulation *s =
            SIMULATE(put_model(text("space = periodic 1\ndefault points = 64\n%s", CASES[i / 2])),
                     "time.end=1", "time.rtol=1e-8",
                     i % 2 ? "time.method=cashkarp54" : "time.method=erk43zb");
        assert_near(simulation_value(s, "mean_dissipation", 0), 0, 0);
        assert_near(simulation_value(s, "mean_injection", 0), 0, 1e-10);
        assert_int_equal(s->results.report.warnings.count, 0);
        simulation_free(s);
    }
}

TEST(a_second_budget_that_does_not_close_is_named) {
    const char *word =
        put_model("space = shells\ndefault shells = 1\nreal a, b\ndt(a) = 0\ndt(b) = cos(9*t) - "
                  "b\nstart a = 1\nconserved energy = a^2\nconserved small = b^2");
    assert_contains(
        assert_status(
            EXPTURB("run", put_case("[time]\nend = 30\nstep = 0.5\nmethod = rk4\n"), "--set", word),
            0)
            .err,
        "the budget of small leaves");
    assert_null(strstr(
        assert_status(EXPTURB("run", "case.ini", "--set", word, "--set", "time.step=0.01"), 0).err,
        "budget"));
}

TEST(a_random_start_has_the_energy_that_is_asked_for) {
    simulation *s = SIMULATE(
        put_model("space = periodic 2\ndefault points = 12\nreal a, b, c\ndt(a) = 0\ndt(b) = "
                  "0\ndt(c) = 0\nquantity energy = (a - b)^2 + dx(a)^2\nquantity q = c^2/2"),
        "initial.kind=random", "initial.energy=3", "time.end=1");
    assert_relative(simulation_value(s, "energy", 0), 3, 1e-13);
    assert_relative(simulation_value(s, "q", 0), 1.5, 1e-13);
    simulation_free(s);
}

TEST(columns_go_by_their_names) {
    const char *word = put_model("space = shells\ndefault shells = 1\ncomplex E\nreal v\ndt(E) = "
                                 "0\ndt(v) = 0\nquantity q = re(E) + 10*im(E) + 100*v");
    put_case("[initial]\nfile = start.csv\n[time]\nend = 1\n");
    put_file("start.csv", "# v,Im(E),E.real\n3,2,1\n");
    assert_near(
        number_at(json_of(assert_status(EXPTURB("run", "case.ini", "--set", word, "--json"), 0)),
                  "q"),
        321, 0);
    put_file("start.csv", "# v,a,b\n3,2,1\n");
    assert_contains(assert_status(EXPTURB("run", "case.ini", "--set", word), 2).err,
                    "the header names v, but not every field");
}

TEST(a_symbol_may_be_singular_at_the_origin_at_the_start_alone) {
    simulation *s =
        SIMULATE(put_model("space = periodic 1\ndefault points = 20\nreal u\ndt(u) = "
                           "fourier(exp(-t/k^2), u)\nexact u = cos(x)*exp(1 - exp(-t))"),
                 "time.end=1", "time.rtol=1e-10");
    assert_relative(simulation_value(s, "energy", 0), exp(2 - 2 / M_E) / 4, 1e-8);
    simulation_free(s);
}

TEST(the_start_of_another_field_is_zero_outside_the_shells) {
    simulation *s =
        SIMULATE(put_model("space = shells\ndefault shells = 4\nreal a, b\ndt(a) = 0\ndt(b) = "
                           "0\nstart a = 1\nstart b = a[n+1] + 10*a[n-2]\nquantity q = b"),
                 "time.end=1");
    assert_near(simulation_value(s, "q", 0), 23, 0);
    simulation_free(s);
}

TEST(given_factors_do_not_alias_in_any_order) {
    static const char *const PRODUCTS[] = {"cos(4*y)^2*u", "u*cos(4*y)*cos(4*y)",
                                           "(cos(4*y)^2 + 0*x)*u"};
    for (size_t i = 0; i < XP_COUNT(PRODUCTS); i++) {
        /* The mode 14 would fold onto 6. What is kept is u/2 and cos(2 y)/4. */
        simulation *s =
            SIMULATE(put_model(text("space = periodic 2\ndefault points = 20\nreal u, v\ndt(u) = "
                                    "0\ndt(v) = %s\nstart u = cos(6*y)\nquantity q = v^2",
                                    PRODUCTS[i])),
                     "time.end=1");
        assert_relative(simulation_value(s, "q", 0), 5.0 / 32, 1e-13);
        simulation_free(s);
    }
}

TEST(a_force_beyond_the_grid_gets_a_warning) {
    const char *word = put_model("space = periodic 1\nreal u\ndt(u) = lap(u) + cos(18*x)");
    put_case("[time]\nend = 1\n");
    assert_contains(
        assert_status(EXPTURB("run", "case.ini", "--set", word, "--set", "model.points=20"), 0).err,
        "the force on u loses");
    assert_null(strstr(
        assert_status(EXPTURB("run", "case.ini", "--set", word, "--set", "model.points=56"), 0).err,
        "loses"));
}

RUN_TESTS(CASE(a_run_resumes_from_its_own_copy_with_the_same_bits),
          CASE(a_run_goes_on_from_the_state_of_another), CASE(ranks_and_threads_agree_with_one),
          CASE(every_figure_is_drawn), CASE(each_budget_closes_under_noise),
          CASE(tangents_are_derivatives), CASE(lyapunov_exponents_are_the_known_ones),
          CASE(rounding_does_not_grow_where_no_term_checks_it),
          CASE(the_default_tolerance_follows_the_units_of_each_field),
          CASE(a_start_or_force_that_the_grid_cuts_is_named),
          CASE(order_and_bench_take_a_model_file),
          CASE(a_hamiltonian_is_neither_fed_nor_dissipated),
          CASE(a_second_budget_that_does_not_close_is_named),
          CASE(a_random_start_has_the_energy_that_is_asked_for), CASE(columns_go_by_their_names),
          CASE(a_symbol_may_be_singular_at_the_origin_at_the_start_alone),
          CASE(the_start_of_another_field_is_zero_outside_the_shells),
          CASE(given_factors_do_not_alias_in_any_order),
          CASE(a_force_beyond_the_grid_gets_a_warning))
