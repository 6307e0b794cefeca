/* Every form of A, with every operator and with the other steppers. */
#include "tests/support/equations.h"

#include <string.h>

enum { N = 11 };

/* A tridiagonal matrix that wraps round if `wraps`; the solution is y_i = cos(t + i). */
typedef struct {
    const char *name;
    double below, on, above;
    bool wraps;
    expint_phi_way natural_way;
    double dense[N * N], values[3 * N];
    size_t rows[N + 1], columns[3 * N];
} band;

static void fill_band(band *b) {
    size_t count = 0;
    for (size_t i = 0; i < N; b->rows[++i] = count) {
        const double entries[] = {b->below, b->on, b->above};
        for (size_t d = 0; d < 3; d++) {
            const size_t j = (i + d + N - 1) % N;
            if (!b->wraps && j + 1 != i + d)
                continue;
            b->columns[count] = j;
            b->dense[i * N + j] = b->values[count++] = entries[d];
        }
    }
}

static int apply(const double *x, double *out, void *user) {
    const band *b = user;
    for (size_t i = 0; i < N; i++) {
        out[i] = 0;
        for (size_t j = 0; j < N; j++)
            out[i] += b->dense[i * N + j] * x[j];
    }
    return 0;
}

static void exact(double t, double *y) {
    for (size_t i = 0; i < N; i++)
        y[i] = cos(t + (double)i);
}

static int source(double t, const double *y, double *out, void *user) {
    double u[N];
    exact(t, u);
    apply(u, out, user);
    for (size_t i = 0; i < N; i++)
        out[i] = u[i] * u[i] * u[i] - y[i] * y[i] * y[i] - sin(t + (double)i) - out[i];
    return 0;
}

static double distance(double t, const double *y) {
    double u[N], error = 0;
    exact(t, u);
    for (size_t i = 0; i < N; i++)
        error = hypot(error, y[i] - u[i]);
    return error;
}

static expint_problem problem_of(band *b, int form) {
    expint_problem problem = {.size = N,
                              .source = source,
                              .user = b,
                              .dense = form == 0 ? b->dense : NULL,
                              .apply = form == 2 ? apply : NULL,
                              .banded = !b->wraps,
                              .lower_bandwidth = 1,
                              .upper_bandwidth = 1};
    if (form == 1) {
        problem.sparse_rows = b->rows;
        problem.sparse_columns = b->columns;
        problem.sparse_values = b->values;
    }
    return problem;
}

static solver solve(const expint_problem *problem, const char *method, expint_phi_way way) {
    /* The estimate of an integrating factor is not robust, so it needs more margin. */
    const double tolerance = strcmp(method, "ifrk43") == 0 ? 1e-8 : 1e-7;
    const solver s = solver_create(
        problem, method, (expint_options){.rtol = tolerance, .atol = tolerance, .phi = way});
    const double *y = NULL;
    exact(0, expint_edit_state(s.integrator));
    assert_ok(expint_advance(s.integrator, 0.4, &last_error));
    assert_below(distance(0.4, expint_state(s.integrator)), 2e-6);
    const double t = 0.4 - s.progress->last_step / 3;
    assert_ok(expint_state_at(s.integrator, t, &y, &last_error));
    assert_below(distance(t, y), 2e-6);
    return s;
}

TEST(every_way_takes_every_form_with_adaptive_steps) {
    band bands[] = {
        {"symmetric", 40, -80, 40, false, .natural_way = EXPINT_PHI_EIGEN},
        {"normal", 60, -80, 20, true, .natural_way = EXPINT_PHI_EIGEN},
        {"not normal", 60, -80, 20, false, .natural_way = EXPINT_PHI_PADE},
        {"with complex eigenvalues", 30, -40, -10, false, .natural_way = EXPINT_PHI_PADE}};
    const char *const methods[] = {"erk43zb", "erk54lo", "erk32zb"};
    for (band *b = bands; b < bands + XP_COUNT(bands); b++) {
        fill_band(b);
        for (int form = 0; form < 3; form++) {
            const expint_problem problem = problem_of(b, form);
            for (expint_phi_way way = EXPINT_PHI_AUTO; way <= EXPINT_PHI_KRYLOV; way++) {
                const bool diagonalises = way == EXPINT_PHI_DIAGONAL || way == EXPINT_PHI_EIGEN;
                if (diagonalises && b->natural_way != EXPINT_PHI_EIGEN)
                    continue;
                NOW("%s, form %d, way %d", b->name, form, way);
                const solver s = solve(&problem, methods[(size_t)(form + b - bands) % 3], way);
                assert_int_equal(s.progress->phi,
                                 way == EXPINT_PHI_AUTO || diagonalises ? b->natural_way : way);
                solver_free(s);
            }
            NOW("%s, form %d, classical", b->name, form);
            solver_free(solve(&problem, "dormandprince54", EXPINT_PHI_AUTO));
            solver_free(solve(&problem, "ifrk43", EXPINT_PHI_AUTO));
            const solver s = solve(&problem, "sspirk-3-3", EXPINT_PHI_AUTO);
            assert_below((double)s.progress->jacobians, 2);
            assert_below((double)s.progress->factorisations, 0.5 * (double)s.progress->steps);
            solver_free(s);
        }
    }
}

TEST(a_matrix_that_is_not_normal_is_not_diagonalised) {
    band b = {"", 60, -80, 20, .wraps = false};
    fill_band(&b);
    const expint_problem problem = problem_of(&b, 0);
    expint_method *method = NULL;
    expint *integrator = NULL;
    assert_ok(expint_method_load("erk43zb", &method, &last_error));
    assert_int_equal(expint_create(&problem, method,
                                   &(expint_options){.atol = 1, .phi = EXPINT_PHI_EIGEN},
                                   &integrator, &last_error),
                     EXPINT_BAD_INPUT);
    assert_contains(last_error.message, "pade, schur or krylov");
    expint_method_free(method);
}

TEST(the_matrix_ways_agree_on_a_complex_diagonal) {
    for (expint_phi_way way = EXPINT_PHI_EIGEN; way <= EXPINT_PHI_KRYLOV; way++) {
        wave w = {.re = {-1, -50, 0}, .im = {3, 20, -7}};
        const solver plain = wave_solver(&w, "erk43zb", (expint_options){.step = 0.1}),
                     s = wave_solver(&w, "erk43zb", (expint_options){.step = 0.1, .phi = way});
        assert_ok(expint_advance(plain.integrator, 1, &last_error));
        assert_ok(expint_advance(s.integrator, 1, &last_error));
        for (size_t i = 0; i < 2 * (size_t)WAVE_STRIDE; i++)
            assert_near(expint_state(s.integrator)[i], expint_state(plain.integrator)[i], 1e-11);
        solver_free(plain);
        solver_free(s);
    }
}

RUN_TESTS(CASE(every_way_takes_every_form_with_adaptive_steps),
          CASE(a_matrix_that_is_not_normal_is_not_diagonalised),
          CASE(the_matrix_ways_agree_on_a_complex_diagonal))
