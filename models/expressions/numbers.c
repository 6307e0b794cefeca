/* Sums, real factors and real powers are worked out here, since a graph has no -0, and a state that
 * is read must have the bits that were written. All else goes to the language's operators and
 * functions. */
#include "models/expressions/numbers.h"

#include "expint/base/expression.h"
#include "models/expressions/syntax.h"
#include "models/expressions/values.h"

#include <math.h>
#include <stdio.h>

enum { RE, IM, PARTS };

/* A part that was never written stays +0, as the real one of -2i does. */
typedef struct {
    double parts[PARTS];
    bool has[PARTS];
} number;

static number number_of(double re, double im) {
    return (number){{re, im}, {re != 0 || im == 0, im != 0}};
}

static number scaled(number z, double factor, double divisor) {
    for (int part = 0; part < PARTS; part++)
        z.parts[part] = z.has[part] ? z.parts[part] * factor / divisor : 0;
    return z;
}

/* Imaginary parts that cancel but for rounding leave a real number. */
static number sum(number z, number addend) {
    for (int part = 0; part < PARTS; part++) {
        if (addend.parts[part] == 0)
            continue;
        z.has[part] = part == RE || !xp_nearly_equal(z.parts[IM], -addend.parts[IM]);
        z.parts[part] = z.has[part] ? z.parts[part] + addend.parts[part] : 0;
    }
    return z;
}

static number by_graph(workspace *w, const syntax *e, const number *z) {
    graph *g = graph_create(w);
    value operands[MOST_OPERANDS];
    for (size_t i = 0; i < e->count; i++)
        operands[i] =
            scalar_value((pair){constant(g, z[i].parts[RE]), constant(g, z[i].parts[IM])});
    const application a = {.graph = g, .word = e->word, .operands = operands, .count = e->count};
    const pair result =
        (e->kind == SYNTAX_CALL ? apply_function(&a) : apply_operator(&a)).entries[0];
    return number_of(result.re->value, result.im->value);
}

static number combine(workspace *w, const syntax *e, const number *z) {
    const token *word = e->word;
    const double x = z[0].parts[RE], y = z[1].parts[RE];
    const bool is_x_real = !z[0].has[IM], is_y_real = !z[1].has[IM];
    if (is(word, "+") || is(word, "-")) {
        const number last = scaled(z[e->count - 1], is(word, "-") ? -1 : 1, 1);
        return e->count == 1 ? last : sum(z[0], last);
    }
    if (is(word, "*") && (is_x_real || is_y_real))
        return is_x_real ? scaled(z[1], x, 1) : scaled(z[0], y, 1);
    if (is(word, "/") && y == 0 && z[1].parts[IM] == 0)
        refuse_at(w, word->at, "it divides by zero");
    if (is(word, "/") && is_y_real)
        return scaled(z[0], 1, y);
    if (is(word, "^") && is_x_real && is_y_real && !isnan(pow(x, y)))
        return number_of(pow(x, y), 0);
    const number result = by_graph(w, e, z);
    return names_root(word) && is_x_real && x == 0 ? z[0] : result;
}

static number atom_value(workspace *w, const token *word) {
    if (word->is_imaginary)
        return (number){{0, word->number}, {false, true}};
    if (word->kind == TOKEN_NUMBER)
        return number_of(word->number, 0);
    const double complex known = constant_named(word->text);
    if (known != 0)
        return number_of(creal(known), cimag(known));
    if (xp_text_is_among(word->text, "nan inf infinity"))
        refuse_at(w, w->at, "it is not finite");
    refuse_at(w, word->at, "'%s' has no meaning here", word->text);
}

static number evaluate(workspace *w, const syntax *e, int depth) {
    const token *word = e->word;
    if (e->kind == SYNTAX_ATOM)
        return atom_value(w, word);
    if (e->kind != SYNTAX_CALL && e->kind != SYNTAX_OPERATOR)
        refuse_at(w, word->at, "a number has no index or entries");
    if (depth == DEEPEST_EVALUATION)
        refuse_at(w, word->at, "this has over %d operations in a row", DEEPEST_EVALUATION);
    number z[MOST_OPERANDS] = {0};
    for (size_t i = 0; i < e->count; i++)
        z[i] = evaluate(w, e->operands[i], depth + 1);
    return combine(w, e, z);
}

typedef struct {
    const char *text;
    number result;
} reading;

static void read_expression(workspace *w, void *context) {
    reading *r = context;
    const char *place = workspace_text(w, "%s: ", w->origin);
    r->result = evaluate(w, syntax_read_key(w, r->text, TEXT_OF_NUMBER, place), 0);
    if (!isfinite(r->result.parts[RE]) || !isfinite(r->result.parts[IM]))
        refuse_at(w, w->at, "it is not finite");
}

/* A plain decimal needs no tree. */
static bool is_plain(const char *text, double *decimal) {
    const bool is_negative = *text == '-';
    const size_t bytes = xp_read_decimal(text + is_negative, decimal);
    *decimal *= is_negative ? -1 : 1;
    return bytes > 0 && text[is_negative + bytes] == '\0' && isfinite(*decimal);
}

expint_status read_complex(const char *text, double complex *z, expint_error *error) {
    reading r = {.text = text};
    if (!is_plain(text, &r.result.parts[RE])) {
        char origin[128];
        snprintf(origin, sizeof origin, "'%.80s' is not a number", text);
        XP_TRY(
            workspace_run(origin, NULL, read_expression, &r, error ? error : &(expint_error){0}));
    }
    memcpy(z, r.result.parts, sizeof *z);
    return EXPINT_OK;
}

expint_status read_real(const char *text, double *x, expint_error *error) {
    double complex z = 0;
    XP_TRY(read_complex(text, &z, error));
    if (cimag(z) != 0)
        return XP_REFUSE(error, "'%.80s' must be real", text);
    *x = creal(z);
    return EXPINT_OK;
}
