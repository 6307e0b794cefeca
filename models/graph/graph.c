#include "models/graph/graph.h"

#include "models/support/random.h"

#include <string.h>

enum { MOST_NODES = 200000, DEEPEST = 2000 };

struct memo_entry {
    uint64_t key;
    const void *result;
};

static size_t hash_of(const node *n) {
    uint64_t bits = 0;
    memcpy(&bits, &n->value, sizeof bits);
    const uint64_t operands = (uint64_t)(n->a ? n->a->id : 0) << 32 | (n->b ? n->b->id : 0),
                   label = (uint64_t)n->op << 56 ^ (uint64_t)n->base << 48 ^
                           (uint64_t)n->index << 16 ^ (uint16_t)n->shift;
    return (size_t)random_scramble(random_scramble(bits ^ operands) + label);
}

static expression *slot_of(const graph *g, const node *n) {
    for (size_t at = hash_of(n);; at++) {
        expression *slot = &g->nodes[at & (g->capacity - 1)], e = *slot;
        if (!e || (e->op == n->op && e->a == n->a && e->b == n->b && e->base == n->base &&
                   e->index == n->index && e->shift == n->shift &&
                   memcmp(&e->value, &n->value, sizeof n->value) == 0))
            return slot;
    }
}

static void enlarge(graph *g) {
    const graph old = *g;
    g->capacity = old.capacity > 0 ? 4 * old.capacity : 256;
    g->nodes = SCRATCH(g->workspace, expression, g->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.nodes[i])
            *slot_of(g, old.nodes[i]) = old.nodes[i];
}

static void describe_leaf(node *n) {
    const bool is_field = n->op == OP_FIELD || n->op == OP_STREAM,
               is_position =
                   is_coordinate(n) || is_place(n, PLACE_SHELL) || is_place(n, PLACE_SHELL_K);
    if (is_field)
        n->depends = ON_FIELDS;
    else if (n->op == OP_PLACE)
        n->depends = is_position ? ON_POSITION : ON_WAVENUMBER;
    else
        n->depends = n->op == OP_UNIFORM ? ON_TIME : 0;
    n->powers = is_field ? LINEAR_TERMS : GIVEN_TERMS;
    for (int d = 0; d < 3; d++)
        n->degree[d] = is_field || (is_coordinate(n) && direction_of(n) == d);
    n->parity = is_wavenumber_component(n) ? ODD : EVEN;
    n->is_kept = !is_position;
}

/* {i + j : i in a, j in b}, for sets of degrees as bits. */
static uint32_t powers_of_product(uint32_t a, uint32_t b) {
    uint64_t all = 0;
    for (int d = 0; d <= HIGHEST_POWER; d++)
        all |= a >> d & 1 ? (uint64_t)b << d : 0;
    return (uint32_t)all | (uint32_t)(all >> 32 != 0) << HIGHEST_POWER;
}

parity parity_of(operation op, parity a, parity b) {
    if (a == MIXED || b == MIXED)
        return MIXED;
    if (a == EVEN && b == EVEN)
        return EVEN;
    switch (op) {
    case OP_MULTIPLY:
    case OP_DIVIDE:
        return a == b ? EVEN : ODD;
    case OP_ABS:
    case OP_COS:
    case OP_COSH:
        return EVEN;
    case OP_ADD:
    case OP_SIN:
    case OP_TAN:
    case OP_SINH:
    case OP_TANH:
        return a == b ? ODD : MIXED;
    case OP_MASKED:
        return a;
    default:
        return MIXED;
    }
}

/* deg(a b) = deg a + deg b, and else the larger of the two. An operator on modes leaves only the
 * kept ones, of degree 1. A given function of position counts as one more field, whatever its
 * formula. */
static int degree_of(const node *n, int a, int b) {
    const bool is_given = !(n->depends & ON_FIELDS);
    if (acts_on_modes(n))
        return 1;
    const int most = is_given ? MOST_GIVEN_FACTORS : HIGHEST_DEGREE;
    if (n->op == OP_MULTIPLY)
        return a + b < most ? a + b : most;
    const int larger = a > b ? a : b;
    return is_given && n->op != OP_ADD ? larger > 0 : larger;
}

static void describe(node *n) {
    const node *a = n->a ? n->a : n->b, *b = n->b ? n->b : n->a;
    n->depends = a->depends | b->depends;
    n->depth = 1 + (a->depth > b->depth ? a->depth : b->depth);
    n->parity = parity_of(n->op, a->parity, b->parity);
    for (int d = 0; d < 3; d++)
        n->degree[d] = degree_of(n, a->degree[d], b->degree[d]);
    n->is_kept = depends_only_on(n, ON_TIME);
    n->powers = a->powers | b->powers;
    if (acts_on_modes(n)) {
        n->depends &= ~(unsigned)ON_WAVENUMBER;
        n->powers = b->powers;
        n->parity = EVEN;
        n->is_kept = true;
    } else if (n->op == OP_ADD) {
        n->is_kept = a->is_kept && b->is_kept;
    } else if (n->op == OP_MULTIPLY) {
        n->powers = powers_of_product(a->powers, b->powers);
        n->is_kept = a->is_kept && b->is_kept && (is_uniform_in_space(a) || is_uniform_in_space(b));
    } else if (n->op != OP_EITHER && n->depends & ON_FIELDS) {
        n->depends |= ON_FIELDS_BY_FUNCTION;
        n->powers = UINT32_C(1) << HIGHEST_POWER;
    }
}

static expression intern(graph *g, node n) {
    if (2 * g->count >= g->capacity)
        enlarge(g);
    expression *slot = slot_of(g, &n);
    if (*slot)
        return *slot;
    if (n.a || n.b)
        describe(&n);
    else
        describe_leaf(&n);
    if (g->count == MOST_NODES || n.depth > DEEPEST)
        refuse_at(g->workspace, g->workspace->at,
                  "the equations are too large: written out, they may have %d operations, and %d "
                  "in a row",
                  MOST_NODES, DEEPEST);
    n.id = (uint32_t)g->count++;
    n.at = g->workspace->at;
    node *made = SCRATCH(g->workspace, node, 1);
    *made = n;
    return *slot = made;
}

graph *graph_create(workspace *w) {
    graph *g = SCRATCH(w, graph, 1);
    g->workspace = w;
    g->zero = constant(g, 0);
    g->one = constant(g, 1);
    return g;
}

expression constant(graph *g, double value) {
    return intern(g, (node){.op = OP_CONSTANT, .value = value + 0.0});
}

expression leaf(graph *g, operation op, int base, int index, int shift) {
    return intern(g, (node){.op = op, .base = base, .index = index, .shift = shift});
}

double peel(const graph *g, expression e, expression *core) {
    const bool is_scaled = e->op == OP_MULTIPLY && is_constant(e->a);
    *core = is_constant(e) ? g->one : is_scaled ? e->b : e;
    return is_constant(e) ? e->value : is_scaled ? e->a->value : 1;
}

static expression in_order(graph *g, operation op, expression a, expression b) {
    return intern(g, (node){.op = op, .a = a->id < b->id ? a : b, .b = a->id < b->id ? b : a});
}

expression scale(graph *g, double factor, expression a) {
    if (factor == 0 || a == g->zero)
        return g->zero;
    factor *= peel(g, a, &a);
    if (a == g->one || factor == 0)
        return constant(g, factor);
    return factor == 1 ? a : intern(g, (node){.op = OP_MULTIPLY, .a = constant(g, factor), .b = a});
}

expression add(graph *g, expression a, expression b) {
    if (a == g->zero || b == g->zero)
        return a == g->zero ? b : a;
    expression left = NULL, right = NULL;
    const double first = peel(g, a, &left), second = peel(g, b, &right);
    if (left == right)
        return scale(g, first + second, left);
    /* The sign goes outside, so that a sum and its negative are known as such. */
    const double sign = (left->id < right->id ? first : second) < 0 ? -1 : 1;
    a = scale(g, sign, a);
    return scale(g, sign, in_order(g, OP_ADD, a, scale(g, sign, b)));
}

expression subtract(graph *g, expression a, expression b) {
    return add(g, a, scale(g, -1, b));
}

expression multiply(graph *g, expression a, expression b) {
    if (a == g->zero || b == g->zero)
        return g->zero;
    const double factor = peel(g, a, &a) * peel(g, b, &b);
    if (a == g->one || b == g->one)
        return scale(g, factor, a == g->one ? b : a);
    if (a == b && a->op == OP_SQRT)
        return scale(g, factor, a->a);
    if (a == b && a->op == OP_ABS)
        a = b = a->a;
    return scale(g, factor, in_order(g, OP_MULTIPLY, a, b));
}

static expression fold(graph *g, operation op, expression a, expression b) {
    if (is_constant(a) && (!b || is_constant(b)))
        return constant(g, operation_apply(op, a->value, b ? b->value : 0));
    return intern(g, (node){.op = op, .a = a, .b = b});
}

/* A field over a known function is a product, and so a polynomial. Elsewhere the quotient stays
 * exact, for comparisons. */
expression divide(graph *g, expression a, expression b) {
    if (b == g->one || (a == g->zero && b != g->zero))
        return a;
    if (a->depends & ON_FIELDS && !(b->depends & ON_FIELDS))
        return multiply(g, a, divide(g, g->one, b));
    return fold(g, OP_DIVIDE, a, b);
}

static expression whole_power(graph *g, expression a, unsigned exponent) {
    if (exponent < 2)
        return exponent == 0 ? g->one : a;
    expression even = whole_power(g, multiply(g, a, a), exponent / 2);
    return exponent % 2 ? multiply(g, even, a) : even;
}

expression power(graph *g, expression a, expression b) {
    if (is_constant(a) || !is_constant(b))
        return fold(g, OP_POWER, a, b);
    if (b->value == 0.5)
        return apply(g, OP_SQRT, a, NULL);
    if (b->value != floor(b->value) || fabs(b->value) > HIGHEST_WHOLE_EXPONENT)
        return fold(g, OP_POWER, a, b);
    expression product = whole_power(g, a, (unsigned)fabs(b->value));
    return b->value < 0 ? divide(g, g->one, product) : product;
}

expression apply(graph *g, operation op, expression a, expression b) {
    switch (op) {
    case OP_ADD:
        return add(g, a, b);
    case OP_MULTIPLY:
        return multiply(g, a, b);
    case OP_DIVIDE:
        return divide(g, a, b);
    case OP_POWER:
        return power(g, a, b);
    case OP_EITHER:
        return a == b || a->is_kept || g->is_literal ? a
                                                     : intern(g, (node){.op = op, .a = a, .b = b});
    case OP_MASKED:
        if (a == g->zero || is_constant(b))
            return b == g->zero ? b : a;
        return fold(g, op, a, b);
    default:
        return fold(g, op, a, b);
    }
}

static expression drop_wavenumber(graph *g, expression e, const void *context) {
    (void)context;
    if (!(e->depends & ON_WAVENUMBER))
        return e;
    return e->op == OP_PLACE ? g->zero : NULL;
}

expression at_origin(graph *g, expression symbol) {
    return rewrite(g, symbol, drop_wavenumber, NULL);
}

expression filter(graph *g, expression symbol, bool is_odd, expression b) {
    if (symbol == g->zero || depends_only_on(b, ON_TIME))
        return is_odd ? g->zero : multiply(g, at_origin(g, symbol), b);
    if (b->is_kept && !is_odd && depends_only_on(symbol, ON_TIME))
        return multiply(g, symbol, b);
    const double factor = peel(g, symbol, &symbol) * peel(g, b, &b);
    return scale(g, factor,
                 intern(g, (node){.op = OP_FILTER, .index = is_odd, .a = symbol, .b = b}));
}

expression kept(graph *g, expression b) {
    return depends_only_on(b, ON_TIME) || b->op == OP_KEPT || b->op == OP_FIELD
               ? b
               : intern(g, (node){.op = OP_KEPT, .b = b});
}

expression rebuild(graph *g, expression like, expression a, expression b) {
    if (a == like->a && b == like->b)
        return like;
    if (!a) /* no other operation lacks its first operand */
        return kept(g, b);
    return like->op == OP_FILTER ? filter(g, a, like->index != 0, b) : apply(g, like->op, a, b);
}

unsigned graph_new_pass(graph *g) {
    return ++g->passes;
}

static memo_entry *entry_of(const graph *g, uint64_t key) {
    for (size_t at = (size_t)random_scramble(key);; at++) {
        memo_entry *entry = &g->memo[at & (g->memo_capacity - 1)];
        if (entry->key == key || entry->key == 0)
            return entry;
    }
}

const void *graph_recall(const graph *g, unsigned pass, expression e) {
    return g->memo ? entry_of(g, (uint64_t)pass << 32 | e->id)->result : NULL;
}

const void *graph_remember(graph *g, unsigned pass, expression e, const void *result) {
    if (2 * g->memo_count >= g->memo_capacity) {
        const graph old = *g;
        g->memo_capacity = old.memo ? 4 * old.memo_capacity : 256;
        g->memo = SCRATCH(g->workspace, memo_entry, g->memo_capacity);
        for (size_t i = 0; old.memo && i < old.memo_capacity; i++)
            if (old.memo[i].key != 0)
                *entry_of(g, old.memo[i].key) = old.memo[i];
    }
    const uint64_t key = (uint64_t)pass << 32 | e->id;
    g->memo_count++;
    *entry_of(g, key) = (memo_entry){key, result};
    return result;
}

expression rewrite_in(graph *g, unsigned pass, expression e, rewriter rule, const void *context) {
    if (!e)
        return NULL;
    expression result = graph_recall(g, pass, e);
    if (result)
        return result;
    if (!(result = rule(g, e, context))) {
        expression a = rewrite_in(g, pass, e->a, rule, context);
        result = rebuild(g, e, a, rewrite_in(g, pass, e->b, rule, context));
    }
    return graph_remember(g, pass, e, result);
}

expression rewrite(graph *g, expression e, rewriter rule, const void *context) {
    return rewrite_in(g, graph_new_pass(g), e, rule, context);
}
