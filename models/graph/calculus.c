#include "models/graph/calculus.h"

typedef struct {
    unsigned pass;
    rewriter rate;
    const void *context;
} differentiation;

/* Of a function of one argument, by that argument. */
static expression slope_of(graph *g, expression e) {
    expression a = e->a;
    switch (e->op) {
    case OP_SQRT: /* |u| u has a derivative at 0, though |u| has none */
        return apply(g, OP_MASKED, divide(g, constant(g, 0.5), e), a);
    case OP_ABS:
        return subtract(g, apply(g, OP_LESS, g->zero, a), apply(g, OP_LESS, a, g->zero));
    case OP_EXP:
        return e;
    case OP_LOG:
        return divide(g, g->one, a);
    case OP_SIN:
        return apply(g, OP_COS, a, NULL);
    case OP_COS:
        return scale(g, -1, apply(g, OP_SIN, a, NULL));
    case OP_TAN:
        return add(g, g->one, multiply(g, e, e));
    case OP_SINH:
        return apply(g, OP_COSH, a, NULL);
    case OP_COSH:
        return apply(g, OP_SINH, a, NULL);
    default: /* tanh */
        return subtract(g, g->one, multiply(g, e, e));
    }
}

static expression chain_rule(graph *g, expression e, expression da, expression db) {
    expression a = e->a, b = e->b;
    switch (e->op) {
    case OP_ADD:
    case OP_KEPT:
    case OP_EITHER:
        return rebuild(g, e, da, db);
    case OP_MULTIPLY:
    case OP_FILTER:
        return add(g, rebuild(g, e, da, b), rebuild(g, e, a, db));
    case OP_DIVIDE:
        return divide(g, subtract(g, da, multiply(g, e, db)), b);
    case OP_POWER:
        return add(g, multiply(g, multiply(g, b, power(g, a, subtract(g, b, g->one))), da),
                   multiply(g, multiply(g, e, apply(g, OP_LOG, a, NULL)), db));
    case OP_ANGLE:
        return divide(g, subtract(g, multiply(g, b, da), multiply(g, a, db)),
                      add(g, multiply(g, a, a), multiply(g, b, b)));
    case OP_MASKED:
        return apply(g, OP_MASKED, da, b);
    default: /* comparisons and random numbers, which have two arguments, are taken as constant */
        return b ? g->zero : multiply(g, slope_of(g, e), da);
    }
}

static expression differentiate(graph *g, expression e, const void *context) {
    const differentiation *d = context;
    if (!e->a && !e->b)
        return d->rate(g, e, d->context);
    expression da = rewrite_in(g, d->pass, e->a, differentiate, d),
               db = rewrite_in(g, d->pass, e->b, differentiate, d);
    const bool is_steady = (!da || da == g->zero) && (!db || db == g->zero);
    return is_steady ? g->zero : chain_rule(g, e, da, db);
}

/* The rate of change of e, where `rate` gives that of each leaf. */
static expression derivative(graph *g, expression e, rewriter rate, const void *context) {
    const differentiation d = {graph_new_pass(g), rate, context};
    return rewrite_in(g, d.pass, e, differentiate, &d);
}

static expression rate_of_part(graph *g, expression e, const void *rates) {
    return e->op == OP_FIELD && e->base == OF_STATE
               ? shifted(g, ((const expression *)rates)[e->index], e->shift)
               : g->zero;
}

expression derivative_along(graph *g, expression e, const expression *rates) {
    return derivative(g, e, rate_of_part, rates);
}

static expression is_that_leaf(graph *g, expression e, const void *that) {
    return e == that ? g->one : g->zero;
}

expression derivative_by(graph *g, expression e, expression by_leaf) {
    return derivative(g, e, is_that_leaf, by_leaf);
}

static expression shift_leaf(graph *g, expression e, const void *shells) {
    if (depends_only_on(e, ON_TIME))
        return e;
    return e->a ? NULL : leaf(g, e->op, e->base, e->index, e->shift + *(const int *)shells);
}

expression shifted(graph *g, expression e, int shells) {
    return shells == 0 ? e : rewrite(g, e, shift_leaf, &shells);
}

static expression mirror_part(graph *g, expression e, const void *context) {
    (void)context;
    return e->parity == MIXED ? NULL : scale(g, e->parity == ODD ? -1 : 1, e);
}

expression mirrored(graph *g, expression symbol) {
    return rewrite(g, symbol, mirror_part, NULL);
}

static graded grade_in(graph *g, unsigned pass, expression e, unsigned varying);

/* (a0 + a1 + a2)(b0 + b1 + b2) = a0 b0 + (a0 b1 + a1 b0) + [(a1 + a2)(b1 + b2) + a0 b2 + a2 b0] */
static graded grade_product(graph *g, expression e, graded a, graded b) {
    expression a_varies = a.given == g->zero ? e->a : add(g, a.linear, a.rest),
               b_varies = b.given == g->zero ? e->b : add(g, b.linear, b.rest);
    graded parts = {multiply(g, a.given, b.given),
                    add(g, multiply(g, a.given, b.linear), multiply(g, a.linear, b.given)), e};
    if (parts.given != g->zero || parts.linear != g->zero)
        parts.rest = add(g, multiply(g, a_varies, b_varies),
                         add(g, multiply(g, a.given, b.rest), multiply(g, a.rest, b.given)));
    return parts;
}

static graded grade_operands(graph *g, unsigned pass, expression e, unsigned varying) {
    const graded b = grade_in(g, pass, e->b, varying);
    if (acts_on_modes(e))
        return (graded){rebuild(g, e, e->a, b.given), rebuild(g, e, e->a, b.linear),
                        rebuild(g, e, e->a, b.rest)};
    const graded a = grade_in(g, pass, e->a, varying);
    if (e->op == OP_MULTIPLY)
        return grade_product(g, e, a, b);
    if (e->op == OP_EITHER)
        return (graded){a.given, a.linear, rebuild(g, e, a.rest, b.rest)};
    return (graded){add(g, a.given, b.given), add(g, a.linear, b.linear), add(g, a.rest, b.rest)};
}

static graded grade_in(graph *g, unsigned pass, expression e, unsigned varying) {
    if (!(e->depends & (ON_FIELDS | varying)))
        return (graded){e, g->zero, g->zero};
    if (e->op == OP_FIELD)
        return (graded){g->zero, e, g->zero};
    if (e->op == OP_DIVIDE && !(e->b->depends & (ON_FIELDS | varying)))
        return grade_in(g, pass, multiply(g, e->a, divide(g, g->one, e->b)), varying);
    const bool distributes = e->op == OP_ADD || e->op == OP_MULTIPLY || e->op == OP_KEPT ||
                             e->op == OP_EITHER ||
                             (e->op == OP_FILTER && !(e->a->depends & varying));
    if (!distributes || !(e->powers & (GIVEN_TERMS | LINEAR_TERMS)))
        return (graded){g->zero, g->zero, e};
    const graded *known = graph_recall(g, pass, e);
    if (known)
        return *known;
    graded *parts = SCRATCH(g->workspace, graded, 1);
    *parts = grade_operands(g, pass, e, varying);
    graph_remember(g, pass, e, parts);
    return *parts;
}

graded grade(graph *g, expression e, unsigned varying) {
    return grade_in(g, graph_new_pass(g), e, varying);
}
