/* The cheap way to a value inside an exponential step replaces each phi_k(Z) of the weights by
 * theta^k phi_k(theta Z). The error control does not see its error. */
#include "expint/steppers/stepper.h"
#include "phi/phi.h"

/* The formula has a lower order than the estimate, and so falls behind at tight tolerances. */
static const double TIGHTEST_RTOL = 1e-5;
static const double MOST_OVER_ESTIMATE = 4;

/* What a row gives at theta h for y' = z y + t^degree / degree!, less the true value. */
static double quadrature_error(const expint_method *method, int row, int degree, double z,
                               double theta) {
    double phi[PHI_MAX_ORDER + 1];
    phi_real(theta * z, degree + 1, phi);
    double error = -pow(theta, degree + 1) * phi[degree + 1];
    for (int j = 0; j < method->info.stages; j++) {
        const xp_form *form = &xp_forms(method, row)[j];
        for (const xp_term *term = form->terms; term < form->terms + form->count; term++) {
            phi_real(term->scale * theta * z, term->order, phi);
            error += term->coefficient * pow(theta, term->order) * phi[term->order] *
                     pow(method->nodes[j], degree) * phi_at_zero(degree);
        }
    }
    return error;
}

/* Where z is large, both ends may be all but exact while the middle of the step is far off. */
static bool estimate_sees_inside(const xp_stepper *stepper, int degree, double z) {
    const expint_method *method = stepper->method;
    const double estimate = quadrature_error(method, stepper->advancing_row, degree, z, 1) -
                            quadrature_error(method, stepper->other_row, degree, z, 1);
    for (int quarter = 1; quarter < 4; quarter++)
        if (fabs(quadrature_error(method, stepper->advancing_row, degree, z, quarter / 4.0)) >
            MOST_OVER_ESTIMATE * fabs(estimate) + 1e-12 / (1 - z))
            return false;
    return true;
}

bool xp_inside_formula_serves(const xp_stepper *stepper) {
    static const double RATES[] = {0, -10, -1e4};
    const expint_method_info *info = &stepper->method->info;
    /* A weight with phi_0 or a constant does not vanish with theta. */
    const xp_form *weights = xp_forms(stepper->method, stepper->advancing_row);
    for (int j = 0; j < info->stages; j++)
        for (int i = 0; i < weights[j].count; i++)
            if (weights[j].terms[i].order == 0)
                return false;
    if (stepper->other_row < 0)
        return true;
    const int order = info->order < info->estimate_order ? info->order : info->estimate_order;
    if (stepper->space.rtol < TIGHTEST_RTOL || order >= PHI_MAX_ORDER)
        return false;
    for (int degree = 0; degree <= order; degree++)
        for (size_t i = 0; i < XP_COUNT(RATES); i++)
            if (!estimate_sees_inside(stepper, degree, RATES[i]))
                return false;
    return true;
}
