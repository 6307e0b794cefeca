/* Multiplying out -K (1 - window) u gives the steady term -K u, but where the window is 1, F takes
 * all of it back. So the steady part of each factor that varies is held against the whole factor.
 * If that ever falls far below it, A gets only the least modulus that the factor reaches. All terms
 * with that factor are cut alike, so an exchange between fields stays one. */
#include "models/equations/linear_terms.h"
#include "models/graph/ranges.h"

/* The share of a steady term that c must keep. Under a derivative a small one does no harm, and
 * without the whole term F would be stiff. */
static const double LEAST_SHARE = 0.5, LEAST_SHARE_ON_DERIVATIVES = 1.0 / 64;

/* Bounds are sharper on small cells. These are along each direction, by the number of directions
 * that c depends on. */
static const size_t CELLS[] = {1, 2048, 64, 16};

typedef struct {
    const equations *equations;
    range sides[3];
} cell;

static range range_in_cell(expression e, const void *context) {
    const cell *at = context;
    if (e->op == OP_UNIFORM)
        return (range){at->equations->start_time, INFINITY};
    if (is_coordinate(e))
        return at->sides[direction_of(e)];
    return is_place(e, PLACE_K_SQUARED) || is_place(e, PLACE_SHELL_K) ? NO_NEGATIVE_VALUE
                                                                      : ANY_VALUE;
}

static bool holds_leaf(const sampler *s, expression wanted) {
    for (size_t i = 0; i < s->count; i++)
        if (s->nodes[i].e == wanted)
            return true;
    return false;
}

/* A lower bound of c at all places and times, or 0 if that is less. It may stop at one that is
 * `enough`. */
static double least_value(const equations *eq, expression c, double enough) {
    const range_finder finder = range_finder_create(eq->graph, c);
    const double *lengths = eq->space.grid.length;
    cell at = {eq, {{0, lengths[0]}, {0, lengths[1]}, {0, lengths[2]}}};
    double least = range_of(&finder, range_in_cell, &at).low;
    if (least >= enough)
        return least;
    int directions[3], count = 0;
    for (int d = 0; d < eq->space.dimensions; d++)
        if (holds_leaf(&finder.nodes, coordinate_along(eq->graph, d)))
            directions[count++] = d;
    const size_t along = CELLS[count], cells = (size_t)lround(pow((double)along, count));
    least = INFINITY;
    for (size_t index = 0; index < cells && least > 0; index++) {
        size_t rest = index;
        for (int i = 0; i < count; i++, rest /= along) {
            const double width = lengths[directions[i]] / (double)along,
                         place = (double)(rest % along);
            at.sides[directions[i]] = (range){place * width, (place + 1) * width};
        }
        least = fmin(least, range_of(&finder, range_in_cell, &at).low);
    }
    return fmax(least, 0);
}

/* The linear terms of a part, with the factors that vary taken out of their symbols. */
typedef struct {
    form terms;
    expression *factors;
} frozen_terms;

static frozen_terms freeze(const equations *eq, const form_finder *freezer, expression slope) {
    graph *g = eq->graph;
    if (!(slope->depends & varying_in(eq)))
        return (frozen_terms){NO_TERMS, NULL};
    const form all = form_of(freezer, grade(g, slope, 0).linear);
    frozen_terms frozen = {{SCRATCH(g->workspace, term, all.count), 0},
                           SCRATCH(g->workspace, expression, all.count)};
    for (size_t i = 0; i < all.count; i++) {
        const size_t next = frozen.terms.count;
        frozen.terms.terms[next] =
            term_without(g, all.terms[i], varying_in(eq), &frozen.factors[next]);
        frozen.terms.count += frozen.factors[next] != g->one;
    }
    return frozen;
}

/* What A may keep of the steady part s of c. */
static double safe_part(const equations *eq, expression c, double s, bool is_on_derivatives) {
    const double sign = copysign(1, s),
                 enough = fabs(s) * (is_on_derivatives ? LEAST_SHARE_ON_DERIVATIVES : LEAST_SHARE),
                 least = least_value(eq, scale(eq->graph, sign, c), enough);
    return least < enough ? sign * least : s;
}

static bool is_only_on_derivatives(const equations *eq, const frozen_terms *all,
                                   expression factor) {
    for (const frozen_terms *f = all; f < all + eq->parts; f++)
        for (size_t i = 0; i < f->terms.count; i++)
            if (f->factors[i] == factor && f->terms.terms[i].symbol == eq->graph->one)
                return false;
    return true;
}

static expression steady_part(const equations *eq, expression factor) {
    return grade(eq->graph, factor, varying_in(eq)).given;
}

/* Returns whether it cut anything. */
static bool cut_factors(const equations *eq, const frozen_terms *all, size_t part, form *steady) {
    const frozen_terms *own = &all[part];
    bool has_cut = false;
    for (size_t i = 0; i < own->terms.count; i++) {
        expression factor = own->factors[i], s = steady_part(eq, factor);
        if (!is_constant(s) || s->value == 0 || !form_find(*steady, own->terms.terms[i]))
            continue;
        const double safe =
            safe_part(eq, factor, s->value, is_only_on_derivatives(eq, all, factor));
        *steady = form_add(eq->graph, *steady, safe - s->value, (form){&own->terms.terms[i], 1});
        has_cut = has_cut || safe != s->value;
    }
    return has_cut;
}

/* The same for what is written apart, as in -K u + K window u. */
static bool cut_sums(const equations *eq, const frozen_terms *own, form *steady) {
    graph *g = eq->graph;
    const form safe = form_add(g, NO_TERMS, 1, *steady);
    bool has_cut = false;
    for (term *t = safe.terms; t < safe.terms + safe.count; t++) {
        const double s = t->coefficient;
        expression c = constant(g, s);
        for (size_t i = 0; i < own->terms.count; i++) {
            const term *other = &own->terms.terms[i];
            if (other->atom == t->atom && have_same_operator(*other, *t) &&
                steady_part(eq, own->factors[i]) == g->zero)
                c = add(g, c, scale(g, other->coefficient, own->factors[i]));
        }
        t->coefficient = is_constant(c) ? s : safe_part(eq, c, s, t->symbol != g->one);
        has_cut = has_cut || t->coefficient != s;
    }
    *steady = form_add(g, NO_TERMS, 1, safe);
    return has_cut;
}

/* The two parts of a complex field count as one. */
static bool is_own_part(const equations *eq, size_t part, expression atom) {
    const field *f = field_of_part(eq, part);
    return (size_t)atom->index == part ||
           (f->kind == COMPLEX_FIELD && field_of_part(eq, (size_t)atom->index) == f);
}

static void find_coupled(const equations *eq, const form *steady, bool *is_coupled) {
    for (size_t part = 0; part < eq->parts; part++) {
        const form local = terms_within_entry(eq->graph, steady[part]);
        for (const term *t = local.terms; t < local.terms + local.count; t++)
            if (!is_own_part(eq, part, t->atom))
                is_coupled[part] = is_coupled[t->atom->index] = true;
    }
}

static form own_derivatives(const equations *eq, size_t part, form f) {
    form local = terms_within_entry(eq->graph, f);
    for (term *t = local.terms; t < local.terms + local.count; t++)
        t->coefficient *= is_own_part(eq, part, t->atom) && t->symbol != eq->graph->one;
    return form_add(eq->graph, NO_TERMS, 1, local);
}

static bool has_several_factors(const equations *eq, const frozen_terms *all,
                                const bool *is_coupled) {
    expression seen = NULL;
    for (size_t part = 0; part < eq->parts; part++) {
        for (size_t i = 0; is_coupled[part] && i < all[part].terms.count; i++) {
            if (seen && all[part].factors[i] != seen)
                return true;
            seen = all[part].factors[i];
        }
    }
    return false;
}

/* With one factor cut, a block is the true operator at one value of that factor. Cutting a sum, or
 * one of several factors, could leave it out of balance. Then the coupled parts keep only their own
 * derivatives. */
void keep_safe_terms(const equations *eq, const expression *slopes, form *steady) {
    /* With the coefficients frozen, they commute with the operators. */
    const form_finder freezer = form_finder_create(eq->graph, ON_TIME | ON_POSITION);
    frozen_terms frozen[MOST_PARTS];
    bool is_coupled[MOST_PARTS] = {false}, is_cut[MOST_PARTS], is_unbalanced = false;
    for (size_t part = 0; part < eq->parts; part++)
        frozen[part] = freeze(eq, &freezer, slopes[part]);
    for (size_t part = 0; part < eq->parts; part++)
        is_cut[part] = cut_factors(eq, frozen, part, &steady[part]);
    find_coupled(eq, steady, is_coupled);
    const bool has_several = has_several_factors(eq, frozen, is_coupled);
    for (size_t part = 0; part < eq->parts; part++) {
        const bool has_cut_sum =
            frozen[part].terms.count > 0 && cut_sums(eq, &frozen[part], &steady[part]);
        if (is_coupled[part] && (has_cut_sum || (is_cut[part] && has_several)))
            is_unbalanced = true;
    }
    for (size_t part = 0; is_unbalanced && part < eq->parts; part++)
        if (is_coupled[part])
            steady[part] = own_derivatives(eq, part, steady[part]);
}
