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
    form.terms[0] = scale == 0 ? (xp_term){0, 0, coefficient * phi_at_zero(order)}
                               : (xp_term){order, scale, coefficient};
    return form;
}

bool xp_form_add(xp_form *sum, double factor, const xp_form *addend) {
    for (int i = 0; i < addend->count; i++) {
        xp_term term = addend->terms[i];
        term.coefficient *= factor;
        if (term.coefficient == 0)
            continue;
        int at = 0;
        while (at < sum->count && !(sum->terms[at].order == term.order &&
                                    xp_nearly_equal(sum->terms[at].scale, term.scale)))
            at++;
        if (at == XP_MAX_TERMS)
            return false;
        if (at == sum->count)
            sum->terms[sum->count++] = term;
        else if (term.scale != 0 && xp_nearly_equal(sum->terms[at].coefficient, -term.coefficient))
            sum->terms[at] = sum->terms[--sum->count];
        else
            sum->terms[at].coefficient += term.coefficient;
    }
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
    if (!xp_form_add(&difference, -1, right))
        return false;
    return xp_form_is_constant(&difference) && xp_form_at_zero(&difference) == 0;
}

double xp_form_at_zero(const xp_form *form) {
    /* Adding to -0 keeps the sign of a lone zero. */
    long double sum = form->count > 0 ? -0.0L : 0.0L;
    for (int i = 0; i < form->count; i++)
        sum += (long double)form->terms[i].coefficient * phi_at_zero(form->terms[i].order);
    return (double)sum;
}
