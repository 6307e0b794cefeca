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

RUN_TESTS(CASE(large_states_are_right_and_do_not_depend_on_the_threads))
