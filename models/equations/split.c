#include "models/equations/split.h"

#include "models/equations/linear_terms.h"
#include "models/graph/ranges.h"

typedef struct {
    const equations *equations;
    graph *graph;
    int dimensions;
    form_finder finder;
    split_equations *result;
    form for_a[MOST_PARTS];
    form coupling[MOST_PARTS]; /* the terms of A beside the diagonal */
} splitter;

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

static range range_of_place(expression e, const void *unused) {
    (void)unused;
    return is_place(e, PLACE_K_SQUARED) || is_place(e, PLACE_SHELL_K) ? NO_NEGATIVE_VALUE
                                                                      : ANY_VALUE;
}

static bool is_never_positive(graph *g, expression symbol) {
    const range_finder finder = range_finder_create(g, symbol);
    return range_of(&finder, range_of_place, NULL).high <= 0;
}

/* Where r = Re A > 0, the divergent part d = u - project(u) that rounding leaves would grow, with
 * nothing to check it. So F gets -(r + |r|) d, and d decays at the rate |r|. */
static void damp_divergence(const splitter *s, size_t first) {
    graph *g = s->graph;
    expression rate = s->result->rate[first].re, solenoidal[3], *source = s->result->source + first;
    if (is_never_positive(g, rate))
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

static expression drop_mark(graph *g, expression e, const void *unused) {
    (void)unused;
    return e == explicit_mark(g) ? g->zero : NULL;
}

/* Those of degree 1 with constant coefficients, but for what is marked or is not safe. */
static void find_terms_for_a(splitter *s) {
    const equations *eq = s->equations;
    graph *g = s->graph;
    expression unmarked[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++) {
        expression marked = eq->marked_slope[part], slope = marked ? marked : eq->slope[part];
        g->workspace->at = field_of_part(eq, part)->dt_at;
        unmarked[part] = marked ? rewrite(g, marked, drop_mark, NULL) : slope;
        s->for_a[part] = form_of(&s->finder, grade(g, slope, varying_in(eq)).linear);
    }
    keep_safe_terms(eq, unmarked, s->for_a);
}

/* slope - taken, where the slope has these graded parts and these linear terms. */
static expression slope_without(graph *g, graded steady, form linear, form taken) {
    expression left = form_expression(g, form_add(g, linear, -1, taken));
    return add(g, steady.rest, add(g, steady.given, left));
}

static void grade_slopes(const splitter *s, const field *f, bool leaves_out_force, graded *steady,
                         form *linear) {
    for (size_t i = 0; i < f->parts; i++) {
        expression unforced = leaves_out_force ? s->equations->unforced_slope[f->first + i] : NULL;
        steady[i] = grade(s->graph, unforced ? unforced : s->equations->slope[f->first + i],
                          varying_in(s->equations));
        linear[i] = form_of(&s->finder, steady[i].linear);
    }
    if (f->kind == SOLENOIDAL_FIELD)
        drop_grad_div(s->equations, &s->finder, f, linear);
}

/* The terms of the budgets do not depend on what A takes. */
static void sort_for_budgets(const splitter *s, const field *f) {
    const equations *eq = s->equations;
    graph *g = s->graph;
    split_equations *out = s->result;
    graded steady[3];
    form linear[3] = {{NULL, 0}};
    grade_slopes(s, f, true, steady, linear);
    const own_terms own = find_own_terms(eq, f, linear);
    for (size_t i = 0, part = f->first; i < f->parts; i++, part++) {
        out->damping_rate[part] = own.rates[i].re;
        out->damping[part] = part_of_own_terms(g, own.terms[i], part, true);
        out->turning[part] = part_of_own_terms(g, own.terms[i], part, false);
        const graded others = grade(g, slope_without(g, steady[i], linear[i], own.terms[i]), 0);
        out->force[part] = add(g, others.given, grade(g, eq->injecting[part], 0).given);
        out->driving[part] = add(g, add(g, others.given, others.linear), eq->injecting[part]);
        out->nonlinear[part] = others.rest;
    }
}

static void split_parts(splitter *s, const field *f, const graded *steady, const form *linear) {
    graph *g = s->graph;
    split_equations *out = s->result;
    form *wanted = s->for_a + f->first;
    if (f->kind == SOLENOIDAL_FIELD)
        drop_grad_div(s->equations, &s->finder, f, wanted);
    const own_terms own = find_own_terms(s->equations, f, wanted);
    for (size_t i = 0, part = f->first; i < f->parts; i++, part++) {
        if (s->equations->takes_coupling)
            s->coupling[part] = terms_within_entry(g, form_add(g, wanted[i], -1, own.terms[i]));
        out->rate[part] = own.rates[i];
        out->decay[part] = add(g, part_of_own_terms(g, own.terms[i], part, true),
                               form_expression(g, s->coupling[part]));
        out->source[part] =
            slope_without(g, steady[i], linear[i], form_add(g, own.terms[i], 1, s->coupling[part]));
        const graded left = grade(g, out->source[part], 0);
        out->driving_in_source[part] = add(g, add(g, left.given, left.linear),
                                           grade(g, s->equations->injecting[part], 0).rest);
        out->unprojected_source[part] = out->source[part];
    }
}

static void split_field(splitter *s, const field *f) {
    const equations *eq = s->equations;
    graph *g = s->graph;
    split_equations *out = s->result;
    graded steady[3];
    form linear[3] = {{NULL, 0}};
    grade_slopes(s, f, false, steady, linear);
    sort_for_budgets(s, f);
    split_parts(s, f, steady, linear);
    if (f->kind == REAL_FIELD && !g->is_literal)
        out->source[f->first] = simplify_self_advection(eq, out->source[f->first]);
    if (f->kind != SOLENOIDAL_FIELD)
        return;
    if (!g->is_literal)
        drop_gradient(s, out->source + f->first);
    project(g, s->dimensions, out->source + f->first);
    project(g, s->dimensions, out->driving + f->first);
    project(g, s->dimensions, out->driving_in_source + f->first);
    project(g, s->dimensions, out->nonlinear + f->first);
    damp_divergence(s, f->first);
}

const split_equations *equations_split(const equations *eq) {
    graph *g = eq->graph;
    splitter s = {.equations = eq,
                  .graph = g,
                  .dimensions = eq->space.dimensions,
                  .finder = form_finder_create(g, is_box(&eq->space) ? 0 : ON_POSITION),
                  .result = SCRATCH(g->workspace, split_equations, 1)};
    find_terms_for_a(&s);
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        g->workspace->at = f->dt_at;
        split_field(&s, f);
    }
    s.result->coupling = find_coupling(eq, s.coupling);
    s.result->is_stable = true;
    for (size_t part = 0; part < eq->parts; part++)
        if (!is_never_positive(g, s.result->damping_rate[part]) ||
            s.result->driving[part]->depends & ON_FIELDS)
            s.result->is_stable = false;
    return s.result;
}

static expression at_rest(graph *g, expression e, const void *unused) {
    (void)unused;
    return e->op == OP_FIELD && e->base == OF_STATE ? g->zero : NULL;
}

bool source_has_linear_term(const equations *eq, const split_equations *split, const field *f) {
    graph *g = eq->graph;
    const form_finder finder = form_finder_create(g, 0);
    for (size_t part = f->first; part < f->first + f->parts; part++) {
        expression tangent = along_other(eq, split->unprojected_source[part], 0, eq->parts);
        if (form_of(&finder, rewrite(g, tangent, at_rest, NULL)).count > 0)
            return true;
    }
    return false;
}
