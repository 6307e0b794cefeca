#include "models/graph/pairs.h"

#include <math.h>

pair pair_add(graph *g, pair a, double factor, pair b) {
    expression re = add(g, a.re, scale(g, factor, b.re));
    return (pair){re, add(g, a.im, scale(g, factor, b.im))};
}

pair pair_scale(graph *g, expression factor, pair z) {
    expression re = multiply(g, factor, z.re);
    return (pair){re, multiply(g, factor, z.im)};
}

pair pair_multiply(graph *g, pair a, pair b) {
    const pair first = pair_scale(g, a.re, b);
    return pair_add(g, first, 1, times_i(g, pair_scale(g, a.im, b)));
}

expression pair_inner(graph *g, pair a, pair b) {
    expression first = multiply(g, a.re, b.re);
    return add(g, first, multiply(g, a.im, b.im));
}

pair pair_divide(graph *g, pair a, pair b) {
    if (!is_real(g, b)) {
        a = pair_multiply(g, a, conjugate(g, b));
        b.re = pair_inner(g, b, b);
    }
    expression re = divide(g, a.re, b.re);
    return (pair){re, is_real(g, a) ? g->zero : divide(g, a.im, b.re)};
}

static expression of(graph *g, operation op, expression x) {
    return apply(g, op, x, NULL);
}

static pair from_polar(graph *g, expression modulus, expression angle) {
    expression cosine = of(g, OP_COS, angle);
    return pair_scale(g, modulus, (pair){cosine, of(g, OP_SIN, angle)});
}

static bool is_negative_number(const graph *g, pair z) {
    return is_real(g, z) && is_constant(z.re) && z.re->value < 0;
}

static pair whole_power(graph *g, pair z, unsigned exponent) {
    if (exponent < 2)
        return exponent == 0 ? real_pair(g, g->one) : z;
    const pair even = whole_power(g, pair_multiply(g, z, z), exponent / 2);
    return exponent % 2 ? pair_multiply(g, even, z) : even;
}

pair pair_power(graph *g, pair a, pair b) {
    const bool is_number = is_real(g, b) && is_constant(b.re),
               is_whole = is_number && b.re->value == floor(b.re->value);
    if (is_real(g, a) && is_real(g, b) && !(is_negative_number(g, a) && is_number && !is_whole))
        return real_pair(g, power(g, a.re, b.re));
    if (is_whole && fabs(b.re->value) <= HIGHEST_WHOLE_EXPONENT) {
        const pair product = whole_power(g, a, (unsigned)fabs(b.re->value));
        return b.re->value < 0 ? pair_divide(g, real_pair(g, g->one), product) : product;
    }
    if (!is_real(g, b))
        return pair_function(g, OP_EXP, pair_multiply(g, b, pair_function(g, OP_LOG, a)));
    expression modulus = power(g, pair_function(g, OP_ABS, a).re, b.re);
    return from_polar(g, modulus, multiply(g, b.re, apply(g, OP_ANGLE, a.im, a.re)));
}

/* first(x) cos y + i second(x) sin y, for z = x + i y */
static pair hyperbolic(graph *g, operation first, operation second, pair z) {
    const pair turn = from_polar(g, g->one, z.im);
    expression re = multiply(g, of(g, first, z.re), turn.re);
    return (pair){re, multiply(g, of(g, second, z.re), turn.im)};
}

pair pair_function(graph *g, operation op, pair z) {
    if (op == OP_SQRT && is_negative_number(g, z))
        return (pair){g->zero, constant(g, sqrt(-z.re->value))};
    if (is_real(g, z) && !(op == OP_LOG && is_negative_number(g, z)))
        return real_pair(g, of(g, op, z.re));
    switch (op) {
    case OP_SQRT:
        return pair_power(g, z, real_pair(g, constant(g, 0.5)));
    case OP_ABS:
        return real_pair(g, of(g, OP_SQRT, pair_inner(g, z, z)));
    case OP_EXP:
        return hyperbolic(g, OP_EXP, OP_EXP, z);
    case OP_LOG: {
        expression re = scale(g, 0.5, of(g, OP_LOG, pair_inner(g, z, z)));
        return (pair){re, apply(g, OP_ANGLE, z.im, z.re)};
    }
    case OP_SINH:
        return hyperbolic(g, OP_SINH, OP_COSH, z);
    case OP_COSH:
        return hyperbolic(g, OP_COSH, OP_SINH, z);
    case OP_TANH: {
        const pair above = pair_function(g, OP_SINH, z);
        return pair_divide(g, above, pair_function(g, OP_COSH, z));
    }
    case OP_COS:
        return pair_function(g, OP_COSH, times_i(g, z));
    default: { /* sin z = -i sinh(i z), and tan z = -i tanh(i z) */
        const pair w = pair_function(g, op == OP_SIN ? OP_SINH : OP_TANH, times_i(g, z));
        return (pair){w.im, scale(g, -1, w.re)};
    }
    }
}
