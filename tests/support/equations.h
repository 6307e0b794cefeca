/* A small equation with a known solution, for tests of the library. */
#ifndef TESTS_SUPPORT_EQUATIONS_H
#define TESTS_SUPPORT_EQUATIONS_H

#include "tests/support/checks.h"

enum { WAVE_SIZE = 3, WAVE_STRIDE = 8 };

/* y_n' = a_n y_n + y_n y_{n+1} / 4 + g_n(t), where g makes exp(i (n + 1) t / 2) + 1 the solution.
 * So it is complex, nonlinear, coupled and depends on time. */
typedef struct {
    double re[WAVE_SIZE], im[WAVE_SIZE];
    int calls, failing_call; /* that call returns 7 */
} wave;

extern const wave DAMPED_WAVE;

expint_problem wave_problem(wave *w);
double wave_error(double t, const double *y);

/* y' = y^2, which blows up. */
int square_source(double t, const double *y, double *out, void *user);

/* A method for each kind of stepper, with and without FSAL; the list ends with null. */
extern const char *const ONE_OF_EACH[];

/* An integrator of a named method that owns that method. */
typedef struct {
    expint_method *method;
    expint *integrator;
    const expint_progress *progress;
} solver;

solver solver_create(const expint_problem *problem, const char *method, expint_options options);
solver wave_solver(wave *w, const char *method, expint_options options);
void solver_free(solver s);

#endif
