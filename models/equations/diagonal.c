#include "models/equations/linear_terms.h"

/* The terms of f that act on one part, as terms on another. */
static form terms_on(graph *g, form f, size_t part, size_t renamed) {
    form found = {SCRATCH(g->workspace, term, f.count), 0};
    for (size_t i = 0; i < f.count; i++) {
        if (f.terms[i].atom == state_part(g, part)) {
            found.terms[found.count] = f.terms[i];
            found.terms[found.count++].atom = state_part(g, renamed);
        }
    }
    return found;
}

static pair symbol_of(graph *g, form f) {
    pair sum = real_pair(g, g->zero);
    for (size_t i = 0; i < f.count; i++) {
        expression *part = f.terms[i].is_odd ? &sum.im : &sum.re;
        *part = add(g, *part, scale(g, f.terms[i].coefficient, f.terms[i].symbol));
    }
    return sum;
}

pair symbol_on(graph *g, form f, size_t part) {
    return symbol_of(g, terms_on(g, f, part, part));
}

/* (a + sign b) / 2 */
static form mean_of(graph *g, form a, double sign, form b) {
    return form_add(g, form_add(g, NO_TERMS, 0.5, a), sign / 2, b);
}

/* For z = a + i b, let the linear terms be a' = L_aa a + L_ab b and b' = L_ba a + L_bb b. Then
 *
 *     z' = (P + i T) z + (...) conj(z),   with P = (L_aa + L_bb) / 2 and T = (L_ba - L_ab) / 2.
 *
 * Its own is the first term, which is P a - T b and T a + P b in the parts. Its symbol is P + i T
 * for z, and P - i T for conj(z). P is `plain`, and T is `turned`. */
static own_terms of_complex_field(graph *g, size_t re, const form *linear) {
    const size_t im = re + 1;
    const form plain =
                   mean_of(g, terms_on(g, linear[0], re, re), 1, terms_on(g, linear[1], im, re)),
               turned =
                   mean_of(g, terms_on(g, linear[1], re, re), -1, terms_on(g, linear[0], im, re));
    own_terms own = {.rates = {{NULL, NULL}}};
    own.terms[0] = form_add(g, plain, -1, terms_on(g, turned, re, im));
    own.terms[1] = form_add(g, turned, 1, terms_on(g, plain, re, im));
    const pair alpha = symbol_of(g, plain), beta = times_i(g, symbol_of(g, turned));
    own.rates[0] = pair_add(g, alpha, 1, beta);
    own.rates[1] = pair_add(g, alpha, -1, beta);
    return own;
}

/* The grad div u of curl curl is zero, but would hide the Laplacian. It shows as
 * a term c f(k^2) kx ky u_y in u_x'. Adding c f d_i d_j u_j to each u_i' cancels it, since d_i d_j
 * has the symbol -k_i k_j. */
void drop_grad_div(const equations *eq, const form_finder *finder, const field *f, form *linear) {
    graph *g = eq->graph;
    const size_t first = f->first;
    const form coupling = terms_on(g, linear[0], first + 1, first + 1);
    for (const term *t = coupling.terms; t < coupling.terms + coupling.count; t++) {
        expression factor = derivative_by(g, derivative_by(g, t->symbol, at_place(g, PLACE_KX)),
                                          at_place(g, PLACE_KY));
        if (t->is_odd || factor->parity != EVEN || factor == g->zero ||
            derivative_by(g, factor, at_place(g, PLACE_KX)) != g->zero)
            continue;
        for (int i = 0; i < eq->space.dimensions; i++) {
            for (int j = 0; j < eq->space.dimensions; j++) {
                expression second = partial(g, i, partial(g, j, state_part(g, first + (size_t)j)));
                linear[i] = form_add(g, linear[i], t->coefficient,
                                     form_of(finder, filter(g, factor, false, second)));
            }
        }
    }
}

/* The one nearer to zero, or zero if their signs differ. */
static double minmod(double a, double b) {
    if ((a < 0) != (b < 0))
        return 0;
    return fabs(b) < fabs(a) ? b : a;
}

/* Only multiples of the identity commute with projection, so this is what all entries share. */
static form shared_by_entries(graph *g, const field *f, const form *linear) {
    const size_t first = f->first;
    form shared = terms_on(g, linear[0], first, first);
    for (size_t d = 1; d < f->parts; d++) {
        const form own = terms_on(g, linear[d], first + d, first);
        for (term *t = shared.terms; t < shared.terms + shared.count; t++) {
            const term *like = form_find(own, *t);
            t->coefficient = like ? minmod(t->coefficient, like->coefficient) : 0;
        }
        shared = form_add(g, NO_TERMS, 1, shared);
    }
    return shared;
}

own_terms find_own_terms(const equations *eq, const field *f, const form *linear) {
    graph *g = eq->graph;
    if (f->kind == COMPLEX_FIELD)
        return of_complex_field(g, f->first, linear);
    const bool is_solenoidal = f->kind == SOLENOIDAL_FIELD;
    const form shared = is_solenoidal ? shared_by_entries(g, f, linear) : NO_TERMS;
    own_terms own = {.rates = {{NULL, NULL}}};
    for (size_t i = 0, part = f->first; i < f->parts; i++, part++) {
        own.terms[i] = is_solenoidal ? terms_on(g, shared, f->first, part)
                                     : terms_on(g, linear[i], part, part);
        own.rates[i] = symbol_of(g, own.terms[i]);
    }
    return own;
}

/* Those that damp are the even ones on the part itself, and the odd ones on the other part of a
 * complex field, where i i = -1. */
expression part_of_own_terms(graph *g, form own, size_t part, bool damps) {
    expression sum = g->zero;
    for (const term *t = own.terms; t < own.terms + own.count; t++)
        if (((t->atom == state_part(g, part)) != t->is_odd) == damps)
            sum = add(g, sum, term_expression(g, *t));
    return sum;
}
