#include "models/equations/symbol_limits.h"

#include "models/graph/calculus.h"
#include "models/graph/sampler.h"

#include <math.h>

enum { TERMS = 8 };

/* Of the terms of a sum. */
static const double ROUNDING = 1e-13;

/* log s grows more slowly than any power of 1 / s, so a very small one stands in for it. */
static const double ORDER_OF_LOG = -0x1p-10;

/* s^order (c_0 + c_1 s + ...) on a ray k = s d, of which `known` coefficients are known. The first
 * is not zero. With none, it is only known to be O(s^order). */
typedef struct {
    double order;
    int known;
    expression c[TERMS];
} series;

static const series UNKNOWN = {.order = -INFINITY}, EXACT_ZERO = {.order = INFINITY};

static series monomial(graph *g, expression c, double order) {
    series s = {order, TERMS, {c}};
    for (int j = 1; j < TERMS; j++)
        s.c[j] = g->zero;
    return c == g->zero ? EXACT_ZERO : s;
}

static expression add_to_rounding(graph *g, expression a, expression b) {
    expression left = NULL, right = NULL;
    const double first = peel(g, a, &left), second = peel(g, b, &right);
    return left == right && fabs(first + second) <= ROUNDING * fabs(first) ? g->zero : add(g, a, b);
}

static series sum(graph *g, series a, series b) {
    if (b.order < a.order)
        return sum(g, b, a);
    if (isinf(a.order) || isinf(b.order))
        return a;
    const double gap = b.order - a.order;
    const bool is_aligned = gap == floor(gap);
    a.known = (int)fmin(a.known, is_aligned ? gap + b.known : ceil(gap));
    for (int j = 0; is_aligned && j + gap < a.known; j++)
        a.c[j + (int)gap] = add_to_rounding(g, a.c[j + (int)gap], b.c[j]);
    for (; a.known > 0 && a.c[0] == g->zero; a.known--) {
        a.order++;
        for (int j = 1; j < a.known; j++)
            a.c[j - 1] = a.c[j];
    }
    return a;
}

static series product(graph *g, series a, series b) {
    series p = {a.order + b.order, a.known < b.known ? a.known : b.known, {NULL}};
    for (int j = 0; j < p.known; j++) {
        p.c[j] = g->zero;
        for (int i = 0; i <= j; i++)
            p.c[j] = add_to_rounding(g, p.c[j], multiply(g, a.c[i], b.c[j - i]));
    }
    return isnan(p.order) ? UNKNOWN : p;
}

/* Null if it has no finite value at s = 0, or none that is known. */
static expression value_at_zero(const graph *g, series a) {
    return a.order > 0 ? g->zero : a.order == 0 && a.known > 0 ? a.c[0] : NULL;
}

static expression put_for_x(graph *g, expression e, const void *value) {
    return e == at_place(g, PLACE_X) ? value : NULL;
}

/* f(a_0 + d) = sum_n f^(n)(a_0) d^n / n!, for an f of the variable x. */
static series compose(graph *g, expression f, series a) {
    expression start = value_at_zero(g, a);
    if (!start)
        return UNKNOWN;
    const series d = sum(g, a, monomial(g, scale(g, -1, start), 0));
    series total = EXACT_ZERO, d_to_n = monomial(g, g->one, 0);
    for (int n = 0; n < TERMS; n++) {
        expression c = rewrite(g, f, put_for_x, start), core = NULL;
        if (!isfinite(peel(g, c, &core)))
            return UNKNOWN;
        total = sum(g, total, product(g, monomial(g, c, 0), d_to_n));
        d_to_n = product(g, d_to_n, d);
        f = scale(g, 1.0 / (n + 1), derivative_by(g, f, at_place(g, PLACE_X)));
    }
    return sum(g, total, (series){.order = d_to_n.order});
}

/* (s^m a)^p = s^(m p) a^p */
static series raised(graph *g, series a, double exponent) {
    const double order = a.order * exponent;
    if (a.known == 0)
        return exponent > 0 ? (series){.order = order} : UNKNOWN;
    a.order = 0;
    expression f = apply(g, OP_POWER, at_place(g, PLACE_X), constant(g, exponent));
    return product(g, monomial(g, g->one, order), compose(g, f, a));
}

static series logarithm(graph *g, series a) {
    return a.order != 0 && a.known > 0
               ? (series){ORDER_OF_LOG, 1, {constant(g, -a.order)}}
               : compose(g, apply(g, OP_LOG, at_place(g, PLACE_X), NULL), a);
}

static series series_of_leaf(graph *g, expression e, const double ray[3]) {
    for (int d = 0; d < 3; d++)
        if (e == wavenumber_along(g, d))
            return monomial(g, constant(g, ray[d]), 1);
    return monomial(g, constant(g, ray[0] * ray[0] + ray[1] * ray[1] + ray[2] * ray[2]), 2);
}

static series series_of_comparison(graph *g, expression e, series a, series b) {
    expression left = value_at_zero(g, a), right = value_at_zero(g, b);
    return left && right ? monomial(g, apply(g, e->op, left, right), 0) : UNKNOWN;
}

static series series_of_operation(graph *g, expression e, series a, series b) {
    expression x = at_place(g, PLACE_X);
    if (operation_compares(e->op))
        return series_of_comparison(g, e, a, b);
    switch (e->op) {
    case OP_ADD:
        return sum(g, a, b);
    case OP_MULTIPLY:
        return product(g, a, b);
    case OP_DIVIDE:
        return product(g, a, raised(g, b, -1));
    case OP_SQRT:
        return raised(g, a, 0.5);
    case OP_ABS:
        return raised(g, product(g, a, a), 0.5);
    case OP_LOG:
        return logarithm(g, a);
    case OP_POWER:
        return is_constant(e->b)
                   ? raised(g, a, e->b->value)
                   : compose(g, apply(g, OP_EXP, x, NULL), product(g, b, logarithm(g, a)));
    case OP_MASKED:
        return b.order == INFINITY ? b : b.known > 0 && is_constant(b.c[0]) ? a : UNKNOWN;
    case OP_ANGLE:
        return e->b == g->one ? compose(g, apply(g, OP_ANGLE, x, g->one), a) : UNKNOWN;
    default:
        return compose(g, apply(g, e->op, x, NULL), a);
    }
}

static series series_on_ray(graph *g, const sampler *nodes, const double ray[3]) {
    series *all = SCRATCH(g->workspace, series, nodes->count);
    for (size_t i = 0; i < nodes->count; i++) {
        const sampled_node *n = &nodes->nodes[i];
        all[i] = !(n->e->depends & ON_WAVENUMBER) ? monomial(g, n->e, 0)
                 : n->e->a ? series_of_operation(g, n->e, all[n->a], all[n->b])
                           : series_of_leaf(g, n->e, ray);
    }
    return all[nodes->count - 1];
}

static double time_of(expression e, const void *time) {
    (void)e;
    return *(const double *)time;
}

/* Coefficients in t do not come in one form. Trying some times can only give a limit to a symbol
 * whose value at k = 0 is in doubt anyway. */
static bool seem_equal(graph *g, expression a, expression b) {
    static const double TIMES[] = {0.3, 1.7, 23.1, 4321.9};
    const sampler left = sampler_create(g, a), right = sampler_create(g, b);
    for (const double *t = TIMES; t < TIMES + XP_COUNT(TIMES); t++) {
        const double value = sample(&left, time_of, t);
        if (fabs(value - sample(&right, time_of, t)) > 10 * ROUNDING * fabs(value))
            return false;
    }
    return true;
}

/* Its first coefficient may be terms in t that cancel, though they are not written alike. */
static bool is_surely_a_pole(graph *g, series s) {
    expression core = NULL;
    if (s.known == 0)
        return false;
    peel(g, s.c[0], &core);
    return core->op != OP_ADD || !seem_equal(g, core->a, scale(g, -1, core->b));
}

limit_kind limit_at_origin(graph *g, int dimensions, expression symbol, expression *limit) {
    /* In general directions, with each sign of each component. */
    static const double RAYS[][3] = {
        {1, 0.375, 0.625}, {-1, -0.375, -0.625}, {0.25, -1, 0.875}, {-0.5, 0.75, 1}};
    const sampler nodes = sampler_create(g, symbol);
    for (size_t i = 0; i < XP_COUNT(RAYS); i++) {
        const double ray[] = {RAYS[i][0], RAYS[i][1] * (dimensions > 1),
                              RAYS[i][2] * (dimensions > 2)};
        const series s = series_on_ray(g, &nodes, ray);
        expression value = value_at_zero(g, s);
        if (!value)
            return is_surely_a_pole(g, s) ? HAS_NO_LIMIT : LIMIT_IS_UNKNOWN;
        if (i > 0 && !seem_equal(g, value, *limit))
            return HAS_NO_LIMIT;
        *limit = i == 0 ? value : *limit;
    }
    return HAS_LIMIT;
}
