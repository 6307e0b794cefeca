/* A sparse A that is not normal: u_t = 0.01 u_xx - u_x + u (1 - u), with u = 0 at both ends.
 * The library's ways to apply its phi functions must agree. */
#include <expint/expint.h>

#include <math.h>
#include <stdio.h>

enum { POINTS = 99 };

static int source(double t, const double *u, double *out, void *user) {
    (void)t, (void)user;
    for (size_t i = 0; i < POINTS; i++)
        out[i] = u[i] * (1 - u[i]);
    return 0;
}

static expint_status solve(const expint_problem *problem, const expint_method *method,
                           expint_phi_way way, const char *name, expint_error *error) {
    const expint_options options = {.rtol = 1e-8, .atol = 1e-8, .phi = way};
    expint *integrator = NULL;
    expint_status status = expint_create(problem, method, &options, &integrator, error);
    if (status != EXPINT_OK)
        return status;
    double *u = expint_edit_state(integrator);
    for (int i = 0; i < POINTS; i++)
        u[i] = exp(-0.01 * (i - 25) * (i - 25));
    status = expint_advance(integrator, 0.5, error);
    if (status == EXPINT_OK)
        printf("%-6s u(0.75) = %.6f after %.0f steps\n", name, expint_state(integrator)[74],
               (double)expint_get_progress(integrator)->steps);
    expint_free(integrator);
    return status;
}

int main(void) {
    const double dx = 1.0 / (POINTS + 1), diffusion = 0.01 / (dx * dx), advection = 0.5 / dx;
    const double stencil[3] = {diffusion + advection, -2 * diffusion, diffusion - advection};
    size_t rows[POINTS + 1] = {0}, columns[3 * POINTS], count = 0;
    double values[3 * POINTS];
    for (size_t i = 0; i < POINTS; rows[++i] = count) {
        for (size_t j = i > 0 ? i - 1 : 0; j <= i + 1 && j < POINTS; j++) {
            columns[count] = j;
            values[count++] = stencil[j + 1 - i];
        }
    }
    const expint_problem problem = {.size = POINTS,
                                    .source = source,
                                    .sparse_rows = rows,
                                    .sparse_columns = columns,
                                    .sparse_values = values};
    expint_method *method = NULL;
    expint_error error;
    const bool solved = expint_method_load("erk54lo", &method, &error) == EXPINT_OK &&
                        solve(&problem, method, EXPINT_PHI_PADE, "pade", &error) == EXPINT_OK &&
                        solve(&problem, method, EXPINT_PHI_SCHUR, "schur", &error) == EXPINT_OK &&
                        solve(&problem, method, EXPINT_PHI_KRYLOV, "krylov", &error) == EXPINT_OK;
    if (!solved)
        fprintf(stderr, "%s\n", error.message);
    expint_method_free(method);
    return !solved;
}
