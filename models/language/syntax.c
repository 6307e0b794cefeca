#include "models/language/syntax.h"

#include "expint/base/text.h"

#include <string.h>

enum { FORMAT_VERSION = 1, DEEPEST_NESTING = 100, MOST_STATEMENTS = 2000 };

static const char *const KEYWORDS[] = {"real",      "complex",   "vector", "solenoidal",
                                       "parameter", "default",   "start",  "exact",
                                       "quantity",  "conserved", "picture"};

typedef struct {
    workspace *workspace;
    const token *next;
    int nesting;
    model_syntax file;
    const token *space;
} parser;

static bool is(const token *t, const char *text) {
    return t->kind != TOKEN_NUMBER && strcmp(t->text, text) == 0;
}

static const token *take(parser *p, const char *text) {
    return is(p->next, text) ? p->next++ : NULL;
}

static _Noreturn void refuse_next(parser *p, const char *wanted) {
    const token *t = p->next;
    const char *quote = t->kind < TOKEN_END_OF_LINE ? "'" : "";
    refuse_at(p->workspace, t->at, "expected %s, not %s%.40s%s", wanted, quote, t->text, quote);
}

static const token *take_name(parser *p, const char *wanted) {
    if (p->next->kind != TOKEN_NAME)
        refuse_next(p, wanted);
    return p->next++;
}

static const syntax *make(parser *p, syntax_kind kind, const token *word, const syntax *first,
                          const syntax *second) {
    syntax *made = SCRATCH(p->workspace, syntax, 1);
    *made = (syntax){kind, word, {first, second}, (size_t)(first != NULL) + (second != NULL)};
    return made;
}

static bool lacks_a_star(const parser *p) {
    return (p->next->kind <= TOKEN_NUMBER || is(p->next, "(")) &&
           p->next->at.line == p->next[-1].at.line;
}

static void close_bracket(parser *p, const token *opening) {
    if (take(p, is(opening, "(") ? ")" : "]"))
        return;
    if (lacks_a_star(p))
        refuse_next(p, "an operator such as *");
    if (is(p->next, "=") && p->next->at.line == opening->at.line)
        refuse_next(p, "== for a comparison");
    refuse_at(p->workspace, opening->at, "this '%s' is not closed", opening->text);
}

static const syntax *read_comparison(parser *p);

static const syntax *read_call(parser *p, const token *name, const token *opening) {
    syntax *call = SCRATCH(p->workspace, syntax, 1);
    *call = (syntax){.kind = SYNTAX_CALL, .word = name};
    while (call->count == 0 ? !is(p->next, ")") : take(p, ",") != NULL) {
        if (call->count == MOST_OPERANDS)
            refuse_at(p->workspace, name->at, "no function takes over %d arguments", MOST_OPERANDS);
        call->operands[call->count++] = read_comparison(p);
    }
    close_bracket(p, opening);
    return call;
}

static const syntax *read_primary(parser *p) {
    const token *opening = take(p, "(");
    if (opening) {
        const syntax *inside = read_comparison(p);
        close_bracket(p, opening);
        return inside;
    }
    if (p->next->kind > TOKEN_NUMBER)
        refuse_next(p, "a number, a name or a bracket");
    const token *word = p->next++;
    if (word->kind == TOKEN_NAME && (opening = take(p, "(")))
        return read_call(p, word, opening);
    return make(p, SYNTAX_ATOM, word, NULL, NULL);
}

static const syntax *read_postfix(parser *p) {
    for (const syntax *e = read_primary(p);;) {
        const token *opening = take(p, "[");
        if (opening) {
            e = make(p, SYNTAX_SHIFT, opening, e, read_comparison(p));
            close_bracket(p, opening);
        } else if (take(p, ".")) {
            e = make(p, SYNTAX_ENTRY, take_name(p, "x, y or z after the dot"), e, NULL);
        } else {
            return e;
        }
    }
}

/* -a^b is -(a^b), and a^b^c is a^(b^c). */
static const syntax *read_factor(parser *p) {
    if (++p->nesting > DEEPEST_NESTING)
        refuse_at(p->workspace, p->next->at, "this is nested over %d deep", DEEPEST_NESTING);
    const token *sign = is(p->next, "+") || is(p->next, "-") ? p->next++ : NULL;
    const syntax *e = sign ? make(p, SYNTAX_OPERATOR, sign, read_factor(p), NULL) : read_postfix(p);
    if (!sign && (sign = take(p, "^")))
        e = make(p, SYNTAX_OPERATOR, sign, e, read_factor(p));
    p->nesting--;
    return e;
}

static const syntax *read_chain(parser *p, const char *one, const char *other,
                                const syntax *(*read_link)(parser *)) {
    const syntax *e = read_link(p);
    while (is(p->next, one) || is(p->next, other)) {
        const token *sign = p->next++;
        e = make(p, SYNTAX_OPERATOR, sign, e, read_link(p));
    }
    return e;
}

static const syntax *read_product(parser *p) {
    return read_chain(p, "*", "/", read_factor);
}

static const syntax *read_sum(parser *p) {
    return read_chain(p, "+", "-", read_product);
}

static bool is_comparison(const token *t) {
    return t->kind == TOKEN_SIGN && (strchr("<>!", *t->text) || is(t, "=="));
}

/* a < b < c means both. */
static const syntax *read_comparison(parser *p) {
    const syntax *left = read_sum(p), *all = NULL;
    while (is_comparison(p->next)) {
        const token *sign = p->next++;
        const syntax *right = read_sum(p), *one = make(p, SYNTAX_OPERATOR, sign, left, right);
        token *times = SCRATCH(p->workspace, token, 1);
        *times = (token){.kind = TOKEN_SIGN, .at = sign->at, .text = "*"};
        all = all ? make(p, SYNTAX_OPERATOR, times, all, one) : one;
        left = right;
    }
    return all ? all : left;
}

static statement *add_statement(parser *p, statement_kind kind, const token *name) {
    if (p->file.count == MOST_STATEMENTS)
        refuse_at(p->workspace, name->at, "a model may have at most %d statements",
                  MOST_STATEMENTS);
    statement *s = APPEND(p->workspace, p->file.statements, p->file.count);
    *s = (statement){.kind = kind, .name = name};
    return s;
}

static void read_assignment(parser *p, statement_kind kind, const token *name) {
    statement *s = add_statement(p, kind, name);
    if (!take(p, "="))
        refuse_next(p, "=");
    do
        s->values[s->count++] = read_sum(p);
    while (kind == STATE_DEFAULT && s->count < MOST_OPERANDS && take(p, ","));
}

static void read_space(parser *p, const token *word) {
    if (p->space)
        refuse_at(p->workspace, word->at, "the space is already given on line %d",
                  p->space->at.line);
    p->space = word;
    if (take(p, "shells"))
        return;
    if (!take(p, "periodic"))
        refuse_next(p, "shells, or periodic and the number of dimensions");
    const double dimensions =
        p->next->kind == TOKEN_NUMBER && !p->next->is_imaginary ? p->next->number : 0;
    if (dimensions != 1 && dimensions != 2 && dimensions != 3)
        refuse_next(p, "1, 2 or 3 dimensions");
    p->file.dimensions = (int)p->next++->number;
}

static void read_declaration(parser *p, const token *word) {
    size_t nearest = 0;
    for (size_t i = 0; i < XP_COUNT(KEYWORDS); i++)
        if (is(word, KEYWORDS[i]) || xp_text_distance(word->text, KEYWORDS[i]) <
                                         xp_text_distance(word->text, KEYWORDS[nearest]))
            nearest = i;
    if (!is(word, KEYWORDS[nearest]))
        refuse_at(p->workspace, word->at, "no statement begins with '%s'%s", word->text,
                  xp_text_hint(word->text, KEYWORDS[nearest]).text);
    const statement_kind kind = (statement_kind)nearest;
    do {
        const token *name = take_name(p, "a name");
        if (kind <= STATE_SOLENOIDAL)
            add_statement(p, kind, name);
        else
            read_assignment(p, kind, name);
    } while (kind <= STATE_PARAMETER && take(p, ","));
}

static void read_statement(parser *p) {
    const token *word = take_name(p, "a statement");
    if (is(word, "space") && take(p, "=")) {
        read_space(p, word);
    } else if (is(p->next, "=")) {
        read_assignment(p, STATE_HELPER, word);
    } else if (is(word, "dt") && take(p, "(")) {
        const token *name = take_name(p, "the name of a field");
        if (!take(p, ")"))
            refuse_next(
                p, "')': dt is of a whole field, and a second derivative needs a second field");
        read_assignment(p, STATE_DT, name);
    } else if (is(word, "format") && p->next->kind == TOKEN_NUMBER) {
        if (p->next++->number != FORMAT_VERSION)
            refuse_at(p->workspace, word->at, "this version reads format %d", FORMAT_VERSION);
    } else if (p->next->kind == TOKEN_NAME) {
        read_declaration(p, word);
    } else {
        refuse_at(p->workspace, word->at,
                  "expected a statement such as dt(u) = ..., NAME = ... or real u");
    }
    if (p->next->kind != TOKEN_END_OF_LINE)
        refuse_next(p, lacks_a_star(p)          ? "an operator such as *"
                       : is_comparison(p->next) ? "brackets round the comparison"
                                                : "the end of the statement");
    p->next++;
}

model_syntax syntax_read(workspace *w, const char *text) {
    parser p = {.workspace = w, .next = tokens_read(w, text, 1)};
    while (p.next->kind != TOKEN_END)
        read_statement(&p);
    if (!p.space)
        refuse_at(w, (text_place){1, 1},
                  "the space is missing; begin with space = shells, or space = periodic 2");
    return p.file;
}

const syntax *syntax_read_key(workspace *w, const settings *s, const char *key) {
    const int line = FIRST_KEY_LINE + (int)w->key_count;
    const char *text = settings_in_use(s, key);
    w->settings = s;
    *APPEND(w, w->keys, w->key_count) = key;
    if (strpbrk(text, "\r\n"))
        refuse_at(w, (text_place){line, 1}, "an expression must be on one line");
    parser p = {.workspace = w, .next = tokens_read(w, text, line)};
    const syntax *e = read_sum(&p);
    if (p.next->kind != TOKEN_END_OF_LINE)
        refuse_next(&p, lacks_a_star(&p)        ? "an operator such as *"
                        : is_comparison(p.next) ? "brackets round the comparison"
                                                : "the end of the expression");
    return e;
}
