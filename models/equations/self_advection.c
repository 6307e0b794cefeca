/* Self-advection has many spellings, so it is known by how it couples two modes. That coupling is a
 * rational function, and two of those that agree on random modes are the same. */
#include "models/equations/split.h"

#include "models/graph/forms.h"
#include "models/graph/sampler.h"

enum { TRIALS = 24, MOST_TERMS = 16, DEEPEST_SYMBOL = 8 };

typedef struct {
    const equations *equations;
    form_finder finder;
    expression field;
    unsigned samplers; /* the pass that keeps them */
} search;

static bool is_sum_of_squares(expression e, int depth) {
    if (depth < DEEPEST_SYMBOL && (e->op == OP_ADD || e->op == OP_MULTIPLY))
        return (e->a == e->b && is_wavenumber_component(e->a)) ||
               (is_sum_of_squares(e->a, depth + 1) && is_sum_of_squares(e->b, depth + 1));
    return (is_constant(e) && e->value > 0) || is_place(e, PLACE_K_SQUARED);
}

/* In the wavenumber alone: a symbol that changes in time is not. Nor is one with a divisor that
 * could nearly vanish away from k = 0, and so give a feature too narrow to be seen. */
static bool is_rational(expression e, int depth) {
    if (depth == DEEPEST_SYMBOL)
        return false;
    expression core = e->b;
    if (e->op == OP_DIVIDE || e->op == OP_MASKED) {
        core = core->op == OP_MULTIPLY && is_constant(core->a) ? core->b : core;
        return is_rational(e->a, depth + 1) &&
               (is_constant(core) || is_sum_of_squares(core, depth));
    }
    if (e->op == OP_ADD || e->op == OP_MULTIPLY)
        return is_rational(e->a, depth + 1) && is_rational(e->b, depth + 1);
    return is_constant(e) || is_wavenumber_component(e) || is_place(e, PLACE_K_SQUARED);
}

static bool is_operator_on_field(const search *s, expression e) {
    const form f = form_of(&s->finder, e);
    for (size_t i = 0; i < f.count; i++)
        if (f.terms[i].atom != s->field || !is_rational(f.terms[i].symbol, 0))
            return false;
    return f.count > 0 && f.count <= MOST_TERMS;
}

/* The terms S (A f)(B f), for the field f and rational symbols S, A and B. */
static form self_couplings(const search *s, form all) {
    form found = {SCRATCH(s->finder.graph->workspace, term, all.count), 0};
    for (const term *t = all.terms; t < all.terms + all.count; t++)
        if (t->atom->op == OP_MULTIPLY && is_rational(t->symbol, 0) &&
            is_operator_on_field(s, t->atom->a) && is_operator_on_field(s, t->atom->b))
            found.terms[found.count++] = *t;
    return found;
}

static double read_wavenumber(expression e, const void *context) {
    const double complex k = *(const double complex *)context;
    if (is_wavenumber_component(e))
        return direction_of(e) == 0 ? creal(k) : cimag(k);
    return creal(k * conj(k));
}

static const sampler *sampler_of(const search *s, expression symbol) {
    graph *g = s->finder.graph;
    const sampler *known = graph_recall(g, s->samplers, symbol);
    if (known)
        return known;
    sampler *made = SCRATCH(g->workspace, sampler, 1);
    *made = sampler_create(g, symbol);
    return graph_remember(g, s->samplers, symbol, made);
}

/* A wavenumber is kx + i ky here. */
static double complex symbol_at(const search *s, form f, double complex k) {
    double complex sum = 0;
    for (const term *t = f.terms; t < f.terms + f.count; t++)
        sum += t->coefficient * sample(sampler_of(s, t->symbol), read_wavenumber, &k) *
               (t->is_odd ? I : 1);
    return sum;
}

/* The weight of the modes p and q in the mode p + q: the sum of S(p + q) (A(p) B(q) + A(q) B(p)).
 * Adds the moduli of its terms to *size. */
static double complex coupling_of(const search *s, form f, double complex p, double complex q,
                                  double *size) {
    double complex sum = 0;
    for (size_t i = 0; i < 2 * f.count; i++) {
        term *t = &f.terms[i / 2];
        const double complex part = symbol_at(s, (form){t, 1}, p + q) *
                                    symbol_at(s, form_of(&s->finder, t->atom->a), i % 2 ? p : q) *
                                    symbol_at(s, form_of(&s->finder, t->atom->b), i % 2 ? q : p);
        sum += part;
        *size += cabs(part);
    }
    return sum;
}

/* The number that `given` is of `standard`, also with the mean as a partner; 0 if there is none. */
static double multiple_of(const search *s, form given, form standard) {
    const spectral_grid *grid = &s->equations->space.grid;
    const double least = spectral_least_wavenumber(grid),
                 range = spectral_greatest_wavenumber(grid) / least;
    random_stream stream = random_start(0, 0);
    double complex p = least, q = least * (1 + 2 * I);
    double factor = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        if (trial > 0) {
            const double k = least * pow(range, (double)trial / (TRIALS - 1));
            p = k * random_phase(&stream);
            q = trial == 1 ? 0 : k * random_gaussian(&stream);
        }
        double size = 0;
        const double complex found = coupling_of(s, given, p, q, &size),
                             expected = coupling_of(s, standard, p, q, &(double){0});
        factor = trial == 0 ? creal(found / expected) : factor;
        if (!(cabs(found - factor * expected) <= 1e-14 * size))
            return 0;
    }
    return factor;
}

/* psi_x lap(psi)_y - psi_y lap(psi)_x = d_x d_y (v^2 - u^2) + (d_y^2 - d_x^2)(u v), with u = psi_y
 * and v = psi_x: two fields go to the grid, and two products come back. */
static expression basdevant(graph *g, expression psi) {
    expression u = partial(g, 1, psi), v = partial(g, 0, psi), shear = multiply(g, u, v),
               normal = subtract(g, multiply(g, v, v), multiply(g, u, u));
    return add(
        g, partial(g, 0, partial(g, 1, normal)),
        subtract(g, partial(g, 1, partial(g, 1, shear)), partial(g, 0, partial(g, 0, shear))));
}

/* One of the factors is psi_x, with a symbol kx s(k) for psi = s f. So each is tried as that. */
static expression replace_couplings(const search *s, expression e) {
    graph *g = s->finder.graph;
    const form all = form_of(&s->finder, e), given = self_couplings(s, all);
    for (size_t i = 0; i < 2 * given.count && given.count <= MOST_TERMS; i++) {
        expression atom = given.terms[i / 2].atom;
        const term *factor = form_of(&s->finder, i % 2 ? atom->a : atom->b).terms;
        expression symbol = derivative_by(g, factor->symbol, at_place(g, PLACE_KX));
        if (symbol == g->zero || symbol->parity != EVEN)
            continue;
        const form standard = form_of(&s->finder, basdevant(g, filter(g, symbol, false, s->field)));
        const double multiple = multiple_of(s, given, standard);
        if (multiple != 0)
            return form_expression(g, form_add(g, form_add(g, all, -1, given), multiple, standard));
    }
    return e;
}

expression simplify_self_advection(const equations *eq, expression e) {
    search s = {eq, form_finder_create(eq->graph, 0), NULL, graph_new_pass(eq->graph)};
    for (size_t i = 0; eq->space.dimensions == 2 && i < eq->field_count; i++) {
        s.field = state_part(eq->graph, eq->fields[i].first);
        e = eq->fields[i].kind == REAL_FIELD ? replace_couplings(&s, e) : e;
    }
    return e;
}
