#include "models/equations/split.h"

#include "models/graph/forms.h"

typedef struct {
    graph *graph;
    int dimensions;
    form_finder finder;
    split_equations *result;
} splitter;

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

/* (a + sign b) / 2 */
static form mean_of(graph *g, form a, double sign, form b) {
    return form_add(g, form_add(g, NO_TERMS, 0.5, a), sign / 2, b);
}

/* For z = a + i b, let the linear terms be a' = L_aa a + L_ab b and b' = L_ba a + L_bb b. Then
 *
 *     z' = (P + i T) z + (...) conj(z),   with P = (L_aa + L_bb) / 2 and T = (L_ba - L_ab) / 2.
 *
 * A takes the first term, which is P a - T b and T a + P b in the parts. Its symbol is P + i T for
 * z, and P - i T for conj(z). P is `plain`, and T is `turned`. */
static void split_complex(const splitter *s, size_t re, const form *linear, form *diagonal) {
    graph *g = s->graph;
    const size_t im = re + 1;
    const form plain =
                   mean_of(g, terms_on(g, linear[0], re, re), 1, terms_on(g, linear[1], im, re)),
               turned =
                   mean_of(g, terms_on(g, linear[1], re, re), -1, terms_on(g, linear[0], im, re));
    diagonal[0] = form_add(g, plain, -1, terms_on(g, turned, re, im));
    diagonal[1] = form_add(g, turned, 1, terms_on(g, plain, re, im));
    const pair alpha = symbol_of(g, plain), beta = times_i(g, symbol_of(g, turned));
    s->result->rate[re] = pair_add(g, alpha, 1, beta);
    s->result->rate[im] = pair_add(g, alpha, -1, beta);
}

/* Takes out any grad div u, as curl curl has. It is zero, but would hide the Laplacian. It shows as
 * a term c f(k^2) kx ky u_y in u_x'. Adding c f d_i d_j u_j to each u_i' cancels it, since d_i d_j
 * has the symbol -k_i k_j. */
static void drop_grad_div(const splitter *s, size_t first, form *linear) {
    graph *g = s->graph;
    const form coupling = terms_on(g, linear[0], first + 1, first + 1);
    for (const term *t = coupling.terms; t < coupling.terms + coupling.count; t++) {
        expression factor = derivative_by(g, derivative_by(g, t->symbol, at_place(g, PLACE_KX)),
                                          at_place(g, PLACE_KY));
        if (t->is_odd || factor->parity != EVEN || factor == g->zero ||
            derivative_by(g, factor, at_place(g, PLACE_KX)) != g->zero)
            continue;
        for (int i = 0; i < s->dimensions; i++) {
            for (int j = 0; j < s->dimensions; j++) {
                expression second = partial(g, i, partial(g, j, state_part(g, first + (size_t)j)));
                linear[i] = form_add(g, linear[i], t->coefficient,
                                     form_of(&s->finder, filter(g, factor, false, second)));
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

/* Only multiples of the identity commute with projection, so A takes what all entries share. */
static void split_solenoidal(const splitter *s, size_t first, form *linear, form *diagonal) {
    graph *g = s->graph;
    drop_grad_div(s, first, linear);
    form shared = terms_on(g, linear[0], first, first);
    for (size_t d = 1; d < (size_t)s->dimensions; d++) {
        const form own = terms_on(g, linear[d], first + d, first);
        for (term *t = shared.terms; t < shared.terms + shared.count; t++) {
            const term *like = form_find(own, *t);
            t->coefficient = like ? minmod(t->coefficient, like->coefficient) : 0;
        }
        shared = form_add(g, NO_TERMS, 1, shared);
    }
    for (size_t d = 0; d < (size_t)s->dimensions; d++) {
        diagonal[d] = terms_on(g, shared, first, first + d);
        s->result->rate[first + d] = symbol_of(g, shared);
    }
}

/* Basdevant's saving. The projection gives the same for F and F - grad p. With F_z = d_z p + ...,
 * for the last direction z, the products in p then need no transform of their own: u_i u_j becomes
 * u_i u_j - delta_ij u_z^2. */
static void drop_gradient(const splitter *s, expression *entries) {
    graph *g = s->graph;
    const int last = s->dimensions - 1;
    const form_finder finder = form_finder_create(g, ON_TIME);
    const form f = form_of(&finder, entries[last]);
    expression potential = g->zero;
    for (const term *t = f.terms; t < f.terms + f.count; t++)
        if (t->symbol == wavenumber_along(g, last) && !t->atom->is_kept)
            potential = add(g, potential, scale(g, t->coefficient, t->atom));
    for (int d = 0; d <= last; d++)
        entries[d] = subtract(g, entries[d], partial(g, d, potential));
}

static bool is_never_negative(const graph *g, expression e) {
    return e == g->one || e->op == OP_SQRT || e->op == OP_ABS || e->op == OP_EXP ||
           operation_compares(e->op) || is_place(e, PLACE_K_SQUARED);
}

/* Whether the form of e shows that sign e >= 0 everywhere. A deep one is not searched. */
static bool keeps_sign(const graph *g, expression e, double sign) {
    enum { DEEPEST_SEARCHED = 12 };
    const double factor = sign * peel(g, e, &e);
    if (factor == 0 || e->depth > DEEPEST_SEARCHED)
        return factor == 0;
    switch (e->op) {
    case OP_ADD:
        return keeps_sign(g, e->a, factor) && keeps_sign(g, e->b, factor);
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_MASKED:
        return factor > 0 && (e->a == e->b || (keeps_sign(g, e->a, 1) && keeps_sign(g, e->b, 1)));
    case OP_POWER:
        return factor > 0 && keeps_sign(g, e->a, 1);
    default:
        return factor > 0 && is_never_negative(g, e);
    }
}

/* Where r = Re A > 0, the divergent part d = u - project(u) that rounding leaves would grow, with
 * nothing to check it. So F gets -(r + |r|) d, and d decays at the rate |r|. */
static void damp_divergence(const splitter *s, size_t first) {
    graph *g = s->graph;
    expression rate = s->result->rate[first].re, solenoidal[3], *source = s->result->source + first;
    if (keeps_sign(g, rate, -1))
        return;
    for (int d = 0; d < s->dimensions; d++)
        solenoidal[d] = state_part(g, first + (size_t)d);
    project(g, s->dimensions, solenoidal);
    for (int d = 0; d < s->dimensions; d++)
        source[d] =
            add(g, source[d],
                filter(g, add(g, rate, apply(g, OP_ABS, rate, NULL)), false,
                       kept(g, subtract(g, solenoidal[d], state_part(g, first + (size_t)d)))));
}

/* The terms that come from Re A, or else those from Im A. The former are the even ones on the part
 * itself, and the odd ones on the other part of a complex field, where i i = -1. */
static expression part_of_linear(graph *g, form diagonal, size_t part, bool damps) {
    expression sum = g->zero;
    for (const term *t = diagonal.terms; t < diagonal.terms + diagonal.count; t++)
        if (((t->atom == state_part(g, part)) != t->is_odd) == damps)
            sum = add(g, sum, term_expression(g, *t));
    return sum;
}

/* A takes those terms of degree 1 that are diagonal and steady, and in a box uniform. F has the
 * rest. */
static void split_field(const splitter *s, const field *f, const expression *slope) {
    graph *g = s->graph;
    split_equations *out = s->result;
    graded steady[3];
    form linear[3] = {{NULL, 0}}, diagonal[3] = {{NULL, 0}};
    for (size_t i = 0; i < f->parts; i++) {
        steady[i] = grade(g, slope[i], s->dimensions == 0 ? ON_TIME : ON_TIME | ON_POSITION);
        linear[i] = form_of(&s->finder, steady[i].linear);
    }
    if (f->kind == COMPLEX_FIELD)
        split_complex(s, f->first, linear, diagonal);
    else if (f->kind == SOLENOIDAL_FIELD)
        split_solenoidal(s, f->first, linear, diagonal);
    for (size_t i = 0, part = f->first; i < f->parts; i++, part++) {
        if (f->kind == REAL_FIELD || f->kind == VECTOR_FIELD)
            out->rate[part] = symbol_of(g, diagonal[i] = terms_on(g, linear[i], part, part));
        out->damping[part] = part_of_linear(g, diagonal[i], part, true);
        out->turning[part] = part_of_linear(g, diagonal[i], part, false);
        expression coupling = form_expression(g, form_add(g, linear[i], -1, diagonal[i]));
        out->source[part] = add(g, steady[i].rest, add(g, steady[i].given, coupling));
        const graded by_degree = grade(g, out->source[part], 0);
        out->force[part] = by_degree.given;
        out->driving[part] = add(g, by_degree.given, by_degree.linear);
        out->nonlinear[part] = by_degree.rest;
    }
    if (f->kind != SOLENOIDAL_FIELD)
        return;
    drop_gradient(s, out->source + f->first);
    project(g, s->dimensions, out->source + f->first);
    project(g, s->dimensions, out->driving + f->first);
    project(g, s->dimensions, out->nonlinear + f->first);
    damp_divergence(s, f->first);
}

const split_equations *equations_split(const equations *eq) {
    graph *g = eq->graph;
    const splitter s = {g, eq->space.dimensions,
                        form_finder_create(g, eq->space.dimensions == 0 ? ON_POSITION : 0),
                        SCRATCH(g->workspace, split_equations, 1)};
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        g->workspace->at = f->dt_at;
        split_field(&s, f, eq->slope + f->first);
        if (f->kind == REAL_FIELD)
            s.result->source[f->first] = simplify_self_advection(eq, s.result->source[f->first]);
    }
    s.result->is_stable = true;
    for (size_t part = 0; part < eq->parts; part++)
        if (!keeps_sign(g, s.result->rate[part].re, -1) ||
            s.result->driving[part]->depends & ON_FIELDS)
            s.result->is_stable = false;
    return s.result;
}
