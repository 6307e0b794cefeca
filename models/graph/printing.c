/* From an expression back to text. */
#include "models/graph/pairs.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 400, MOST_FACTORS = 64 };
enum { IN_SUM, IN_PRODUCT, IN_POWER };

typedef struct {
    const graph *graph;
    char text[LONGEST];
    size_t length;
} printer;

static bool is_full(const printer *p) {
    return p->length + 1 >= LONGEST;
}

XP_PRINTF(2, 3) static void put(printer *p, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(p->text + p->length, LONGEST - p->length, format, arguments);
    va_end(arguments);
    p->length += strlen(p->text + p->length);
}

static void print(printer *p, expression e, int setting);

static void list_factors(expression e, expression *factors, size_t *count) {
    if (e->op == OP_MULTIPLY && *count + (size_t)e->depth < MOST_FACTORS / 2) {
        list_factors(e->a, factors, count);
        list_factors(e->b, factors, count);
    } else {
        factors[(*count)++] = e;
    }
}

static void print_product(printer *p, expression e) {
    expression factors[MOST_FACTORS];
    size_t count = 0;
    list_factors(e, factors, &count);
    if (count == 1) {
        put(p, "...");
        return;
    }
    for (size_t i = 0; i < count; i++) {
        expression base = factors[i];
        int exponent = 0;
        for (size_t j = i; base && j < count; j++) {
            exponent += factors[j] == base;
            factors[j] = factors[j] == base ? NULL : factors[j];
        }
        if (!base)
            continue;
        put(p, "%s", i > 0 ? "*" : "");
        if (is_place(base, PLACE_K_SQUARED)) {
            put(p, "k^%d", 2 * exponent);
        } else {
            print(p, base, exponent > 1 ? IN_POWER : IN_PRODUCT);
            if (exponent > 1)
                put(p, "^%d", exponent);
        }
    }
}

static void print_sum(printer *p, double factor, expression e, bool is_first) {
    if (is_full(p))
        return;
    factor *= peel(p->graph, e, &e);
    if (e->op == OP_ADD) {
        print_sum(p, factor, e->a, is_first);
        print_sum(p, factor, e->b, false);
        return;
    }
    const double size = factor < 0 ? -factor : factor;
    if (factor < 0 || !is_first)
        put(p, is_first ? "%c" : " %c ", factor < 0 ? '-' : '+');
    if (size != 1 || e == p->graph->one)
        put(p, "%.10g%s", size, e == p->graph->one ? "" : "*");
    if (e != p->graph->one)
        print(p, e, IN_PRODUCT);
}

static void print_place(printer *p, expression e, int setting) {
    static const char *const NAMES[PLACES] = {
        [PLACE_X] = "x",           [PLACE_Y] = "y",          [PLACE_Z] = "z",   [PLACE_SHELL] = "n",
        [PLACE_SHELL_K] = "k",     [PLACE_KX] = "kx",        [PLACE_KY] = "ky", [PLACE_KZ] = "kz",
        [PLACE_K_SQUARED] = "k^2", [PLACE_MULTIPLICITY] = ""};
    if (e->shift != 0)
        put(p, e->index == PLACE_SHELL ? "(n%+d)" : "k[n%+d]", e->shift);
    else
        put(p, setting == IN_POWER && is_place(e, PLACE_K_SQUARED) ? "(%s)" : "%s",
            NAMES[e->index]);
}

static void print(printer *p, expression e, int setting) {
    if (is_full(p))
        return;
    const bool is_sum = e->op == OP_ADD || (is_constant(e) && e->value < 0) ||
                        (e->op == OP_MULTIPLY && is_constant(e->a)),
               is_infix = e->op == OP_DIVIDE || e->op == OP_POWER,
               is_bracketed = operation_compares(e->op) || (is_sum && setting != IN_SUM) ||
                              ((is_infix || e->op == OP_MULTIPLY) && setting == IN_POWER);
    put(p, "%s", is_bracketed ? "(" : "");
    if (is_sum || is_constant(e)) {
        print_sum(p, 1, e, true);
    } else if (e->op == OP_PLACE) {
        print_place(p, e, setting);
    } else if (e->op == OP_SQRT && is_place(e->a, PLACE_K_SQUARED)) {
        put(p, "k");
    } else if (e->op == OP_MULTIPLY) {
        print_product(p, e);
    } else if (e->op == OP_MASKED) {
        print(p, e->a, setting);
    } else if (is_infix || operation_compares(e->op)) {
        const bool is_over_k_squared = e->op == OP_DIVIDE && is_place(e->b, PLACE_K_SQUARED);
        print(p, e->a, is_infix ? IN_POWER : IN_SUM);
        put(p, "%s", operation_name(e->op));
        print(p, e->b, is_infix && !is_over_k_squared ? IN_POWER : IN_SUM);
    } else {
        put(p, "%s(", operation_name(e->op));
        print(p, e->a, IN_SUM);
        if (e->b) {
            put(p, ", ");
            print(p, e->b, IN_SUM);
        }
        put(p, ")");
    }
    put(p, "%s", is_bracketed ? ")" : "");
}

const char *print_symbol(graph *g, pair symbol) {
    printer p = {.graph = g};
    if (symbol.re != g->zero || symbol.im == g->zero)
        print(&p, symbol.re, IN_SUM);
    if (symbol.im != g->zero) {
        put(&p, "%si*", symbol.re != g->zero ? " + " : "");
        print(&p, symbol.im, IN_PRODUCT);
    }
    return workspace_text(g->workspace, "%s%s", p.text, is_full(&p) ? "..." : "");
}
