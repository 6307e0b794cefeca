#include "models/expressions/values.h"

#include "expint/base/text.h"

#include <math.h>
#include <string.h>

enum { HIGHEST_DERIVATIVE = 32 };

typedef struct {
    const char *name;
    value (*apply)(const application *a, int detail);
    int detail;
    unsigned least, most; /* arguments */
    int dimensions;       /* that it needs at least */
} function;

static _Noreturn void refuse(const application *a, const char *need) {
    refuse_at(a->graph->workspace, a->word->at, "%s %s", a->word->text, need);
}

static pair scalar_at(const application *a, size_t index) {
    if (a->operands[index].is_vector)
        refuse(a, "needs a scalar here, not a vector");
    return a->operands[index].entries[0];
}

static const pair *vector_at(const application *a, size_t index) {
    if (!a->operands[index].is_vector)
        refuse(a, "needs a vector here, not a scalar");
    return a->operands[index].entries;
}

static pair nothing(const graph *g) {
    return real_pair(g, g->zero);
}

static value elementary(const application *a, int op) {
    return scalar_value(pair_function(a->graph, (operation)op, scalar_at(a, 0)));
}

static value sech(const application *a, int op) {
    graph *g = a->graph;
    return scalar_value(pair_divide(g, real_pair(g, g->one), elementary(a, op).entries[0]));
}

static expression real_at(const application *a, size_t index) {
    if (!is_real(a->graph, scalar_at(a, index)))
        refuse(a, "needs a real argument");
    return scalar_at(a, index).re;
}

static value real_value(const graph *g, expression x) {
    return scalar_value(real_pair(g, x));
}

/* atan x = atan2(x, 1) */
static value arctangent(const application *a, int has_two) {
    graph *g = a->graph;
    expression rise = real_at(a, 0);
    return real_value(g, apply(g, OP_ANGLE, rise, has_two ? real_at(a, 1) : g->one));
}

/* asin x = atan2(x, y) and acos x = atan2(y, x), with y = sqrt((1 - x)(1 + x)) */
static value arcsine(const application *a, int is_cosine) {
    graph *g = a->graph;
    expression x = real_at(a, 0), above = add(g, g->one, x),
               y = apply(g, OP_SQRT, multiply(g, subtract(g, g->one, x), above), NULL);
    return real_value(g, is_cosine ? apply(g, OP_ANGLE, y, x) : apply(g, OP_ANGLE, x, y));
}

static value sign(const application *a, int unused) {
    (void)unused;
    graph *g = a->graph;
    expression x = real_at(a, 0), is_negative = apply(g, OP_LESS, x, g->zero);
    return real_value(g, subtract(g, apply(g, OP_LESS, g->zero, x), is_negative));
}

/* sign(x) |x|^(1/3) */
static value cube_root(const application *a, int unused) {
    graph *g = a->graph;
    expression x = real_at(a, 0);
    if (is_constant(x))
        return real_value(g, constant(g, cbrt(x->value)));
    expression third = constant(g, 1.0 / 3), size = power(g, apply(g, OP_ABS, x, NULL), third);
    return real_value(g, multiply(g, sign(a, unused).entries[0].re, size));
}

static value extremum(const application *a, int is_least) {
    graph *g = a->graph;
    expression x = real_at(a, 0), y = real_at(a, 1),
               takes_x = is_least ? apply(g, OP_LESS, x, y) : apply(g, OP_LESS, y, x),
               otherwise = apply(g, OP_MASKED, y, subtract(g, g->one, takes_x));
    return real_value(g, add(g, apply(g, OP_MASKED, x, takes_x), otherwise));
}

static value modulus(const application *a, int is_squared) {
    graph *g = a->graph;
    const value *v = a->operands;
    if (!v->is_vector && !is_squared)
        return elementary(a, OP_ABS);
    expression sum = g->zero;
    for (int d = 0; d < entry_count(a->dimensions, v); d++)
        sum = add(g, sum, pair_inner(g, v->entries[d], v->entries[d]));
    return real_value(g, is_squared ? sum : apply(g, OP_SQRT, sum, NULL));
}

enum { CONJUGATE, REAL_PART, IMAGINARY_PART, LAPLACIAN };

static value each_entry(const application *a, int which) {
    graph *g = a->graph;
    value v = a->operands[0];
    for (pair *z = v.entries; z < v.entries + entry_count(a->dimensions, &v); z++) {
        if (which == LAPLACIAN) {
            z->re = laplacian(g, z->re);
            z->im = laplacian(g, z->im);
        } else if (which == CONJUGATE) {
            *z = conjugate(g, *z);
        } else {
            *z = real_pair(g, which == REAL_PART ? z->re : z->im);
        }
    }
    return v;
}

static value mark_explicit(const application *a, int unused) {
    (void)unused;
    value v = a->operands[0];
    for (int d = 0; a->mark && d < entry_count(a->dimensions, &v); d++)
        v.entries[d] = pair_scale(a->graph, a->mark, v.entries[d]);
    return v;
}

static pair partial_of(graph *g, int direction, pair z) {
    z.re = partial(g, direction, z.re);
    z.im = partial(g, direction, z.im);
    return z;
}

static value derivative_in(const application *a, int direction) {
    graph *g = a->graph;
    const pair given = a->count == 2 ? scalar_at(a, 1) : real_pair(g, g->one);
    const double order = is_real(g, given) && is_constant(given.re) ? given.re->value : -1;
    if (order != floor(order) || order < 0 || order > HIGHEST_DERIVATIVE)
        refuse(a, "needs a whole order from 0 to 32; fourier(...) gives any other");
    value v = a->operands[0];
    for (int d = 0; d < entry_count(a->dimensions, &v); d++)
        for (int i = 0; i < (int)order; i++)
            v.entries[d] = partial_of(g, direction, v.entries[d]);
    return v;
}

static value fourier(const application *a, int is_mean) {
    graph *g = a->graph;
    if (!a->space)
        refuse(a, "acts on a field, so no default can depend on it");
    const pair symbol =
        is_mean ? real_pair(g, apply(g, OP_EQUAL, at_place(g, PLACE_K_SQUARED), g->zero))
                : scalar_at(a, 0);
    value v = a->operands[a->count - 1];
    for (int d = 0; d < entry_count(a->dimensions, &v); d++)
        v.entries[d] = a->filter(g, a->space, symbol, v.entries[d]);
    return v;
}

static value vector(const application *a, int unused) {
    (void)unused;
    if (a->count != (size_t)a->dimensions)
        refuse(a, "needs one entry for each dimension");
    value v = {.is_vector = true, .is_solenoidal = true};
    for (size_t d = 0; d < a->count; d++) {
        const pair z = v.entries[d] = scalar_at(a, d);
        v.is_solenoidal =
            v.is_solenoidal && depends_only_on(z.re, ON_TIME) && depends_only_on(z.im, ON_TIME);
    }
    return v;
}

static value gradient(const application *a, int unused) {
    (void)unused;
    value v = {.is_vector = true};
    for (int d = 0; d < a->dimensions; d++)
        v.entries[d] = partial_of(a->graph, d, scalar_at(a, 0));
    return v;
}

static value divergence(const application *a, int unused) {
    (void)unused;
    pair sum = nothing(a->graph);
    for (int d = 0; d < a->dimensions; d++)
        sum = pair_add(a->graph, sum, 1, partial_of(a->graph, d, vector_at(a, 0)[d]));
    return scalar_value(sum);
}

static pair inner_product(const application *a, const pair *left, const pair *right) {
    pair sum = nothing(a->graph);
    for (int d = 0; d < a->dimensions; d++)
        sum = pair_add(a->graph, sum, 1, pair_multiply(a->graph, left[d], right[d]));
    return sum;
}

static value dot(const application *a, int unused) {
    (void)unused;
    const pair *left = vector_at(a, 0);
    return scalar_value(inner_product(a, left, vector_at(a, 1)));
}

/* In a plane, a scalar stands for a vector along z. */
static value in_space(const application *a, size_t index) {
    const pair zero = nothing(a->graph), *given = a->operands[index].entries;
    if (a->dimensions == 3)
        return (value){{vector_at(a, index)[0], given[1], given[2]}, true, false};
    return a->operands[index].is_vector ? (value){{given[0], given[1], zero}, true, false}
                                        : (value){{zero, zero, given[0]}, true, false};
}

static value curl_of(const application *a, size_t index) {
    graph *g = a->graph;
    const value v = in_space(a, index);
    value result = {.is_vector = true, .is_solenoidal = true};
    for (int d = 0; d < 3; d++) {
        const int next = (d + 1) % 3, last = (d + 2) % 3, known = a->dimensions;
        const pair first = next < known ? partial_of(g, next, v.entries[last]) : nothing(g);
        result.entries[d] = pair_add(
            g, first, -1, last < known ? partial_of(g, last, v.entries[next]) : nothing(g));
    }
    return result;
}

static value curl(const application *a, int unused) {
    (void)unused;
    const value v = curl_of(a, 0);
    return a->dimensions == 2 && a->operands[0].is_vector ? scalar_value(v.entries[2]) : v;
}

static bool is_kept(const application *a, const value *v) {
    for (int d = 0; d < entry_count(a->dimensions, v); d++)
        if (!v->entries[d].re->is_kept || !v->entries[d].im->is_kept)
            return false;
    return true;
}

/* div(u f), which is (u . grad) f for a solenoidal u, and needs no derivatives on the grid. */
static pair flux_divergence(const application *a, const pair *u, pair f) {
    graph *g = a->graph;
    pair sum = nothing(g);
    for (int d = 0; d < a->dimensions; d++)
        sum = pair_add(g, sum, 1, partial_of(g, d, pair_multiply(g, u[d], f)));
    return sum;
}

static pair either(graph *g, pair on_grid, pair in_modes) {
    on_grid.re = apply(g, OP_EITHER, on_grid.re, in_modes.re);
    on_grid.im = apply(g, OP_EITHER, on_grid.im, in_modes.im);
    return on_grid;
}

static value advect(const application *a, int unused) {
    (void)unused;
    const pair *u = vector_at(a, 0);
    value f = a->operands[1];
    const bool has_flux = a->operands[0].is_solenoidal && is_kept(a, a->operands) && is_kept(a, &f);
    for (pair *z = f.entries; z < f.entries + entry_count(a->dimensions, &f); z++) {
        pair slopes[3];
        for (int d = 0; d < a->dimensions; d++)
            slopes[d] = partial_of(a->graph, d, *z);
        const pair along = inner_product(a, u, slopes);
        *z = has_flux ? either(a->graph, along, flux_divergence(a, u, *z)) : along;
    }
    f.is_solenoidal = false;
    return f;
}

static bool is_own_curl(const application *a, size_t field) {
    const value *u = &a->operands[field];
    return u->is_vector && u->is_solenoidal && is_kept(a, u) &&
           memcmp(curl_of(a, field).entries, in_space(a, 1 - field).entries, sizeof u->entries) ==
               0;
}

static value cross(const application *a, int unused) {
    (void)unused;
    graph *g = a->graph;
    if (!a->operands[0].is_vector)
        vector_at(a, 1);
    const value left = in_space(a, 0), right = in_space(a, 1);
    value v = {.is_vector = true};
    for (int d = 0; d < 3; d++) {
        const pair first = pair_multiply(g, left.entries[(d + 1) % 3], right.entries[(d + 2) % 3]);
        v.entries[d] = pair_add(
            g, first, -1, pair_multiply(g, left.entries[(d + 2) % 3], right.entries[(d + 1) % 3]));
    }
    if (a->dimensions == 2 && a->operands[0].is_vector && a->operands[1].is_vector)
        return scalar_value(v.entries[2]);
    /* u x curl u = grad(u . u / 2) - div(u u) */
    for (size_t field = 0; field < 2; field++) {
        const pair *u = a->operands[field].entries;
        for (int d = 0; d < a->dimensions && is_own_curl(a, field); d++) {
            const pair flux = pair_add(g, flux_divergence(a, u, u[d]), -0.5,
                                       partial_of(g, d, inner_product(a, u, u)));
            v.entries[d] =
                either(g, v.entries[d], pair_add(g, nothing(g), field == 0 ? -1 : 1, flux));
        }
    }
    return v;
}

static const function FUNCTIONS[] = {{"sqrt", elementary, OP_SQRT, 1, 1, 0},
                                     {"cbrt", cube_root, 0, 1, 1, 0},
                                     {"exp", elementary, OP_EXP, 1, 1, 0},
                                     {"log", elementary, OP_LOG, 1, 1, 0},
                                     {"sin", elementary, OP_SIN, 1, 1, 0},
                                     {"cos", elementary, OP_COS, 1, 1, 0},
                                     {"tan", elementary, OP_TAN, 1, 1, 0},
                                     {"sinh", elementary, OP_SINH, 1, 1, 0},
                                     {"cosh", elementary, OP_COSH, 1, 1, 0},
                                     {"tanh", elementary, OP_TANH, 1, 1, 0},
                                     {"sech", sech, OP_COSH, 1, 1, 0},
                                     {"atan", arctangent, false, 1, 1, 0},
                                     {"atan2", arctangent, true, 2, 2, 0},
                                     {"asin", arcsine, false, 1, 1, 0},
                                     {"acos", arcsine, true, 1, 1, 0},
                                     {"sign", sign, 0, 1, 1, 0},
                                     {"min", extremum, true, 2, 2, 0},
                                     {"max", extremum, false, 2, 2, 0},
                                     {"abs", modulus, false, 1, 1, 0},
                                     {"abs2", modulus, true, 1, 1, 0},
                                     {"conj", each_entry, CONJUGATE, 1, 1, 0},
                                     {"re", each_entry, REAL_PART, 1, 1, 0},
                                     {"im", each_entry, IMAGINARY_PART, 1, 1, 0},
                                     {"explicit", mark_explicit, 0, 1, 1, 0},
                                     {"lap", each_entry, LAPLACIAN, 1, 1, 1},
                                     {"dx", derivative_in, 0, 1, 2, 1},
                                     {"dy", derivative_in, 1, 1, 2, 2},
                                     {"dz", derivative_in, 2, 1, 2, 3},
                                     {"mean", fourier, true, 1, 1, 1},
                                     {"fourier", fourier, false, 2, 2, 1},
                                     {"vector", vector, 0, 0, 3, 1},
                                     {"grad", gradient, 0, 1, 1, 1},
                                     {"div", divergence, 0, 1, 1, 1},
                                     {"dot", dot, 0, 2, 2, 1},
                                     {"advect", advect, 0, 2, 2, 1},
                                     {"curl", curl, 0, 1, 1, 2},
                                     {"cross", cross, 0, 2, 2, 2}};

static const function *nearest(const char *name) {
    for (const function *f = FUNCTIONS; f < FUNCTIONS + XP_COUNT(FUNCTIONS); f++)
        if (strcmp(name, f->name) == 0)
            return f;
    const function *best = FUNCTIONS;
    for (const function *f = FUNCTIONS; f < FUNCTIONS + XP_COUNT(FUNCTIONS); f++)
        if (xp_text_distance(name, f->name) < xp_text_distance(name, best->name))
            best = f;
    return best;
}

const char *function_name(size_t index) {
    return index < XP_COUNT(FUNCTIONS) ? FUNCTIONS[index].name : NULL;
}

const char *nearest_function(const char *name) {
    return nearest(name)->name;
}

double complex constant_named(const char *name) {
    if (xp_text_equal(name, "pi"))
        return M_PI;
    return xp_text_equal(name, "i") || xp_text_equal(name, "j") ? I : 0;
}

value apply_function(const application *a) {
    workspace *w = a->graph->workspace;
    const char *name = a->word->text;
    const function *f = nearest(name);
    if (!xp_text_equal(name, f->name))
        refuse_at(w, a->word->at, "there is no function '%s'%s", name,
                  xp_text_hint(name, f->name).text);
    if (a->dimensions < f->dimensions)
        refuse_at(w, a->word->at, "%s needs space = periodic %d%s", name, f->dimensions,
                  f->dimensions < 3 ? " or more" : "");
    if (a->count < f->least || a->count > f->most)
        refuse_at(w, a->word->at, "%s takes %s%u argument%s, not %zu", name,
                  f->least < f->most ? "1 or " : "", f->most, f->most > 1 ? "s" : "", a->count);
    return f->apply(a, f->detail);
}
