/* An equation of one's own with a diagonal A: y_k' = a_k y_k + cos t - y_k^3. */
#include <expint/expint.h>

#include <math.h>
#include <stdio.h>

enum { SIZE = 4 };

static int source(double t, const double *y, double *out, void *user) {
    (void)user;
    for (int k = 0; k < SIZE; k++)
        out[k] = cos(t) - y[k] * y[k] * y[k];
    return 0;
}

int main(void) {
    const double rates[SIZE] = {-1, -1e2, -1e4, -1e6};
    const expint_problem problem = {.size = SIZE, .source = source, .diagonal = rates};
    const expint_options options = {.rtol = 1e-8, .atol = 1e-12};
    expint_method *method = NULL;
    expint *integrator = NULL;
    expint_error error = {0};
    if (expint_method_load("erk43zb", &method, &error) == EXPINT_OK &&
        expint_create(&problem, method, &options, &integrator, &error) == EXPINT_OK) {
        expint_edit_state(integrator)[0] = 1;
        if (expint_advance(integrator, 10, &error) == EXPINT_OK)
            for (int k = 0; k < SIZE; k++)
                printf("y[%d] = %.6e\n", k, expint_state(integrator)[k]);
    }
    if (error.status != EXPINT_OK)
        fprintf(stderr, "%s\n", error.message);
    expint_free(integrator);
    expint_method_free(method);
    return error.status != EXPINT_OK;
}
