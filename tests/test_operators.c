/* Every form of A, with every way to apply its phi functions and with the other steppers. */
#include "models/parabolic/sine.h"
#include "tests/support/equations.h"

#include <omp.h>
#include <stdlib.h>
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

static int stiff_cubic(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = -1e4 * y[0] * y[0] * y[0];
    return 0;
}

TEST(a_failed_newton_iteration_shrinks_the_step) {
    const expint_problem problem = {.size = 1, .source = stiff_cubic};
    solver s = solver_create(&problem, "esdirk34", (expint_options){.atol = 1e-2, .first_step = 1});
    expint_edit_state(s.integrator)[0] = 10;
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    assert_above((double)s.progress->rejected, 3);
    assert_near(expint_state(s.integrator)[0], 1 / sqrt(0.01 + 2e4), 1e-2);
    solver_free(s);
    s = solver_create(&problem, "impliciteuler", (expint_options){.step = 1});
    expint_edit_state(s.integrator)[0] = 10;
    assert_ok(expint_advance(s.integrator, 1, &last_error));
    const double y = expint_state(s.integrator)[0];
    assert_near(y + 1e4 * y * y * y, 10, 1e-9);
    solver_free(s);
}

enum { LARGE = 40003, COMPONENTS = 2 };

static int riccati(double t, const double *y, double *out, void *user) {
    (void)t;
    const expint_problem *problem = user;
    const size_t stride = expint_stride(LARGE);
    for (size_t at = 0; at < COMPONENTS * 2 * stride; at += 2 * stride) {
        for (size_t i = at; i < at + problem->size; i++) {
            out[i] = y[stride + i] * y[stride + i] - y[i] * y[i];
            out[stride + i] = -2 * y[i] * y[stride + i];
        }
    }
    return 0;
}

/* y' = a y - y^2, with few distinct rates or many, which the diagonal way stores differently. */
TEST(large_states_are_right_and_do_not_depend_on_the_threads) {
    static double re[LARGE], im[LARGE];
    const size_t stride = expint_stride(LARGE);
    for (int variant = 0; variant < 5; variant++) {
        for (size_t i = 0; i < LARGE; i++) {
            re[i] = -1 - (double)(variant % 2 ? i % 37 : i) / (variant % 2 ? 10 : 1e4);
            im[i] = variant / 2 == 1 ? (double)(i % 5) : 0;
        }
        expint_problem problem = {.size = LARGE,
                                  .components = COMPONENTS,
                                  .is_complex = true,
                                  .source = riccati,
                                  .user = &problem,
                                  .diagonal = re,
                                  .diagonal_imag = variant / 2 == 1 ? im : NULL};
        solver runs[2];
        for (int threads = 1; threads <= 2; threads++) {
            omp_set_num_threads(threads);
            solver *s = &runs[threads - 1];
            *s = solver_create(
                &problem, variant < 4 ? "erk43zb" : "cashkarp54",
                (expint_options){.atol = 1e-6, .first_step = 0.03, .norm = EXPINT_NORM_RMS});
            for (size_t i = 0; i < LARGE; i++) {
                expint_edit_state(s->integrator)[i] = 1;
                expint_edit_state(s->integrator)[2 * stride + i] = 0.5;
            }
            assert_ok(expint_advance(s->integrator, 0.1, &last_error));
        }
        NOW("variant %d", variant);
        const double t = 0.1 - runs[0].progress->last_step / 2, *y = NULL;
        assert_int_equal(memcmp(expint_state(runs[0].integrator), expint_state(runs[1].integrator),
                                4 * stride * sizeof(double)),
                         0);
        assert_ok(expint_state_at(runs[0].integrator, t, &y, &last_error));
        for (size_t c = 0; c < COMPONENTS; c++, y += 2 * stride) {
            for (size_t i = 0; i < LARGE; i++) {
                const double complex a = re[i] + I * im[i];
                assert_below(cabs(y[i] + I * y[stride + i] -
                                  a / (1 + (a * (double)(c + 1) - 1) * cexp(-a * t))),
                             1e-5);
            }
        }
        solver_free(runs[0]);
        solver_free(runs[1]);
    }
}

TEST(the_sine_transform_is_the_sum_that_defines_it) {
    const size_t sizes[] = {1, 2, 7, 16, 22, 50, 56, 99, 200, 254, 288, 322, 400, 402};
    random_stream stream = random_start(3, 0);
    for (size_t k = 0; k < XP_COUNT(sizes); k++) {
        const size_t n = sizes[k];
        double in[408], out[408];
        for (size_t j = 0; j < n; j++)
            in[j] = random_uniform(&stream) - 0.5;
        sine_transform *transform = sine_create(n);
        sine_apply(transform, in, out);
        sine_apply(transform, in, out);
        sine_free(transform);
        NOW("%zu points", n);
        for (size_t mode = 0; mode < n; mode++) {
            double sum = 0;
            for (size_t j = 0; j < n; j++)
                sum += in[j] *
                       sin(M_PI * (double)((j + 1) * (mode + 1) % (2 * n + 2)) / (double)(n + 1));
            assert_near(out[mode], sum * sqrt(2 / (double)(n + 1)), 1e-14);
        }
    }
}

RUN_TESTS(CASE(every_way_takes_every_form_with_adaptive_steps),
          CASE(a_matrix_that_is_not_normal_is_not_diagonalised),
          CASE(the_matrix_ways_agree_on_a_complex_diagonal),
          CASE(a_failed_newton_iteration_shrinks_the_step),
          CASE(large_states_are_right_and_do_not_depend_on_the_threads),
          CASE(the_sine_transform_is_the_sum_that_defines_it))
