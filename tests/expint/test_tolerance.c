/* The tolerance holds inside steps, after changes and at extremes, or else there is an error. */
#include "tests/support/equations.h"

#include <string.h>

static int follows_cosine(double t, const double *y, double *out, void *user) {
    (void)y;
    out[0] = *(const double *)user * cos(t);
    return 0;
}

static int logistic(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = -y[0] * y[0];
    return 0;
}

static double exact_at(expint_source source, double rate, double t) {
    return source == logistic ? 1 / (2 * exp(t) - 1)
                              : rate * (rate * cos(t) + sin(t)) / (rate * rate + 1);
}

/* Returns whether the ends were within the tolerance. */
static bool check_inside(const char *method, expint_source source, double rate, double tolerance) {
    const expint_problem problem = {
        .size = 1, .source = source, .user = &rate, .diagonal = (double[]){-rate}};
    const solver s =
        solver_create(&problem, method, (expint_options){.rtol = tolerance, .atol = tolerance});
    double at_ends = 0, inside = 0;
    expint_edit_state(s.integrator)[0] = exact_at(source, rate, 0);
    while (expint_time(s.integrator) < 10 && s.progress->steps < 2000) {
        assert_ok(expint_step(s.integrator, 10, &last_error));
        for (int back = 0; back < 4; back++) {
            const double t = expint_time(s.integrator) - s.progress->last_step * back / 4,
                         *y = NULL;
            double *worst = back == 0 ? &at_ends : &inside;
            assert_ok(expint_state_at(s.integrator, t, &y, &last_error));
            *worst = fmax(*worst, fabs(y[0] - exact_at(source, rate, t)));
        }
    }
    NOW("%s, rate %g, tolerance %g", method, rate, tolerance);
    assert_below(inside, 10 * fmax(tolerance, at_ends));
    solver_free(s);
    return at_ends < tolerance;
}

TEST(values_inside_a_step_keep_the_tolerance) {
    int within = 0;
    for (const char *const *method = WORDS("erk43zb", "erk32zb", "erk54lo", "erkbs32", "etd35");
         *method; method++)
        for (int digits = 3; digits <= 11; digits += 2)
            within += check_inside(*method, logistic, 1, pow(10, -digits)) +
                      check_inside(*method, follows_cosine, 1, pow(10, -digits)) +
                      check_inside(*method, follows_cosine, 1e4, pow(10, -digits));
    assert_above(within, 45);
}

RUN_TESTS(CASE(values_inside_a_step_keep_the_tolerance))
