#include "models/equations/space.h"

#include "models/equations/symbol_limits.h"
#include "models/graph/calculus.h"
#include "models/graph/forms.h"
#include "models/graph/sampler.h"

double space_leaf(expression e, const void *entry) {
    const space_entry *at = entry;
    if (e->op == OP_UNIFORM)
        return M_LN2;
    const double n = (double)at->index + e->shift;
    if (e->index == PLACE_SHELL || e->index == PLACE_SHELL_K)
        return e->index == PLACE_SHELL ? n : at->space->k0 * pow(at->space->ratio, n);
    const spectral_mode mode = spectral_mode_at(&at->space->grid, at->index);
    if (is_wavenumber_component(e))
        return mode.k[direction_of(e)];
    return e->index == PLACE_MULTIPLICITY ? mode.multiplicity : mode.k_squared;
}

/* Whether the two agree to rounding on every mode of every process. */
static bool agree(graph *g, model_space whole, expression left, expression right) {
    const sampler a = sampler_create(g, left), b = sampler_create(g, right);
    whole.grid.first = 0;
    for (size_t i = 0; i < spectral_all_modes(&whole.grid); i++) {
        const double value = sample(&a, space_leaf, &(space_entry){&whole, i});
        if (!(fabs(value - sample(&b, space_leaf, &(space_entry){&whole, i})) <=
              1e-14 * fabs(value)))
            return false;
    }
    return true;
}

/* A symbol that is steady is held against its mirror image on every mode. No samples can cover all
 * times, so the parity of any other must follow from that of its operands. */
static parity proven_parity(graph *g, const model_space *space, unsigned pass, expression s) {
    static const parity ALL[] = {[EVEN] = EVEN, [ODD] = ODD, [MIXED] = MIXED};
    const parity *known = s->parity == MIXED ? graph_recall(g, pass, s) : &s->parity;
    if (known)
        return *known;
    expression image = mirrored(g, s), negative = scale(g, -1, image);
    parity found = image == s ? EVEN : negative == s ? ODD : MIXED;
    if (found == MIXED && s->depends & ON_TIME)
        found = parity_of(s->op, proven_parity(g, space, pass, s->a),
                          proven_parity(g, space, pass, s->b ? s->b : s->a));
    else if (found == MIXED)
        found = agree(g, *space, s, image) ? EVEN : agree(g, *space, s, negative) ? ODD : MIXED;
    graph_remember(g, pass, s, &ALL[found]);
    return found;
}

/* (s(k) +- s(-k)) / 2; but s itself or 0, where that is the same. */
static expression part_of_parity(graph *g, const model_space *space, expression s, parity wanted) {
    const parity own = proven_parity(g, space, graph_new_pass(g), s);
    if (own != MIXED)
        return own == wanted ? s : g->zero;
    return scale(g, 0.5, add(g, s, scale(g, wanted == EVEN ? 1 : -1, mirrored(g, s))));
}

static expression drop_if_seen_to_vanish(graph *g, expression e, const void *space) {
    const bool is_in_doubt = e->op == OP_FILTER && e->a->op == OP_ADD && e->a->depends & ON_TIME;
    return is_in_doubt && agree(g, *(const model_space *)space, e->a->a, scale(g, -1, e->a->b))
               ? g->zero
               : NULL;
}

expression without_unproven_parts(graph *g, const model_space *space, expression e) {
    return rewrite(g, e, drop_if_seen_to_vanish, space);
}

/* Only an even symbol, or i times an odd one, keeps a real field real. */
static pair filter_parts(graph *g, expression even, expression odd, pair f) {
    expression re = add(g, filter(g, even, false, f.re), filter(g, odd, true, f.re));
    return (pair){re, add(g, filter(g, even, false, f.im), filter(g, odd, true, f.im))};
}

static double origin_at_start(expression e, const void *entry) {
    return e->op == OP_UNIFORM ? 0 : space_leaf(e, entry);
}

static bool is_finite_at_origin(graph *g, model_space whole, expression symbol) {
    const sampler s = sampler_create(g, symbol);
    whole.grid.first = 0;
    const space_entry origin = {&whole, 0};
    return isfinite(sample(&s, space_leaf, &origin)) &&
           isfinite(sample(&s, origin_at_start, &origin));
}

static expression off_origin(graph *g, expression symbol) {
    const double factor = peel(g, symbol, &symbol);
    return scale(g, factor, apply(g, OP_MASKED, symbol, at_place(g, PLACE_K_SQUARED)));
}

/* The steady parts of a symbol that varies in time become tables, which must be finite too. */
static expression mask_steady_pole(graph *g, expression e, const void *space) {
    if (e->depends & ON_TIME)
        return NULL;
    return is_finite_at_origin(g, *(const model_space *)space, e) ? e : off_origin(g, e);
}

static expression with_value_at_origin(graph *g, const model_space *space, expression symbol,
                                       expression value) {
    if (symbol->depends & ON_TIME)
        symbol = rewrite(g, symbol, mask_steady_pole, space);
    expression is_origin = apply(g, OP_EQUAL, at_place(g, PLACE_K_SQUARED), g->zero);
    return add(g, off_origin(g, symbol), multiply(g, value, is_origin));
}

/* At k = 0, it gets its limit, or else 0. */
static pair mend_origin(graph *g, const model_space *space, pair symbol) {
    workspace *w = g->workspace;
    pair limit = real_pair(g, g->zero);
    limit_kind kind = limit_at_origin(g, space->dimensions, symbol.re, &limit.re);
    if (kind == HAS_LIMIT)
        kind = limit_at_origin(g, space->dimensions, symbol.im, &limit.im);
    if (kind != HAS_LIMIT || !is_finite_at_origin(g, *space, limit.re) ||
        !is_finite_at_origin(g, *space, limit.im)) {
        limit = real_pair(g, g->zero);
        if (kind == LIMIT_IS_UNKNOWN)
            warn_at(w, w->at, "no limit of this symbol at k = 0 was found, so it is 0 there");
        else if (kind == HAS_LIMIT)
            warn_at(w, w->at,
                    "this symbol has no value at k = 0 and t = 0, so it is always 0 at k = 0");
        else
            note_at(w, w->at, "this symbol has no limit at k = 0, so it is 0 there");
    }
    expression re = with_value_at_origin(g, space, symbol.re, limit.re);
    return (pair){re, with_value_at_origin(g, space, symbol.im, limit.im)};
}

/* s = (even Re s + i odd Im s) + i (even Im s - i odd Re s), and both brackets keep a field real.
 */
pair space_filter(graph *g, const model_space *space, pair symbol, pair f) {
    if (!is_pointwise(g, symbol.re) || !is_pointwise(g, symbol.im))
        refuse_at(g->workspace, g->workspace->at,
                  "a symbol cannot hold a derivative or a mean; dx is i*kx there");
    if (!is_finite_at_origin(g, *space, symbol.re) || !is_finite_at_origin(g, *space, symbol.im))
        symbol = mend_origin(g, space, symbol);
    const pair plain = filter_parts(g, part_of_parity(g, space, symbol.re, EVEN),
                                    part_of_parity(g, space, symbol.im, ODD), f),
               turned = filter_parts(g, part_of_parity(g, space, symbol.im, EVEN),
                                     scale(g, -1, part_of_parity(g, space, symbol.re, ODD)), f);
    return pair_add(g, plain, 1, times_i(g, turned));
}

/* u + grad p, with p = div(u) / k^2. */
void project(graph *g, int dimensions, expression *entries) {
    expression divergence = g->zero;
    for (int d = 0; d < dimensions; d++)
        divergence = add(g, divergence, partial(g, d, entries[d] = kept(g, entries[d])));
    expression inverse = off_origin(g, divide(g, g->one, at_place(g, PLACE_K_SQUARED))),
               pressure = kept(g, filter(g, inverse, false, kept(g, divergence)));
    for (int d = 0; d < dimensions; d++)
        entries[d] = add(g, entries[d], partial(g, d, pressure));
}

static expression mean_of_term(graph *g, term t, expression mean_free) {
    if (t.is_odd || t.atom == mean_free || at_origin(g, t.symbol) == g->zero)
        return g->zero;
    return filter(g, apply(g, OP_EQUAL, at_place(g, PLACE_K_SQUARED), g->zero), false,
                  term_expression(g, t));
}

/* Terms under a derivative have no mean, and so cost nothing more. */
expression without_mean(graph *g, expression f, expression mean_free) {
    const form_finder finder = form_finder_create(g, ON_TIME);
    const form all = form_of(&finder, f);
    for (size_t i = 0; i < all.count; i++)
        f = subtract(g, f, mean_of_term(g, all.terms[i], mean_free));
    return f;
}
