/* Newton's iteration. */
#include "tests/support/equations.h"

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

RUN_TESTS(CASE(a_failed_newton_iteration_shrinks_the_step))
