/* A shell model of one's own, with a complex state: a dyadic cascade,
 *     u_n' = i (k_n u_{n-1}^2 + k_{n+1} u_n* u_{n+1}) - viscosity k_n^2 u_n.
 * It prints the energy at fixed times, from values inside the steps. */
#include <expint/expint.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>

enum { SHELLS = 20 };

/* The imaginary parts lie one stride after the real ones. */
static double complex shell(const double *y, int n) {
    return n < 0 || n >= SHELLS ? 0 : y[n] + I * (y + expint_stride(SHELLS))[n];
}

static int source(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    for (int n = 0; n < SHELLS; n++) {
        const double complex slope =
            I * ldexp(1, n) *
            (shell(y, n - 1) * shell(y, n - 1) + 2 * conj(shell(y, n)) * shell(y, n + 1));
        out[n] = creal(slope);
        (out + expint_stride(SHELLS))[n] = cimag(slope);
    }
    return 0;
}

static bool print_decay(expint *integrator, int end, expint_error *error) {
    for (int t = 0; t <= end; t++) {
        const double *y = NULL;
        while (expint_time(integrator) < t)
            if (expint_step(integrator, end, error) != EXPINT_OK)
                return false;
        if (expint_state_at(integrator, t, &y, error) != EXPINT_OK)
            return false;
        double energy = 0;
        for (int n = 0; n < SHELLS; n++)
            energy += pow(cabs(shell(y, n)), 2) / 2;
        printf("t = %d  energy = %.6f\n", t, energy);
    }
    return true;
}

int main(void) {
    double damping[SHELLS];
    for (int n = 0; n < SHELLS; n++)
        damping[n] = -1e-6 * ldexp(1, 2 * n);
    const expint_problem problem = {
        .size = SHELLS, .is_complex = true, .source = source, .diagonal = damping};
    const expint_options options = {.rtol = 1e-6, .atol = 1e-10};
    expint_method *method = NULL;
    expint *integrator = NULL;
    expint_error error;
    bool succeeded = expint_method_load("erk43zb", &method, &error) == EXPINT_OK &&
                     expint_create(&problem, method, &options, &integrator, &error) == EXPINT_OK;
    if (succeeded) {
        expint_edit_state(integrator)[0] = 1;
        succeeded = print_decay(integrator, 5, &error);
    }
    if (!succeeded)
        fprintf(stderr, "%s\n", error.message);
    expint_free(integrator);
    expint_method_free(method);
    return !succeeded;
}
