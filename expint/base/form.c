#include "expint/base/form.h"

#include "phi/phi.h"

#include <float.h>
#include <math.h>

bool xp_nearly_equal(double left, double right) {
    return fabs(left - right) <= 4 * DBL_EPSILON * fabs(left) && isfinite(left);
}

xp_form xp_form_of(double coefficient, int order, double scale) {
    xp_form form;
    form.count = 1;
    form.terms[0] = scale == 0 ? (xp_term){0, 0, coefficient * phi_at_zero(order), 0}
                               : (xp_term){order, scale, coefficient, 0};
    return form;
}

bool xp_form_add(xp_form *sum, double factor, const xp_form *addend) {
    for (int i = 0; i < addend->count; i++) {
        xp_term term = addend->terms[i];
        term.coefficient *= factor;
        term.uncertainty *= fabs(factor);
        if (term.coefficient == 0)
            continue;
        int at = 0;
        while (at < sum->count && !(sum->terms[at].order == term.order &&
                                    xp_nearly_equal(sum->terms[at].scale, term.scale)))
            at++;
        if (at == XP_MAX_TERMS)
            return false;
        xp_term *like = &sum->terms[at];
        if (at == sum->count) {
            sum->terms[sum->count++] = term;
        } else if (term.scale != 0 && xp_nearly_equal(like->coefficient, -term.coefficient)) {
            *like = sum->terms[--sum->count];
        } else {
            like->coefficient += term.coefficient;
            like->uncertainty += term.uncertainty;
        }
    }
    return true;
}

/* Adds share c^n phi_n(cZ), which is share e^(cZ) / Z^n without its pole. */
static bool add_without_pole(xp_form *sum, const xp_term *whole, double share, int n, double c) {
    xp_form part = xp_form_of(whole->coefficient, n, c);
    part.terms[0].uncertainty = whole->uncertainty;
    return xp_form_add(sum, share * pow(c, n), &part);
}

/* With T_k the first k terms of the exponential series, a^j phi_j(aZ) = (e^(aZ) - T_j(aZ)) / Z^j.
 * Multiply two of these out; the poles cancel, since the product has none. */
static bool add_product(xp_form *sum, const xp_term *left, const xp_term *right) {
    const int n = left->order + right->order;
    const xp_term whole = {.coefficient = left->coefficient * right->coefficient,
                           .uncertainty = left->uncertainty * fabs(right->coefficient) +
                                          right->uncertainty * fabs(left->coefficient)};
    const double unit = 1 / (pow(left->scale, left->order) * pow(right->scale, right->order));
    bool fits =
        n <= PHI_MAX_ORDER && add_without_pole(sum, &whole, unit, n, left->scale + right->scale);
    for (int side = 0; side < 2; side++) {
        const xp_term *own = side ? right : left, *other = side ? left : right;
        for (int m = 0; fits && m < other->order; m++)
            fits = add_without_pole(sum, &whole, -unit * pow(other->scale, m) * phi_at_zero(m),
                                    n - m, own->scale);
    }
    return fits;
}

static void scale_by(xp_form *form, const xp_form *constant) {
    const double factor = xp_form_at_zero(constant), uncertainty = xp_form_uncertainty(constant);
    for (xp_term *term = form->terms; term < form->terms + form->count; term++) {
        term->uncertainty =
            term->uncertainty * fabs(factor) + uncertainty * fabs(term->coefficient);
        term->coefficient *= factor;
    }
}

bool xp_form_multiply(xp_form *form, const xp_form *factor) {
    const xp_form left = *form;
    if (xp_form_is_constant(&left) || xp_form_is_constant(factor)) {
        *form = xp_form_is_constant(&left) ? *factor : left;
        scale_by(form, xp_form_is_constant(&left) ? &left : factor);
        return true;
    }
    form->count = 0;
    for (int i = 0; i < left.count; i++)
        for (int j = 0; j < factor->count; j++)
            if (!add_product(form, &left.terms[i], &factor->terms[j]))
                return false;
    return true;
}

bool xp_form_is_constant(const xp_form *form) {
    for (int i = 0; i < form->count; i++)
        if (form->terms[i].scale != 0)
            return false;
    return true;
}

bool xp_form_equal(const xp_form *left, const xp_form *right) {
    xp_form difference = *left;
    return xp_form_add(&difference, -1, right) && xp_form_is_constant(&difference) &&
           xp_form_at_zero(&difference) == 0;
}

double xp_form_at_zero(const xp_form *form) {
    /* Adding to -0 keeps the sign of a lone zero. */
    long double sum = form->count > 0 ? -0.0L : 0.0L;
    for (int i = 0; i < form->count; i++)
        sum += (long double)form->terms[i].coefficient * phi_at_zero(form->terms[i].order);
    return (double)sum;
}

double xp_form_uncertainty(const xp_form *form) {
    double uncertainty = 0;
    for (int i = 0; i < form->count; i++)
        uncertainty += form->terms[i].uncertainty * phi_at_zero(form->terms[i].order);
    return uncertainty;
}
