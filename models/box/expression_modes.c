/* A complex field u = a + i b is kept as the modes p of u and q of its conjugate, on which A is
 * diagonal. At k = 0, p alone is kept. */
#include "models/box/expression_modes.h"

mode_finder mode_finder_create(const equations *eq, bool keeps_constants, size_t first_constant) {
    return (mode_finder){.equations = eq,
                         .finder = form_finder_create(eq->graph, ON_TIME),
                         .keeps_constants = keeps_constants,
                         .first_constant = first_constant,
                         .pass = graph_new_pass(eq->graph)};
}

void mode_finder_settle(mode_finder *s) {
    graph *g = s->equations->graph;
    basis_settle(g, &s->products);
    basis_settle(g, &s->constants);
    s->is_settled = true;
    s->pass = graph_new_pass(g);
}

/* 1 at k = 0. */
static expression origin(graph *g) {
    return apply(g, OP_EQUAL, at_place(g, PLACE_K_SQUARED), g->zero);
}

static expression off_origin(graph *g) {
    return apply(g, OP_LESS, g->zero, at_place(g, PLACE_K_SQUARED));
}

static pair modes_of_part(const equations *eq, expression part) {
    graph *g = eq->graph;
    const field *f = field_of_part(eq, (size_t)part->index);
    if (f->kind != COMPLEX_FIELD)
        return stream_pair(g, part->base, (size_t)part->index);
    const pair p = stream_pair(g, part->base, f->first),
               q = stream_pair(g, part->base, f->first + 1);
    const pair twice =
        (size_t)part->index == f->first ? pair_add(g, p, 1, q) : times_i(g, pair_add(g, q, -1, p));
    expression re = multiply(g, apply(g, OP_POWER, constant(g, 0.5), off_origin(g)), twice.re);
    return (pair){re, scale(g, 0.5, multiply(g, off_origin(g), twice.im))};
}

void modes_to_state(const equations *eq, pair *modes) {
    graph *g = eq->graph;
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        if (f->kind == COMPLEX_FIELD) {
            const pair a = modes[f->first], b = times_i(g, modes[f->first + 1]);
            modes[f->first] = pair_add(g, a, 1, b);
            modes[f->first + 1] = pair_scale(g, off_origin(g), pair_add(g, a, -1, b));
        }
    }
}

static pair add_combination(mode_finder *s, pair sum, form_basis *basis, form f) {
    graph *g = s->equations->graph;
    if (!s->is_settled)
        basis_want(g, basis, f);
    if (!s->is_settled || f.count == 0)
        return sum;
    const bool is_constant = basis == &s->constants;
    double *factors = SCRATCH(g->workspace, double, basis->count);
    basis_express(g, basis, f, factors);
    for (size_t i = 0; i < basis->count; i++)
        sum = pair_add(g, sum, factors[i],
                       is_constant ? stream_pair(g, BASE_CONSTANTS, s->first_constant + i)
                                   : stream_pair(g, BASE_PRODUCTS, i));
    return sum;
}

/* Of terms under the same operator, without that. */
static pair modes_of_atoms(mode_finder *s, const term *terms, size_t count) {
    graph *g = s->equations->graph;
    form products = {SCRATCH(g->workspace, term, count), 0},
         constants = {SCRATCH(g->workspace, term, count), 0};
    pair sum = real_pair(g, g->zero);
    for (const term *t = terms; t < terms + count; t++) {
        form *list =
            s->keeps_constants && depends_only_on(t->atom, ON_POSITION) ? &constants : &products;
        if (t->atom == g->one)
            sum = pair_add(g, sum, t->coefficient, real_pair(g, origin(g)));
        else if (t->atom->op == OP_FIELD)
            sum = pair_add(g, sum, t->coefficient, modes_of_part(s->equations, t->atom));
        else if (t->atom->op == OP_KEPT)
            sum = pair_add(g, sum, t->coefficient, modes_of(s, t->atom->b));
        else
            list->terms[list->count++] = (term){t->coefficient, g->one, t->atom, false};
    }
    return add_combination(s, add_combination(s, sum, &s->products, products), &s->constants,
                           constants);
}

/* The entries that pad an array hold zeros for its steady parts, and so may divide by zero. */
static expression on_true_modes(graph *g, expression symbol) {
    if (depends_only_on(symbol, ON_TIME) || !(symbol->depends & ON_TIME))
        return symbol;
    return apply(g, OP_MASKED, symbol, apply(g, OP_AT_MOST, g->zero, at_place(g, PLACE_K_SQUARED)));
}

pair modes_of_form(mode_finder *s, form f) {
    graph *g = s->equations->graph;
    pair sum = real_pair(g, g->zero);
    for (size_t first = 0, end = 0; first < f.count; first = end) {
        const term *t = &f.terms[first];
        while (end < f.count && have_same_operator(*t, f.terms[end]))
            end++;
        const pair inner = modes_of_atoms(s, t, end - first);
        sum = pair_add(
            g, sum, 1,
            pair_scale(g, on_true_modes(g, t->symbol), t->is_odd ? times_i(g, inner) : inner));
    }
    return sum;
}

pair modes_of(mode_finder *s, expression e) {
    graph *g = s->equations->graph;
    const pair *known = graph_recall(g, s->pass, e);
    if (known)
        return *known;
    pair *found = SCRATCH(g->workspace, pair, 1);
    *found = modes_of_form(s, form_of(&s->finder, e));
    graph_remember(g, s->pass, e, found);
    return *found;
}

/* By Parseval's identity, where a factor has only kept modes. All else counts towards k = 0. */
expression density_of(mode_finder *s, expression e) {
    graph *g = s->equations->graph;
    const form f = form_of(&s->finder, e);
    expression spread = g->zero, rest = g->zero, inner = g->zero;
    for (const term *t = f.terms; t < f.terms + f.count; t++) {
        expression factor = t->is_odd ? g->zero : scale(g, t->coefficient, at_origin(g, t->symbol)),
                   atom = t->atom;
        if (factor == g->zero)
            continue;
        if (atom->op == OP_KEPT) {
            inner = add(g, inner, multiply(g, factor, density_of(s, atom->b)));
        } else if (atom->op == OP_MULTIPLY && (atom->a->is_kept || atom->b->is_kept)) {
            const pair left = modes_of(s, atom->a);
            spread = add(g, spread, multiply(g, factor, pair_inner(g, left, modes_of(s, atom->b))));
        } else {
            rest = add(g, rest, multiply(g, factor, atom));
        }
    }
    inner = add(g, inner, multiply(g, at_place(g, PLACE_MULTIPLICITY), spread));
    return add(g, inner, multiply(g, origin(g), modes_of(s, rest).re));
}
