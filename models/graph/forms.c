#include "models/graph/forms.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_SORTED_FACTORS = 32, MOST_WANTED = 4096 };

static bool is_rounding(double difference, double size) {
    return fabs(difference) <= 4 * DBL_EPSILON * fabs(size) && isfinite(size);
}

static int order_of(uint32_t left, uint32_t right) {
    return (left > right) - (left < right);
}

static int compare_terms(const void *left, const void *right) {
    const term *a = left, *b = right;
    if (a->symbol != b->symbol)
        return order_of(a->symbol->id, b->symbol->id);
    return a->is_odd != b->is_odd ? order_of(a->is_odd, b->is_odd)
                                  : order_of(a->atom->id, b->atom->id);
}

static void push(form *f, term t) {
    term *last = f->count > 0 ? &f->terms[f->count - 1] : NULL;
    if (last && compare_terms(last, &t) == 0) {
        last->coefficient += t.coefficient;
        f->count -= is_rounding(last->coefficient, t.coefficient);
    } else if (t.coefficient != 0) {
        f->terms[f->count++] = t;
    }
}

form form_add(graph *g, form a, double factor, form b) {
    form sum = {SCRATCH(g->workspace, term, a.count + b.count), 0};
    for (size_t i = 0, j = 0; i < a.count || j < b.count;) {
        const bool takes_a =
            j == b.count || (i < a.count && compare_terms(&a.terms[i], &b.terms[j]) <= 0);
        term next = takes_a ? a.terms[i++] : b.terms[j++];
        next.coefficient *= takes_a ? 1 : factor;
        push(&sum, next);
    }
    return sum;
}

const term *form_find(form f, term like) {
    return f.count > 0 ? bsearch(&like, f.terms, f.count, sizeof like, compare_terms) : NULL;
}

static bool list_factors(expression e, expression *factors, size_t *count) {
    if (e->op == OP_MULTIPLY)
        return list_factors(e->a, factors, count) && list_factors(e->b, factors, count);
    if (*count == MOST_SORTED_FACTORS)
        return false;
    size_t at = (*count)++;
    for (; at > 0 && factors[at - 1]->id > e->id; at--)
        factors[at] = factors[at - 1];
    factors[at] = e;
    return true;
}

/* Its factors are sorted, so that dx(dy(f)) and dy(dx(f)) are the same term. */
static expression sorted_product(graph *g, expression a, expression b) {
    expression factors[MOST_SORTED_FACTORS], product = g->one;
    size_t count = 0;
    if (!list_factors(a, factors, &count) || !list_factors(b, factors, &count))
        return multiply(g, a, b);
    for (size_t i = 0; i < count; i++)
        product = multiply(g, product, factors[i]);
    return product;
}

/* Applies one more operator: symbols multiply, with i i = -1. On a constant, only k = 0 counts. */
static form operate(graph *g, expression symbol, bool is_odd, form f) {
    const double factor = peel(g, symbol, &symbol);
    term *terms = SCRATCH(g->workspace, term, f.count);
    for (size_t i = 0; i < f.count; i++) {
        term t = f.terms[i];
        expression product = sorted_product(g, symbol, t.symbol);
        if (t.atom == g->one)
            product = is_odd ? g->zero : at_origin(g, product);
        t.coefficient *= (is_odd && t.is_odd ? -factor : factor) * peel(g, product, &t.symbol);
        t.is_odd = t.is_odd != is_odd;
        terms[i] = t;
    }
    qsort(terms, f.count, sizeof *terms, compare_terms);
    form result = {terms, 0};
    for (size_t i = 0; i < f.count; i++)
        push(&result, terms[i]);
    return result;
}

static form lone_atom(graph *g, expression atom) {
    term *only = SCRATCH(g->workspace, term, 1);
    *only = (term){1, g->one, atom, false};
    return (form){only, 1};
}

static form find_form(const form_finder *finder, expression e) {
    graph *g = finder->graph;
    if (depends_only_on(e, finder->factors))
        return operate(g, e, false, lone_atom(g, g->one));
    if (e->op == OP_ADD) {
        const form a = form_of(finder, e->a);
        return form_add(g, a, 1, form_of(finder, e->b));
    }
    if (e->op == OP_EITHER)
        return form_of(finder, e->b);
    if (e->op == OP_FILTER || (e->op == OP_MULTIPLY && depends_only_on(e->a, finder->factors)))
        return operate(g, e->a, e->index != 0, form_of(finder, e->b));
    if ((e->op == OP_MULTIPLY || e->op == OP_DIVIDE) && depends_only_on(e->b, finder->factors))
        return operate(g, apply(g, e->op, g->one, e->b), false, form_of(finder, e->a));
    return lone_atom(g, e);
}

form_finder form_finder_create(graph *g, unsigned factors) {
    return (form_finder){g, graph_new_pass(g), factors};
}

form form_of(const form_finder *finder, expression e) {
    const form *known = graph_recall(finder->graph, finder->pass, e);
    if (known)
        return *known;
    form *found = SCRATCH(finder->graph->workspace, form, 1);
    *found = find_form(finder, e);
    graph_remember(finder->graph, finder->pass, e, found);
    return *found;
}

term term_without(graph *g, term t, unsigned varying, expression *factor) {
    expression factors[MOST_SORTED_FACTORS], products[2] = {g->one, g->one};
    size_t count = 0;
    if (!list_factors(t.symbol, factors, &count)) {
        factors[0] = t.symbol;
        count = 1;
    }
    for (size_t i = 0; i < count; i++) {
        const bool varies = factors[i]->depends & varying;
        products[varies] = multiply(g, products[varies], factors[i]);
    }
    t.coefficient *= peel(g, products[false], &t.symbol);
    *factor = products[true];
    return t;
}

expression term_expression(graph *g, term t) {
    return scale(g, t.coefficient,
                 t.symbol->depends & ON_WAVENUMBER ? filter(g, t.symbol, t.is_odd, t.atom)
                                                   : multiply(g, t.symbol, t.atom));
}

expression form_expression(graph *g, form f) {
    expression sum = g->zero;
    for (size_t i = 0; i < f.count; i++)
        sum = add(g, sum, term_expression(g, f.terms[i]));
    return sum;
}

void basis_want(graph *g, form_basis *basis, form f) {
    if (basis->wanted_count == MOST_WANTED)
        refuse_at(g->workspace, g->workspace->at, "the equations need too many transforms");
    if (f.count > 0)
        *APPEND(g->workspace, basis->wanted, basis->wanted_count) = f;
}

/* The c for which f = c part + terms that `part` lacks; 0 if there is none. */
static double multiple_within(form f, form part) {
    double factor = 0;
    for (size_t i = 0; i < part.count; i++) {
        const term *found = form_find(f, part.terms[i]);
        if (!found)
            return 0;
        factor = i == 0 ? found->coefficient / part.terms[0].coefficient : factor;
        if (!is_rounding(found->coefficient - factor * part.terms[i].coefficient,
                         found->coefficient))
            return 0;
    }
    return factor;
}

/* f - sum_j factors[j] m_j. Members are only ever taken out whole, so nothing small is left as a
 * difference of large ones. */
static form take_members(graph *g, const form_basis *basis, form f, double *factors) {
    for (size_t i = 0; i < basis->count; i++) {
        const bool may_share = !g->is_literal || f.count == basis->members[i].count;
        const double factor = may_share ? multiple_within(f, basis->members[i]) : 0;
        if (factors)
            factors[i] = factor;
        if (factor != 0)
            f = form_add(g, f, -factor, basis->members[i]);
    }
    return f;
}

/* Goes from the shortest form to the longest. What the members so far leave of one is the next. */
void basis_settle(graph *g, form_basis *basis) {
    for (size_t size = 1, longest = 1; size <= longest; size++) {
        for (size_t i = 0; i < basis->wanted_count; i++) {
            const form f = basis->wanted[i];
            longest = f.count > longest ? f.count : longest;
            const form rest = f.count == size ? take_members(g, basis, f, NULL) : NO_TERMS;
            if (rest.count == 0)
                continue;
            const form member = form_add(g, NO_TERMS, 1, rest); /* a copy */
            if (member.count == 1)
                member.terms[0].coefficient = 1;
            *APPEND(g->workspace, basis->members, basis->count) = member;
        }
    }
}

void basis_express(graph *g, const form_basis *basis, form f, double *factors) {
    if (take_members(g, basis, f, factors).count > 0)
        refuse_at(g->workspace, g->workspace->at, "a coefficient is not finite");
}
