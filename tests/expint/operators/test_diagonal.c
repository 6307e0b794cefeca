/* A large diagonal A. */
#include "tests/support/equations.h"

#include <omp.h>
#include <string.h>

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

static int unit_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)y;
    const expint_problem *problem = user;
    for (size_t plane = 0; plane < 2 * problem->components; plane++)
        for (size_t i = 0; i < problem->size; i++)
            out[plane * expint_stride(problem->size) + i] = plane % 2 == 0;
    return 0;
}

/* y' = a y + 1 from rest, with four components that take two diagonals in turn. */
TEST(each_component_can_have_its_own_diagonal) {
    static double re[2 * (LARGE + 8)], im[2 * (LARGE + 8)];
    const char *const methods[] = {"erk43zb", "cashkarp54", "ck43-2n", "esdirk34", "erk43zb"};
    for (int variant = 0; variant < 14; variant++) {
        const size_t size = variant < 10 ? 5 : LARGE, stride = expint_stride(size);
        const bool turns = variant % 2;
        memset(re, 0, sizeof re);
        memset(im, 0, sizeof im);
        for (size_t at = 0; at < 2 * size; at++) {
            re[at / size * stride + at % size] = at < size ? -1 - (double)(at % 7) : -0.5;
            im[at / size * stride + at % size] = turns ? (double)(at % 3) : 0;
        }
        expint_problem problem = {.size = size,
                                  .components = 4,
                                  .is_complex = true,
                                  .source = unit_source,
                                  .user = &problem,
                                  .diagonal = re,
                                  .diagonal_imag = turns ? im : NULL,
                                  .diagonals = 2};
        NOW("variant %d", variant);
        const solver s = solver_create(
            &problem, methods[variant / 2 % 5],
            (expint_options){.atol = 1e-9,
                             .phi = variant / 2 == 4 ? EXPINT_PHI_PADE : EXPINT_PHI_AUTO});
        assert_ok(expint_advance(s.integrator, 0.3, &last_error));
        for (size_t at = 0; at < 4 * size; at++) {
            const size_t c = at / size, i = at % size;
            const double *y = expint_state(s.integrator) + 2 * c * stride + i;
            const double complex a = re[c % 2 * stride + i] + I * im[c % 2 * stride + i];
            assert_below(cabs(y[0] + I * y[stride] - (cexp(0.3 * a) - 1) / a), 1e-7);
        }
        solver_free(s);
    }
}

RUN_TESTS(CASE(large_states_are_right_and_do_not_depend_on_the_threads),
          CASE(each_component_can_have_its_own_diagonal))
