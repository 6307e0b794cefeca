/* Horner's rule for the sums of products in a shell model:
 *
 *     A u1 u2 + B u1 u3 + C u3 u4  becomes  u1 (A u2 + B u3) + u3 (C u4),
 *
 * where A, B and C are tables. The real and imaginary parts of a complex product then share the
 * brackets. */
#include "models/shells/evaluator.h"

#include <stdlib.h>

enum { MOST_FACTORS = 6, MOST_MONOMIALS = 256 };

/* A weight that is known beforehand, times factors that are not. */
typedef struct {
    expression weight, factors[MOST_FACTORS];
    size_t count;
} monomial;

typedef struct {
    monomial *terms;
    size_t count;
} polynomial;

/* False if there are too many factors. */
static bool multiply_by(graph *g, monomial *m, expression e) {
    if (depends_only_on(e, ON_POSITION))
        m->weight = multiply(g, m->weight, e);
    else if (e->op == OP_MULTIPLY)
        return multiply_by(g, m, e->a) && multiply_by(g, m, e->b);
    else if (m->count < MOST_FACTORS)
        m->factors[m->count++] = e;
    else
        return false;
    return true;
}

/* Appends the monomials of weight * e. False if there are too many. */
static bool expand(graph *g, expression weight, expression e, polynomial *p) {
    monomial m = {.weight = weight};
    if (p->count == MOST_MONOMIALS || !multiply_by(g, &m, e))
        return false;
    if (m.count == 1 && m.factors[0]->op == OP_ADD)
        return expand(g, m.weight, m.factors[0]->a, p) && expand(g, m.weight, m.factors[0]->b, p);
    p->terms[p->count++] = m;
    return true;
}

static size_t place_of(const monomial *m, expression factor) {
    size_t i = 0;
    while (i < m->count && m->factors[i] != factor)
        i++;
    return i;
}

/* Only a product of several factors gains by giving one up. */
static bool can_give(const monomial *m, expression factor) {
    return m->count > 1 && place_of(m, factor) < m->count;
}

/* Ties go to the nearer shell, and then to the later one, so that both parts of a complex sum
 * choose alike. */
static bool is_preferred(expression a, expression b) {
    if (abs(a->shift) != abs(b->shift))
        return abs(a->shift) < abs(b->shift);
    return a->shift != b->shift ? a->shift > b->shift : a->index < b->index;
}

/* The one that most monomials can give; null if none can. */
static expression commonest_factor(polynomial p) {
    expression best = NULL;
    size_t most = 0;
    for (const monomial *m = p.terms; m < p.terms + p.count; m++) {
        for (const expression *factor = m->factors; factor < m->factors + m->count; factor++) {
            size_t givers = 0;
            for (size_t i = 0; i < p.count; i++)
                givers += can_give(&p.terms[i], *factor);
            if (givers > most || (best && givers == most && is_preferred(*factor, best))) {
                best = *factor;
                most = givers;
            }
        }
    }
    return best;
}

/* The sign stays outside, so that opposite terms share the table. */
static expression tabulated(table_set *tables, expression weight) {
    graph *g = tables->graph;
    expression core = NULL;
    const double sign = peel(g, weight, &core) < 0 ? -1 : 1;
    return is_constant(weight)
               ? weight
               : scale(g, sign, stream(g, BASE_TABLES, tables_add(tables, scale(g, sign, weight))));
}

static expression product_of(graph *g, const monomial *m) {
    expression product = g->one;
    for (size_t i = 0; i < m->count; i++)
        product = multiply(g, product, m->factors[i]);
    return product;
}

static expression nested(table_set *tables, polynomial p) {
    graph *g = tables->graph;
    expression sum = g->zero;
    for (expression factor; (factor = commonest_factor(p));) {
        polynomial quotient = {SCRATCH(g->workspace, monomial, p.count), 0};
        size_t remaining = 0;
        for (size_t i = 0; i < p.count; i++) {
            monomial m = p.terms[i];
            if (!can_give(&m, factor)) {
                p.terms[remaining++] = m;
                continue;
            }
            m.factors[place_of(&m, factor)] = m.factors[m.count - 1];
            m.count--;
            quotient.terms[quotient.count++] = m;
        }
        p.count = remaining;
        sum = add(g, sum, multiply(g, factor, nested(tables, quotient)));
    }
    for (size_t i = 0; i < p.count; i++)
        sum = add(g, sum,
                  multiply(g, tabulated(tables, p.terms[i].weight), product_of(g, &p.terms[i])));
    return sum;
}

expression horner_form(table_set *tables, expression e) {
    graph *g = tables->graph;
    monomial monomials[MOST_MONOMIALS];
    polynomial p = {monomials, 0};
    return expand(g, g->one, e, &p) ? nested(tables, p) : e;
}

expression weights_outside(table_set *tables, expression factor, expression e) {
    graph *g = tables->graph;
    monomial monomials[MOST_MONOMIALS];
    polynomial p = {monomials, 0};
    if (!expand(g, g->one, e, &p))
        return multiply(g, factor, e);
    expression sum = g->zero;
    while (p.count > 0) {
        expression weight = p.terms[0].weight, opposite = scale(g, -1, weight), terms = g->zero;
        size_t remaining = 0;
        for (size_t i = 0; i < p.count; i++) {
            const monomial m = p.terms[i];
            if (m.weight == weight || m.weight == opposite)
                terms = add(g, terms, scale(g, m.weight == weight ? 1 : -1, product_of(g, &m)));
            else
                p.terms[remaining++] = m;
        }
        p.count = remaining;
        sum = add(g, sum, multiply(g, tabulated(tables, weight), multiply(g, factor, terms)));
    }
    return sum;
}
