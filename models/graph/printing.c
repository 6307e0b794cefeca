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

static bool is_reciprocal(const printer *p, expression e) {
    return e->op == OP_DIVIDE && e->a == p->graph->one;
}

static void print_power(printer *p, expression base, int exponent, int setting) {
    if (is_place(base, PLACE_K_SQUARED)) {
        put(p, "k^%d", 2 * exponent);
        return;
    }
    print(p, base, exponent > 1 ? IN_POWER : setting);
    if (exponent > 1)
        put(p, "^%d", exponent);
}

/* The factors above the line, or else those below it. Returns whether anything stands by now. */
static bool print_factors(printer *p, expression *factors, size_t count, bool divides,
                          bool follows) {
    for (size_t i = 0; i < count; i++) {
        expression base = factors[i];
        if (!base || is_reciprocal(p, base) != divides)
            continue;
        int exponent = 0;
        for (size_t j = i; j < count; j++) {
            exponent += factors[j] == base;
            factors[j] = factors[j] == base ? NULL : factors[j];
        }
        put(p, "%s", divides ? (follows ? "/" : "1/") : follows ? "*" : "");
        print_power(p, divides ? base->b : base, exponent, divides ? IN_POWER : IN_PRODUCT);
        follows = true;
    }
    return follows;
}

/* `follows`: a factor stands before it. */
static void print_product(printer *p, expression e, bool follows) {
    expression factors[MOST_FACTORS];
    size_t count = 0;
    list_factors(e, factors, &count);
    if (count == 1 && e->op == OP_MULTIPLY)
        put(p, "...");
    else
        print_factors(p, factors, count, true, print_factors(p, factors, count, false, follows));
}

/* factor e, or i times that. */
static void print_sum(printer *p, double factor, expression e, bool is_first, bool is_imaginary) {
    if (is_full(p))
        return;
    factor *= peel(p->graph, e, &e);
    if (e->op == OP_ADD) {
        print_sum(p, factor, e->a, is_first, is_imaginary);
        print_sum(p, factor, e->b, false, is_imaginary);
        return;
    }
    const double size = factor < 0 ? -factor : factor;
    const bool has_number = size != 1 || (e == p->graph->one && !is_imaginary);
    if (factor < 0 || !is_first)
        put(p, is_first ? "%c" : " %c ", factor < 0 ? '-' : '+');
    if (has_number)
        put(p, "%.10g", size);
    if (is_imaginary)
        put(p, "%si", has_number ? "*" : "");
    if (e != p->graph->one)
        print_product(p, e, has_number || is_imaginary);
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
        print_sum(p, 1, e, true, false);
    } else if (e->op == OP_PLACE) {
        print_place(p, e, setting);
    } else if (e->op == OP_SQRT && is_place(e->a, PLACE_K_SQUARED)) {
        put(p, "k");
    } else if (e->op == OP_MULTIPLY) {
        print_product(p, e, false);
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

/* Without masks, and with each quotient as a product, so that constants come to the front. */
static expression tidy(graph *g, expression e, const void *pass) {
    if (e->op != OP_MASKED && e->op != OP_DIVIDE)
        return NULL;
    expression a = rewrite_in(g, *(const unsigned *)pass, e->a, tidy, pass);
    if (e->op == OP_MASKED)
        return a;
    return multiply(g, a,
                    divide(g, g->one, rewrite_in(g, *(const unsigned *)pass, e->b, tidy, pass)));
}

const char *print_symbol(graph *g, pair symbol) {
    printer p = {.graph = g};
    const unsigned pass = graph_new_pass(g);
    if (symbol.re != g->zero || symbol.im == g->zero)
        print_sum(&p, 1, rewrite_in(g, pass, symbol.re, tidy, &pass), true, false);
    if (symbol.im != g->zero)
        print_sum(&p, 1, rewrite_in(g, pass, symbol.im, tidy, &pass), symbol.re == g->zero, true);
    return workspace_text(g->workspace, "%s%s", p.text, is_full(&p) ? "..." : "");
}
