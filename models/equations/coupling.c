#include "models/equations/linear_terms.h"

form terms_within_entry(graph *g, form f) {
    form found = {SCRATCH(g->workspace, term, f.count), 0};
    for (const term *t = f.terms; t < f.terms + f.count; t++)
        if (t->atom->op == OP_FIELD && t->atom->shift == 0)
            found.terms[found.count++] = *t;
    return found;
}

static bool is_zero(const graph *g, pair z) {
    return z.re == g->zero && z.im == g->zero;
}

/* (a, b) becomes factor (a + i sign b, a - i sign b). */
static void combine(graph *g, double factor, double sign, pair *a, pair *b) {
    const pair first = pair_add(g, real_pair(g, g->zero), factor, *a), second = times_i(g, *b);
    *a = pair_add(g, first, factor * sign, second);
    *b = pair_add(g, first, -factor * sign, second);
}

/* For z = a + i b, the rows follow from z' = a' + i b', and the columns from a = (z + conj z) / 2
 * and b = -i (z - conj z) / 2. */
static void change_to_conjugates(const equations *eq, const field *f, pair *symbols) {
    const size_t n = eq->parts, a = f->first;
    for (size_t column = 0; column < n; column++)
        combine(eq->graph, 1, 1, &symbols[a * n + column], &symbols[(a + 1) * n + column]);
    for (size_t row = 0; row < n; row++)
        combine(eq->graph, 0.5, -1, &symbols[row * n + a], &symbols[row * n + a + 1]);
}

typedef enum { REAL_PART, COMPLEX_PART, CONJUGATE_PART } part_kind;

static part_kind kind_of_part(const equations *eq, size_t part) {
    const field *f = field_of_part(eq, part);
    if (f->kind != COMPLEX_FIELD)
        return REAL_PART;
    return part == f->first ? COMPLEX_PART : CONJUGATE_PART;
}

/* Whether the solenoidal fields f and g act on each other by s and -conj(s) times the identity, as
 * in an Alfven wave. That commutes with projection, and cannot make a divergence grow. */
static bool is_plain_wave(const equations *eq, const pair *symbols, const field *f,
                          const field *other) {
    graph *g = eq->graph;
    const size_t n = eq->parts;
    const pair s = symbols[f->first * n + other->first], zero = real_pair(g, g->zero);
    if (!is_zero(g, s) && (other == f || other->kind != SOLENOIDAL_FIELD))
        return false;
    if (!is_zero(g, s) &&
        !is_zero(g, pair_add(g, symbols[other->first * n + f->first], 1, conjugate(g, s))))
        return false;
    for (size_t i = 0; i < f->parts; i++) {
        for (size_t j = 0; j < other->parts; j++) {
            const pair found = symbols[(f->first + i) * n + other->first + j],
                       expected = i == j ? s : zero;
            if (found.re != expected.re || found.im != expected.im)
                return false;
        }
    }
    return true;
}

coupling_matrix find_coupling(const equations *eq, const form *terms) {
    graph *g = eq->graph;
    const size_t n = eq->parts;
    const field *end = eq->fields + eq->field_count;
    coupling_matrix matrix = {.symbols = NULL};
    size_t count = 0;
    for (size_t row = 0; row < n; row++)
        count += terms[row].count;
    if (count == 0)
        return matrix;
    pair *symbols = SCRATCH(g->workspace, pair, n * n);
    for (size_t at = 0; at < n * n; at++)
        symbols[at] = symbol_on(g, terms[at / n], at % n);
    for (const field *f = eq->fields; f < end; f++)
        if (f->kind == COMPLEX_FIELD)
            change_to_conjugates(eq, f, symbols);
    for (size_t at = 0; at < n * n; at++) {
        if (is_zero(g, symbols[at]))
            continue;
        matrix.is_coupled[at / n] = matrix.is_coupled[at % n] = true;
        matrix.conjugates |= kind_of_part(eq, at / n) != kind_of_part(eq, at % n);
    }
    for (const field *f = eq->fields; f < end; f++)
        for (const field *other = eq->fields; f->kind == SOLENOIDAL_FIELD && other < end; other++)
            matrix.is_projected[f - eq->fields] |= !is_plain_wave(eq, symbols, f, other);
    matrix.symbols = symbols;
    return matrix;
}
