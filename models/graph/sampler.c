#include "models/graph/sampler.h"

#include <math.h>

static size_t list_node(graph *g, unsigned pass, sampler *s, expression e) {
    const size_t *known = e ? graph_recall(g, pass, e) : NULL;
    if (!e || known)
        return known ? *known : 0;
    const size_t a = list_node(g, pass, s, e->a), b = list_node(g, pass, s, e->b);
    size_t *index = SCRATCH(g->workspace, size_t, 1);
    graph_remember(g, pass, e, index);
    *index = s->count;
    *APPEND(g->workspace, s->nodes, s->count) = (sampled_node){e, a, b};
    return *index;
}

sampler sampler_create(graph *g, expression e) {
    sampler s = {NULL, NULL, 0};
    list_node(g, graph_new_pass(g), &s, e);
    s.values = SCRATCH(g->workspace, double, s.count);
    return s;
}

double sample(const sampler *s, leaf_reader read, const void *context) {
    for (size_t i = 0; i < s->count; i++) {
        const sampled_node *n = &s->nodes[i];
        if (n->e->a)
            s->values[i] = operation_apply(n->e->op, s->values[n->a], s->values[n->b]);
        else
            s->values[i] = is_constant(n->e) ? n->e->value : read(n->e, context);
    }
    return s->values[s->count - 1];
}

bool is_pointwise(graph *g, expression e) {
    const sampler s = sampler_create(g, e);
    for (size_t i = 0; i < s.count; i++)
        if (acts_on_modes(s.nodes[i].e))
            return false;
    return true;
}

expression sampler_culprit(const sampler *s) {
    for (const sampled_node *n = &s->nodes[s->count - 1];;) {
        const bool is_first = n->e->a && !isfinite(s->values[n->a]);
        if (!is_first && !(n->e->b && !isfinite(s->values[n->b])))
            return n->e;
        n = &s->nodes[is_first ? n->a : n->b];
    }
}
