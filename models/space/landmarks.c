#include "models/space/landmarks.h"

#include "models/graph/ranges.h"

#include <float.h>
#include <string.h>

/* Intervals can stay undecided over a stretch where nothing switches. After so many of them, those
 * below this share of the run are judged by their ends. */
enum { MOST_LOOKS = 20000 };
static const double SHORT_SHARE = 0x1p-10;

typedef struct {
    range_finder comparison;
    bool is_smooth;
    double next, searched_until; /* its next switch, or infinite if there is none until then */
} landmark;

struct landmarks {
    double sides[3], k0, ratio;
    size_t shells;
    size_t count;
    landmark items[];
};

static bool is_steep_function(operation op) {
    return op == OP_EXP || op == OP_COSH || op == OP_TANH || op == OP_ANGLE || op == OP_POWER ||
           op == OP_ABS;
}

static bool is_given_in_time(expression e) {
    return e->depends & ON_TIME && !(e->depends & ON_FIELDS);
}

/* A pulse such as exp(-(t - 5)^2 / w) or sech(sin(t) / w) has its middle where something inside a
 * steep function, or inside a divisor, passes through zero. */
landmarks *landmarks_find(const equations *eq) {
    graph *g = eq->graph;
    workspace *w = g->workspace;
    expression all = g->zero, *found = NULL;
    for (size_t part = 0; part < eq->parts; part++)
        if (eq->slope[part]->depends & ON_TIME)
            all = apply(g, OP_SCRAMBLE, all, eq->slope[part]); /* nothing cancels in it */
    const sampler s = sampler_create(g, all);
    bool *is_inside = SCRATCH(w, bool, s.count), *is_smooth = SCRATCH(w, bool, s.count);
    size_t count = 0;
    for (size_t i = s.count; i-- > 0;) {
        const sampled_node *n = &s.nodes[i];
        const operation op = n->e->op;
        is_inside[n->a] |= n->e->a && (is_inside[i] || is_steep_function(op));
        is_inside[n->b] |= n->e->b && (is_inside[i] || op == OP_DIVIDE);
        const bool is_switch = op == OP_LESS || op == OP_AT_MOST,
                   has_zeros = op == OP_ADD || op == OP_SIN || op == OP_COS || op == OP_LOG ||
                               op == OP_UNIFORM;
        if (!is_given_in_time(n->e) || !(is_switch || (is_inside[i] && has_zeros)) ||
            !is_pointwise(g, n->e))
            continue;
        is_smooth[count] = !is_switch;
        *APPEND(w, found, count) = is_switch ? n->e : apply(g, OP_LESS, g->zero, n->e);
    }
    if (count == 0)
        return NULL;
    landmarks *l = workspace_keep(w, 1, sizeof *l + count * sizeof *l->items);
    memcpy(l->sides, eq->space.grid.length, sizeof l->sides);
    l->shells = is_box(&eq->space) ? 0 : eq->space.shells;
    l->k0 = eq->space.k0;
    l->ratio = eq->space.ratio;
    for (; l->count < count; l->count++)
        l->items[l->count] =
            (landmark){range_finder_keep(g, found[l->count]), is_smooth[l->count], NAN, NAN};
    return l;
}

typedef struct {
    const landmarks *all;
    const range_finder *comparison;
    double short_time;
    size_t shell;
    int looks;
    range times;
} search;

static range range_of_leaf(expression e, const void *context) {
    const search *s = context;
    if (e->op == OP_UNIFORM)
        return s->times;
    if (is_coordinate(e))
        return (range){0, s->all->sides[direction_of(e)]};
    if (e->depends == ON_POSITION) {
        const double n = (double)s->shell + e->shift,
                     value = is_place(e, PLACE_SHELL) ? n : s->all->k0 * pow(s->all->ratio, n);
        return (range){value, value};
    }
    return is_wavenumber_component(e) ? ANY_VALUE : NO_NEGATIVE_VALUE;
}

enum { FAILS, UNDECIDED, HOLDS };

/* At all places, and at all times from a to b. */
static int verdict(search *s, double a, double b) {
    s->times = (range){a, b};
    s->looks++;
    const range r = range_of(s->comparison, range_of_leaf, s);
    return r.low != r.high ? UNDECIDED : r.low == 0 ? FAILS : HOLDS;
}

/* The first double in (a, b] at which the verdict changes; infinite if there is none. */
static double first_switch(search *s, double a, double b) {
    const double middle = a + (b - a) / 2;
    const bool is_last = !(middle > a && middle < b);
    if (verdict(s, a, b) != UNDECIDED ||
        ((is_last || (s->looks > MOST_LOOKS && b - a < s->short_time)) &&
         verdict(s, a, a) == verdict(s, b, b)))
        return INFINITY;
    if (is_last)
        return b;
    const double earlier = first_switch(s, a, middle);
    return isfinite(earlier) ? earlier : first_switch(s, middle, b);
}

/* Each shell has switches of its own. In a box they begin with the first place, and end with the
 * last. */
static double next_switch(const landmarks *l, const range_finder *comparison, double start,
                          double now, double end) {
    const sampler *nodes = &comparison->nodes;
    const bool is_by_shell =
        l->shells > 0 && nodes->nodes[nodes->count - 1].e->depends & ON_POSITION;
    double next = INFINITY;
    for (size_t shell = 0; shell < (is_by_shell ? l->shells : 1); shell++) {
        search s = {l, comparison, SHORT_SHARE * (end - start), shell, 0, ANY_VALUE};
        next = fmin(next, first_switch(&s, now, fmin(next, end)));
    }
    return next;
}

double landmarks_next(const landmarks *l, double now, double end, bool with_smooth) {
    double next = INFINITY;
    for (const landmark *it = l->items; it < l->items + l->count; it++)
        if (with_smooth || !it->is_smooth)
            next = fmin(next, next_switch(l, &it->comparison, now, now, end));
    return next;
}

/* Beyond the rounding of the times of a step's stages. */
static double margin_at(double t, double start) {
    return 16 * DBL_EPSILON * fmax(fmax(fabs(t), fabs(start)), 1e-30);
}

double landmarks_limit(landmarks *l, double start, double now, double end) {
    double limit = end;
    for (landmark *it = l->items; it < l->items + l->count; it++) {
        if (it->searched_until != end || now >= it->next) {
            it->next = next_switch(l, &it->comparison, start, now, end);
            it->searched_until = end;
        }
        const double margin = margin_at(it->next, start);
        if (isfinite(it->next) && !(it->is_smooth && it->next - start <= margin))
            limit = fmin(limit, now < it->next - margin ? it->next - margin : it->next + margin);
    }
    return limit;
}
