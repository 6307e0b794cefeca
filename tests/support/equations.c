#include "tests/support/equations.h"

static double frequency(size_t i) {
    return (double)(i % WAVE_SIZE + 1) / 2;
}

static double complex exact(size_t i, double t) {
    return cexp(I * frequency(i) * t) + 1;
}

static double complex entry(const double *y, size_t i) {
    return y[i % WAVE_SIZE] + I * y[WAVE_STRIDE + i % WAVE_SIZE];
}

static int source(double t, const double *y, double *out, void *user) {
    wave *w = user;
    if (++w->calls == w->failing_call)
        return 7;
    for (size_t i = 0; i < WAVE_SIZE; i++) {
        const double complex u = exact(i, t);
        const double complex f = (entry(y, i) * entry(y, i + 1) - u * exact(i + 1, t)) / 4 +
                                 I * frequency(i) * (u - 1) - (w->re[i] + I * w->im[i]) * u;
        out[i] = creal(f);
        out[WAVE_STRIDE + i] = cimag(f);
    }
    return 0;
}

const wave DAMPED_WAVE = {.re = {-1, -20, 0}};

expint_problem wave_problem(wave *w) {
    return (expint_problem){.size = WAVE_SIZE,
                            .is_complex = true,
                            .source = source,
                            .user = w,
                            .diagonal = w->re,
                            .diagonal_imag = w->im[0] != 0 ? w->im : NULL};
}

double wave_error(double t, const double *y) {
    double error = 0;
    for (size_t i = 0; i < WAVE_SIZE; i++)
        error = hypot(error, cabs(entry(y, i) - exact(i, t)));
    return error;
}

int square_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = y[0] * y[0];
    return 0;
}

const char *const ONE_OF_EACH[] = {"erk43zb",         "erk32zb",  "cashkarp54",
                                   "dormandprince54", "esdirk34", NULL};

solver solver_create(const expint_problem *problem, const char *method, expint_options options) {
    solver s = {0};
    assert_ok(expint_method_load(method, &s.method, &last_error));
    assert_ok(expint_create(problem, s.method, &options, &s.integrator, &last_error));
    s.progress = expint_get_progress(s.integrator);
    return s;
}

solver wave_solver(wave *w, const char *method, expint_options options) {
    const expint_problem problem = wave_problem(w);
    const solver s = solver_create(&problem, method, options);
    double *y = expint_edit_state(s.integrator);
    for (size_t i = 0; i < WAVE_SIZE; i++)
        y[i] = creal(exact(i, 0));
    return s;
}

void solver_free(solver s) {
    expint_free(s.integrator);
    expint_method_free(s.method);
}
