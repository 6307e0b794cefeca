#include <expint/check.h>
#include <expint/expint.h>

#include <cmath>

int main() {
    const double rate = -2;
    expint_problem problem{};
    problem.size = 1;
    problem.diagonal = &rate;
    problem.source = [](double t, const double *, double *out, void *) {
        out[0] = 2 * std::sin(t) + std::cos(t);
        return 0;
    };
    expint_options options{};
    options.atol = 1e-10;
    expint_method *method = nullptr;
    expint *integrator = nullptr;
    expint_stiff_report report{};
    const bool right =
        expint_method_load("erk43zb", &method, nullptr) == EXPINT_OK &&
        expint_check_stiff(method, EXPINT_RESULT, &report, nullptr) == EXPINT_OK &&
        report.stiff_order == 4 &&
        expint_create(&problem, method, &options, &integrator, nullptr) == EXPINT_OK &&
        expint_advance(integrator, 1, nullptr) == EXPINT_OK &&
        std::fabs(expint_state(integrator)[0] - std::sin(1.0)) < 1e-9;
    expint_free(integrator);
    expint_method_free(method);
    return right ? 0 : 1;
}
