#include "tests/support/composer.h"

#include "models/expressions/values.h"

#include <stdio.h>
#include <string.h>

static const char *const PATTERNS[] = {"real a\ndt(a) = %s",
                                       "complex b\ndt(b) = %s",
                                       "solenoidal s\ndt(s) = %s",
                                       "zero_mean m\ndt(m) = %s",
                                       "real f\ndt(f) = fourier(%s, f)",
                                       "complex g\ndt(g) = fourier(%s, g)*c",
                                       "real h\ndt(h) = (%s)*h",
                                       "helper = %s",
                                       "parameter q = %s",
                                       "parameter initial.r = %s",
                                       "require %s",
                                       "default points = %s",
                                       "default length = %s",
                                       "default padding = %s",
                                       "default shells = %s",
                                       "default ratio = %s",
                                       "default cutoff = %s",
                                       "start u = %s",
                                       "start other: c = %s",
                                       "solution c = %s",
                                       "saturation u = %s",
                                       "quantity first = %s",
                                       "quantity energy = %s",
                                       "quantity second = u if %s",
                                       "conserved third = %s",
                                       "picture view = %s",
                                       "guide %s"};

static const char *const OPERANDS[] = {"2",  "u",      "c",        "k",   "t",    "x", "v",
                                       "kx", "p",      "0",        "i",   "n",    "y", "0.5",
                                       "Lx", "u[n+1]", "random()", "v.x", "1e300"};

const char *statement_pattern(size_t index) {
    return index < XP_COUNT(PATTERNS) ? PATTERNS[index] : NULL;
}

const char *operand_word(size_t index) {
    return index < XP_COUNT(OPERANDS) ? OPERANDS[index] : NULL;
}

static void append(char *model, const char *more) {
    strncat(model, more, COMPOSED_BYTES - 1 - strlen(model));
}

static void begin(char *model, size_t space) {
    snprintf(model, COMPOSED_BYTES, space == 0 ? "space = shells\n" : "space = periodic %zu\n",
             space);
    append(model, "real u\ncomplex c\nparameter p = 3\ndt(u) = -p*u\ndt(c) = i*c\n");
    append(model, space == 0 ? "" : "vector v\ndt(v) = -v\n");
}

static void add_statement(char *model, size_t pattern, const char *value) {
    const char *slot = strstr(PATTERNS[pattern], "%s");
    char line[COMPOSED_BYTES];
    snprintf(line, sizeof line, "%.*s%s%s\n", (int)(slot - PATTERNS[pattern]), PATTERNS[pattern],
             value, slot + 2);
    append(model, line);
}

void compose_statement(char *model, size_t space, size_t pattern, const char *value) {
    begin(model, space);
    add_statement(model, pattern, value);
}

typedef struct {
    const unsigned char *bytes;
    size_t left;
} choices;

static size_t choose(choices *from, size_t among) {
    if (from->left == 0 || among == 0)
        return 0;
    from->left--;
    return *from->bytes++ % among;
}

static void add_expression(char *value, choices *from, int depth) {
    static const char *const SIGNS[] = {" + ", " - ", "*", "/", "^", " < ", " == "};
    size_t functions = 0;
    while (function_name(functions))
        functions++;
    const size_t kind = depth > 0 ? choose(from, 6) : 0;
    if (kind < 2) {
        append(value, OPERANDS[choose(from, XP_COUNT(OPERANDS))]);
        return;
    }
    const bool is_call = kind > 3;
    append(value, is_call ? function_name(choose(from, functions)) : "");
    append(value, "(");
    add_expression(value, from, depth - 1);
    for (size_t more = kind == 4 ? 0 : is_call ? 1 + choose(from, 4) / 3 : 1; more > 0; more--) {
        append(value, is_call ? ", " : SIGNS[choose(from, XP_COUNT(SIGNS))]);
        add_expression(value, from, depth - 1);
    }
    append(value, ")");
}

void compose_model(char *model, const unsigned char *bytes, size_t count) {
    choices from = {bytes, count};
    begin(model, choose(&from, COMPOSED_SPACES));
    for (size_t statements = 1 + choose(&from, 3); statements > 0; statements--) {
        char value[COMPOSED_BYTES] = "";
        const size_t pattern = choose(&from, XP_COUNT(PATTERNS));
        add_expression(value, &from, 5);
        add_statement(model, pattern, value);
    }
}
