#include "models/graph/ranges.h"

static range spanning(double a, double b) {
    return (range){fmin(a, b), fmax(a, b)};
}

static range hull(range a, range b) {
    return (range){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static bool holds(range a, double value) {
    return a.low <= value && value <= a.high;
}

/* An infinite bound is never reached, so 0 times it is 0. */
static double bound_product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static range product(range a, range b) {
    return hull(spanning(bound_product(a.low, b.low), bound_product(a.low, b.high)),
                spanning(bound_product(a.high, b.low), bound_product(a.high, b.high)));
}

static range modulus(range a) {
    const range ends = spanning(fabs(a.low), fabs(a.high));
    return (range){holds(a, 0) ? 0 : ends.low, ends.high};
}

static range reciprocal(range a) {
    if (a.low < 0 && a.high > 0)
        return ANY_VALUE;
    return (range){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}

static range rising(double (*function)(double), range a) {
    return (range){function(a.low), function(a.high)};
}

static range from_zero(range a) {
    return (range){fmax(0, a.low), fmax(0, a.high)};
}

/* Whether it holds phase + 2 pi m for a whole m. */
static bool holds_phase(range a, double phase) {
    return ceil((a.low - phase) / (2 * M_PI)) <= (a.high - phase) / (2 * M_PI);
}

static range wave(double (*function)(double), range a, double crest) {
    const range ends = spanning(function(a.low), function(a.high));
    return (range){holds_phase(a, crest + M_PI) ? -1 : ends.low,
                   holds_phase(a, crest) ? 1 : ends.high};
}

static range range_of_operation(expression e, range a, range b) {
    switch (e->op) {
    case OP_ADD:
        return (range){a.low + b.low, a.high + b.high};
    case OP_MULTIPLY:
        return e->a == e->b ? product(modulus(a), modulus(a)) : product(a, b);
    case OP_DIVIDE:
        return product(a, reciprocal(b));
    case OP_SQRT:
        return rising(sqrt, from_zero(a));
    case OP_ABS:
        return modulus(a);
    case OP_POWER:
        return a.low < 0 ? ANY_VALUE : rising(exp, product(b, rising(log, from_zero(a))));
    case OP_EXP:
        return rising(exp, a);
    case OP_LOG:
        return rising(log, from_zero(a));
    case OP_SIN:
        return wave(sin, a, M_PI / 2);
    case OP_COS:
        return wave(cos, a, 0);
    case OP_SINH:
        return rising(sinh, a);
    case OP_COSH:
        return rising(cosh, modulus(a));
    case OP_TANH:
        return rising(tanh, a);
    case OP_ANGLE:
        return (range){-M_PI, M_PI};
    case OP_LESS:
        return (range){a.high < b.low, a.low < b.high};
    case OP_AT_MOST:
        return (range){a.high <= b.low, a.low <= b.high};
    case OP_EQUAL:
        return (range){0, a.low <= b.high && b.low <= a.high};
    case OP_MASKED:
        return holds(b, 0) ? hull(a, (range){0, 0}) : a;
    default:
        return ANY_VALUE;
    }
}

range_finder range_finder_create(graph *g, expression e) {
    const sampler nodes = sampler_create(g, e);
    return (range_finder){nodes, SCRATCH(g->workspace, range, nodes.count)};
}

range_finder range_finder_keep(graph *g, expression e) {
    workspace *w = g->workspace;
    const sampler s = sampler_create(g, e);
    node *copies = KEPT(w, node, s.count);
    sampled_node *listed = KEPT(w, sampled_node, s.count);
    for (size_t i = 0; i < s.count; i++) {
        const sampled_node *n = &s.nodes[i];
        copies[i] = *n->e;
        copies[i].a = n->e->a ? &copies[n->a] : NULL;
        copies[i].b = n->e->b ? &copies[n->b] : NULL;
        listed[i] = (sampled_node){&copies[i], n->a, n->b};
    }
    return (range_finder){{listed, NULL, s.count}, KEPT(w, range, s.count)};
}

range range_of(const range_finder *finder, range_reader read, const void *context) {
    range *ranges = finder->ranges;
    for (size_t i = 0; i < finder->nodes.count; i++) {
        const sampled_node *n = &finder->nodes.nodes[i];
        if (n->e->a || n->e->b)
            ranges[i] = range_of_operation(n->e, ranges[n->a], ranges[n->b]);
        else
            ranges[i] = is_constant(n->e) ? (range){n->e->value, n->e->value} : read(n->e, context);
        if (!(ranges[i].low <= ranges[i].high))
            ranges[i] = ANY_VALUE;
    }
    return ranges[finder->nodes.count - 1];
}
