#include "models/expressions/values.h"

static _Noreturn void refuse(const application *a, const char *cause) {
    refuse_at(a->graph->workspace, a->word->at, "%s", cause);
}

static bool is_zero(const graph *g, const value *v) {
    return !v->is_vector && v->entries[0].re == g->zero && v->entries[0].im == g->zero;
}

static value sum(const application *a, value left, double sign, value right) {
    graph *g = a->graph;
    if (is_zero(g, &right))
        return left;
    if (is_zero(g, &left))
        left = (value){{left.entries[0], left.entries[0], left.entries[0]}, right.is_vector, true};
    if (left.is_vector != right.is_vector)
        refuse(a,
               "a vector and a scalar cannot be added; write vector(...) or an entry such as u.x");
    for (int d = 0; d < entry_count(a->dimensions, &left); d++)
        left.entries[d] = pair_add(g, left.entries[d], sign, right.entries[d]);
    left.is_solenoidal = left.is_solenoidal && right.is_solenoidal;
    return left;
}

static value product(const application *a, value left, value right,
                     pair (*combine)(graph *, pair, pair)) {
    if (right.is_vector)
        refuse(a, combine == pair_divide ? "nothing can be divided by a vector"
                                         : "two vectors need dot(a, b) or cross(a, b)");
    const pair factor = right.entries[0];
    for (int d = 0; d < entry_count(a->dimensions, &left); d++)
        left.entries[d] = combine(a->graph, left.entries[d], factor);
    left.is_solenoidal = left.is_solenoidal && depends_only_on(factor.re, ON_TIME) &&
                         depends_only_on(factor.im, ON_TIME);
    return left;
}

static expression comparison(const application *a, pair left, pair right) {
    graph *g = a->graph;
    const char *sign = a->word->text;
    if (!is_real(g, left) || !is_real(g, right))
        refuse(a, "complex numbers cannot be compared; take abs, re or im");
    if (*sign == '=' || *sign == '!') {
        expression equal = apply(g, OP_EQUAL, left.re, right.re);
        return *sign == '=' ? equal : subtract(g, g->one, equal);
    }
    return apply(g, sign[1] == '=' ? OP_AT_MOST : OP_LESS, *sign == '<' ? left.re : right.re,
                 *sign == '<' ? right.re : left.re);
}

value apply_operator(const application *a) {
    graph *g = a->graph;
    const char sign = *a->word->text;
    const value left = a->count == 2 ? a->operands[0] : scalar_value(real_pair(g, g->zero)),
                right = a->operands[a->count - 1];
    if (sign == '+' || sign == '-')
        return sum(a, left, sign == '+' ? 1 : -1, right);
    if (sign == '/')
        return product(a, left, right, pair_divide);
    if (sign == '*')
        return right.is_vector ? product(a, right, left, pair_multiply)
                               : product(a, left, right, pair_multiply);
    if (left.is_vector || right.is_vector)
        refuse(a, "this needs scalars; abs2(u) is the square of a vector, and u.x an entry");
    if (sign == '^')
        return scalar_value(pair_power(g, left.entries[0], right.entries[0]));
    return scalar_value(real_pair(g, comparison(a, left.entries[0], right.entries[0])));
}
