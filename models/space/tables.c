#include "models/space/tables.h"

#include "models/graph/sampler.h"

size_t tables_add(table_set *tables, expression function) {
    workspace *w = tables->graph->workspace;
    size_t i = 0;
    while (i < tables->count && tables->functions[i] != function)
        i++;
    if (i == tables->count)
        *APPEND(w, tables->functions, tables->count) = function;
    return i;
}

static size_t array_of(expression e) {
    if (is_wavenumber_component(e))
        return MODE_KX + (size_t)direction_of(e);
    return e->index == PLACE_K_SQUARED ? MODE_K_SQUARED : MODE_WEIGHT;
}

static double factor_of(expression e) {
    return e->index == PLACE_MULTIPLICITY ? 2 : 1;
}

static bool is_known(expression e) {
    return e->depends == ON_POSITION || e->depends == ON_WAVENUMBER;
}

static expression use_mode_arrays(graph *g, expression e, const void *context) {
    (void)context;
    return e->op == OP_PLACE ? scale(g, factor_of(e), stream(g, BASE_PLACES, array_of(e))) : NULL;
}

expression in_mode_arrays(graph *g, unsigned pass, expression e) {
    return rewrite_in(g, pass, e, use_mode_arrays, NULL);
}

typedef struct {
    table_set *tables;
    unsigned pass;
} hoisting;

/* On a large grid a table costs more than a few products, since it must come from memory. */
static expression hoist(graph *g, expression e, const void *context) {
    const hoisting *h = context;
    const bool is_small = h->tables->space->dimensions < 2;
    expression core = NULL;
    const double factor = peel(g, e, &core);
    if (is_small && fabs(factor) != 1 && core->op == OP_MULTIPLY &&
        is_known(core->a) != is_known(core->b)) {
        expression known = is_known(core->a) ? core->a : core->b,
                   table = hoist(g, scale(g, factor, known), context);
        return multiply(g, table,
                        tables_hoist(h->tables, h->pass, known == core->a ? core->b : core->a));
    }
    if (!is_known(e))
        return depends_only_on(e, ON_TIME) ? e : NULL;
    if (e->op == OP_PLACE && e->depends == ON_WAVENUMBER)
        return in_mode_arrays(g, h->pass, e);
    if (factor == -1 || (!is_small && (e->op == OP_ADD || e->op == OP_MULTIPLY)))
        return factor == -1 ? scale(g, -1, tables_hoist(h->tables, h->pass, core)) : NULL;
    return stream(g, BASE_TABLES, tables_add(h->tables, e));
}

expression tables_hoist(table_set *tables, unsigned pass, expression e) {
    return rewrite_in(tables->graph, pass, e, hoist, &(hoisting){tables, pass});
}

typedef struct {
    const mode_arrays *modes;
    size_t index;
} one_mode;

static double read_mode(expression e, const void *context) {
    const one_mode *at = context;
    return factor_of(e) * mode_array(at->modes, array_of(e))[at->index];
}

static _Noreturn void refuse_entry(const table_set *tables, expression culprit, size_t i) {
    workspace *w = tables->graph->workspace;
    const text_place at = culprit->at;
    if (culprit->op == OP_EXP || culprit->op == OP_COSH || culprit->op == OP_SINH)
        refuse_at(
            w, at,
            "%s overflows here, at the larger wavenumbers; write a ratio with exponentials that "
            "decay, as exp(a - b)*(1 + exp(-2*a))/(1 + exp(-2*b)) for cosh(a)/cosh(b)",
            operation_name(culprit->op));
    if (!is_box(tables->space))
        refuse_at(w, at, "this is not finite at n = %zu", i);
    const spectral_mode mode = spectral_mode_at(&tables->space->grid, i);
    refuse_at(w, at, "this is not finite at kx = %g, ky = %g, kz = %g; only k = 0 is left out",
              mode.k[0], mode.k[1], mode.k[2]);
}

void tables_fill_one(const table_set *tables, expression function, double *values) {
    const sampler s = sampler_create(tables->graph, function);
    const size_t count = space_entries(tables->space);
    for (size_t i = 0; i < count && function != tables->graph->zero; i++) {
        values[i] = tables->modes ? sample(&s, read_mode, &(one_mode){tables->modes, i})
                                  : sample(&s, space_leaf, &(space_entry){tables->space, i});
        if (!isfinite(values[i]))
            refuse_entry(tables, sampler_culprit(&s), i);
    }
}

double *tables_fill(const table_set *tables) {
    workspace *w = tables->graph->workspace;
    const size_t stride = expint_stride(space_entries(tables->space));
    double *all = workspace_keep_doubles(w, tables->count * stride);
    for (size_t i = 0; i < tables->count; i++)
        tables_fill_one(tables, tables->functions[i], all + i * stride);
    return all;
}
