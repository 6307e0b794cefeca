#include "models/space/hessians.h"

#include "models/graph/calculus.h"
#include "models/graph/sampler.h"

typedef struct {
    expression *items;
    size_t count;
} leaves;

static expression note_leaf(graph *g, expression e, const void *context) {
    leaves *const *list = context;
    if (e->op == OP_STREAM)
        *APPEND(g->workspace, (*list)->items, (*list)->count) = e;
    return NULL;
}

static leaves leaves_of(graph *g, expression e) {
    leaves list = {NULL, 0}, *pointer = &list;
    rewrite(g, e, note_leaf, &pointer);
    return list;
}

/* The second derivative of the density that holds the pushed double `shift` shells further on. */
typedef struct {
    size_t budget, plane;
    int shift;
    expression other;
    sampler coefficient;
} curvature;

static const curvature *list_curvatures(graph *g, const expression *densities, size_t budgets,
                                        pushed_doubles pushed, size_t *count) {
    curvature *list = NULL;
    for (size_t budget = 0; budget < budgets; budget++) {
        const leaves all = leaves_of(g, densities[budget]);
        for (size_t i = 0; i < all.count; i++) {
            const size_t plane = (size_t)all.items[i]->index;
            if (plane < pushed.first_plane || plane >= pushed.first_plane + pushed.planes)
                continue;
            expression slope = derivative_by(g, densities[budget], all.items[i]);
            const leaves others = leaves_of(g, slope);
            for (size_t j = 0; j < others.count; j++)
                *APPEND(g->workspace, list, *count) =
                    (curvature){budget, plane, all.items[i]->shift, others.items[j],
                                sampler_create(g, derivative_by(g, slope, others.items[j]))};
        }
    }
    return list;
}

const hessian_row *hessians_create(const table_set *tables, const expression *quantities,
                                   size_t count, pushed_doubles pushed) {
    workspace *w = tables->graph->workspace;
    const size_t size = space_entries(tables->space), values = pushed.count * pushed.planes;
    size_t listed = 0;
    const curvature *list = list_curvatures(tables->graph, quantities, count, pushed, &listed);
    hessian_row *rows = KEPT(w, hessian_row, values);
    hessian_entry *next = KEPT(w, hessian_entry, pushed.count * listed);
    for (size_t value = 0; value < values; value++) {
        const size_t plane = pushed.first_plane + value % pushed.planes,
                     entry = pushed.entries[value / pushed.planes];
        rows[value].others = next;
        for (const curvature *c = list; c && c < list + listed; c++) {
            const size_t at = entry - (size_t)c->shift, other = at + (size_t)c->other->shift;
            if (c->plane != plane || at >= size || other >= size)
                continue;
            const double coefficient =
                sample(&c->coefficient, space_leaf, &(space_entry){tables->space, at});
            if (c->budget == 0 && (size_t)c->other->index == plane && other == entry)
                rows[value].energy_diagonal += coefficient;
            else
                *next++ = (hessian_entry){(size_t)c->other->index * expint_stride(size) + other,
                                          c->budget, coefficient};
        }
        rows[value].end = next;
    }
    return rows;
}

expression weight_in(graph *g, expression density, size_t plane, expression fallback) {
    const leaves all = leaves_of(g, density);
    expression weight = g->zero;
    for (size_t i = 0; i < all.count; i++) {
        expression own = all.items[i];
        if ((size_t)own->index == plane)
            weight = add(g, weight,
                         scale(g, 0.5,
                               shifted(g, derivative_by(g, derivative_by(g, density, own), own),
                                       -own->shift)));
    }
    expression is_positive = apply(g, OP_LESS, g->zero, weight);
    return weight == fallback
               ? weight
               : add(g, apply(g, OP_MASKED, weight, is_positive),
                     apply(g, OP_MASKED, fallback, subtract(g, g->one, is_positive)));
}
