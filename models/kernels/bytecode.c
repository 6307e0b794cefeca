/* Picks instructions. A value carries its sign along, so that a minus costs nothing. A sum is
 * flattened to sum_i c_i e_i, and formed as sum_s s (sum of +-e_i with |c_i| = s): one product for
 * each size of coefficient, and a fused one for each e_i that is itself a product. */
#include "models/kernels/bytecode.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int value;
    bool is_negated;
} signed_value;

typedef struct {
    graph *graph;
    bytecode bytecode;
    int *uses;             /* by node, like the next two */
    signed_value *emitted; /* the values count from 1 here, and 0 is none yet */
    size_t *in_pool;       /* 0 is none yet */
    unsigned numbers;      /* the pass that remembers the instructions of constants */
} builder;

typedef struct {
    double coefficient;
    expression e;
    bool is_exclusive, is_done; /* nothing else reads it; it has been added */
} summand;

typedef struct {
    summand *items;
    size_t count;
} summands;

int bytecode_append(workspace *w, bytecode *p, instruction next) {
    *APPEND(w, p->code, p->count) = next;
    return (int)p->count - 1;
}

static int put(builder *b, operation op, int first, int second, int third) {
    return bytecode_put(b->graph->workspace, &b->bytecode, op, first, second, third);
}

size_t bytecode_add_to_pool(workspace *w, bytecode *p, double value) {
    *APPEND(w, p->pool, p->pool_count) = value;
    return p->pool_count - 1;
}

static int append(builder *b, instruction next) {
    return bytecode_append(b->graph->workspace, &b->bytecode, next);
}

static int read_new_number(builder *b, double value) {
    const size_t entry = bytecode_add_to_pool(b->graph->workspace, &b->bytecode, value);
    return append(b, reading(OP_UNIFORM, BASE_POOL, entry, 0));
}

static int number(builder *b, double value) {
    expression e = constant(b->graph, value);
    const int *known = graph_recall(b->graph, b->numbers, e);
    if (known)
        return *known;
    int *made = SCRATCH(b->graph->workspace, int, 1);
    graph_remember(b->graph, b->numbers, e, made);
    return *made = read_new_number(b, value);
}

/* What depends on the uniforms alone is worked out in the pool, once for each call. */
static size_t pool_entry(builder *b, expression e) {
    b->bytecode.has_uniforms = true;
    if (e->op == OP_UNIFORM)
        return (size_t)e->index;
    if (b->in_pool[e->id] == 0) {
        const size_t first = e->a ? pool_entry(b, e->a) : 0,
                     second = e->b ? pool_entry(b, e->b) : 0;
        b->in_pool[e->id] = bytecode_add_to_pool(b->graph->workspace, &b->bytecode, e->value);
        if (e->a)
            *APPEND(b->graph->workspace, b->bytecode.steps, b->bytecode.step_count) =
                (pool_step){e->op, b->in_pool[e->id], first, second};
    }
    return b->in_pool[e->id];
}

static void count_uses(builder *b, expression e) {
    if (e && b->uses[e->id]++ == 0) {
        count_uses(b, e->a);
        count_uses(b, e->b);
    }
}

static signed_value emit(builder *b, expression e);

static int with_sign(builder *b, signed_value v) {
    return v.is_negated ? put(b, OP_MULTIPLY, v.value, number(b, -1), NO_VALUE) : v.value;
}

static bool varies(expression e) {
    return !depends_only_on(e, ON_TIME);
}

/* Flattens by c (f e) = (c f) e and +-(a + b) = +-a +- b. A node that is read elsewhere too stays
 * whole, but for its sign, or its work would be done twice. */
static void gather(builder *b, summand s, bool is_root, summands *list) {
    s.is_exclusive = is_root || (s.is_exclusive && b->uses[s.e->id] == 1);
    expression core = NULL;
    const double factor = peel(b->graph, s.e, &core);
    if (varies(s.e) && core != s.e && (s.is_exclusive || fabs(factor) == 1)) {
        gather(b, (summand){s.coefficient * factor, core, s.is_exclusive, false}, false, list);
    } else if (varies(s.e) && s.e->op == OP_ADD && s.is_exclusive && fabs(s.coefficient) == 1) {
        gather(b, (summand){s.coefficient, s.e->a, true, false}, false, list);
        gather(b, (summand){s.coefficient, s.e->b, true, false}, false, list);
    } else {
        *APPEND(b->graph->workspace, list->items, list->count) = s;
    }
}

/* total + left right, or total + left without a right. The total may be nothing yet. */
static signed_value accumulate(builder *b, signed_value total, signed_value left,
                               signed_value right) {
    const bool is_negated = left.is_negated != right.is_negated,
               adds = is_negated == total.is_negated, has_right = right.value != NO_VALUE;
    if (total.value == NO_VALUE && has_right)
        return (signed_value){put(b, OP_MULTIPLY, left.value, right.value, NO_VALUE), is_negated};
    if (total.value == NO_VALUE)
        return left;
    if (has_right)
        total.value =
            put(b, adds ? OP_ADD_PRODUCT : OP_SUB_PRODUCT, left.value, right.value, total.value);
    else if (!adds && total.is_negated)
        total = (signed_value){put(b, OP_SUBTRACT, left.value, total.value, NO_VALUE), false};
    else
        total.value = put(b, adds ? OP_ADD : OP_SUBTRACT, total.value, left.value, NO_VALUE);
    return total;
}

static const signed_value NOTHING = {NO_VALUE, false};

static bool is_product(const summand *s) {
    return s->is_exclusive && s->e->op == OP_MULTIPLY && varies(s->e);
}

/* Products come last, so that they fuse, and positive terms first, so that the sum needs no
 * negation. */
enum { TURNS = 4 };

static int turn_of(const summand *s) {
    return 2 * is_product(s) + (s->coefficient < 0);
}

/* x + A u and x - A u, with a table A, are two fused instructions, and three if they share A u. */
static bool is_worth_repeating(const builder *b, expression e) {
    return e->op == OP_MULTIPLY && b->emitted[e->id].value == 0 && e->a->op == OP_STREAM &&
           e->b->op == OP_STREAM && (e->a->base == BASE_TABLES || e->b->base == BASE_TABLES);
}

/* The sum of +-e_i over those with |c_i| = size. */
static signed_value add_group(builder *b, summands list, double size) {
    signed_value total = NOTHING;
    for (int turn = 0; turn < TURNS; turn++) {
        for (summand *s = list.items; s < list.items + list.count; s++) {
            if (s->is_done || fabs(s->coefficient) != size || turn_of(s) != turn)
                continue;
            s->is_done = true;
            const bool fuses =
                is_product(s) || (total.value != NO_VALUE && is_worth_repeating(b, s->e));
            signed_value left = emit(b, fuses ? s->e->a : s->e);
            left.is_negated = left.is_negated != (s->coefficient < 0);
            const signed_value right = fuses ? emit(b, s->e->b) : NOTHING;
            total = accumulate(b, total, left, right);
        }
    }
    return total;
}

static signed_value emit_sum(builder *b, expression e) {
    summands list = {NULL, 0};
    gather(b, (summand){1, e, true, false}, true, &list);
    signed_value total = add_group(b, list, 1);
    for (size_t i = 0; i < list.count; i++) {
        const double size = fabs(list.items[i].coefficient);
        if (list.items[i].is_done)
            continue;
        if (!isfinite(size))
            refuse_at(b->graph->workspace, b->graph->workspace->at, "a coefficient is not finite");
        const signed_value group = add_group(b, list, size);
        const int factor = number(b, group.is_negated ? -size : size);
        total =
            accumulate(b, total, (signed_value){group.value, false}, (signed_value){factor, false});
    }
    return total;
}

static signed_value emit_anew(builder *b, expression e) {
    if (is_constant(e))
        return (signed_value){number(b, e->value), false};
    if (!varies(e))
        return (signed_value){append(b, reading(OP_UNIFORM, BASE_POOL, pool_entry(b, e), 0)),
                              false};
    if (e->op == OP_STREAM) {
        b->bytecode.reach = abs(e->shift) > b->bytecode.reach ? abs(e->shift) : b->bytecode.reach;
        return (signed_value){append(b, reading(OP_STREAM, e->base, (size_t)e->index, e->shift)),
                              false};
    }
    if (e->op == OP_ADD || e->op == OP_MULTIPLY)
        return emit_sum(b, e);
    if (e->op == OP_ABS) { /* clears the sign bit */
        const int value = emit(b, e->a).value, mask = read_new_number(b, with_bits(INT64_MAX));
        return (signed_value){put(b, OP_AND, value, mask, NO_VALUE), false};
    }
    const int first = with_sign(b, emit(b, e->a)),
              second = e->b ? with_sign(b, emit(b, e->b)) : NO_VALUE;
    return (signed_value){put(b, e->op, first, second, NO_VALUE), false};
}

static signed_value emit(builder *b, expression e) {
    signed_value *known = &b->emitted[e->id];
    if (known->value == 0) {
        *known = emit_anew(b, e);
        known->value++;
    }
    return (signed_value){known->value - 1, known->is_negated};
}

bytecode bytecode_build(graph *g, const bytecode_output *outputs, size_t count, bool is_in_place) {
    workspace *w = g->workspace;
    builder b = {.graph = g,
                 .uses = SCRATCH(w, int, g->count),
                 .emitted = SCRATCH(w, signed_value, g->count),
                 .in_pool = SCRATCH(w, size_t, g->count),
                 .numbers = graph_new_pass(g)};
    int *values = SCRATCH(w, int, count);
    for (int i = 0; i < UNIFORMS; i++)
        bytecode_add_to_pool(w, &b.bytecode, 0);
    for (size_t i = 0; i < count; i++)
        count_uses(&b, outputs[i].value);
    for (size_t i = 0; i < count; i++) {
        values[i] = with_sign(&b, emit(&b, outputs[i].value));
        if (!is_in_place)
            append(&b, storing(values[i], outputs[i].base, outputs[i].plane, 0));
        else if (outputs[i].value->op == OP_STREAM) /* a copy, which no store overwrites */
            values[i] = put(&b, OP_MULTIPLY, values[i], number(&b, 1), NO_VALUE);
    }
    for (size_t i = 0; is_in_place && i < count; i++)
        append(&b, storing(values[i], outputs[i].base, outputs[i].plane, 0));
    return b.bytecode;
}

static void *keep_copy(workspace *w, const void *items, size_t count, size_t size) {
    return count > 0 ? memcpy(workspace_keep(w, count, size), items, count * size) : NULL;
}

const bytecode *bytecode_keep(workspace *w, const bytecode *p) {
    bytecode *copy = keep_copy(w, p, 1, sizeof *p);
    copy->code = keep_copy(w, p->code, p->count, sizeof *p->code);
    copy->pool = keep_copy(w, p->pool, p->pool_count, sizeof *p->pool);
    copy->steps = keep_copy(w, p->steps, p->step_count, sizeof *p->steps);
    return copy;
}
