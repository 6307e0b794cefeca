#include "models/language/syntax.h"

#include "expint/base/text.h"

#include <string.h>

enum { DEEPEST_NESTING = 100 };

_Noreturn void refuse_next(parser *p, const char *wanted) {
    const token *t = p->next;
    const char *quote = t->kind == TOKEN_END_OF_LINE || t->kind == TOKEN_END ? "" : "'";
    refuse_at(p->workspace, t->at, "expected %s, not %s%.40s%s", wanted, quote, t->text, quote);
}

const token *take_name(parser *p, const char *wanted) {
    if (p->next->kind != TOKEN_NAME)
        refuse_next(p, wanted);
    return p->next++;
}

static bool is_atom(const token *t) {
    return t->kind == TOKEN_NAME || t->kind == TOKEN_NUMBER;
}

static const syntax *make(parser *p, syntax_kind kind, const token *word, const syntax *first,
                          const syntax *second) {
    syntax *made = SCRATCH(p->workspace, syntax, 1);
    *made = (syntax){kind, word, {first, second}, (size_t)(first != NULL) + (second != NULL)};
    return made;
}

static bool lacks_a_star(const parser *p) {
    return (is_atom(p->next) || is(p->next, "(")) && p->next->at.line == p->next[-1].at.line;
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
    if (!is_atom(p->next))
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

const syntax *read_sum(parser *p) {
    return read_chain(p, "+", "-", read_product);
}

static bool is_comparison(const token *t) {
    return t->kind == TOKEN_SIGN && (strchr("<>!", *t->text) || is(t, "=="));
}

/* a < b < c means both. */
const syntax *read_comparison(parser *p) {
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

void read_end(parser *p, const char *wanted) {
    if (lacks_a_star(p))
        refuse_next(p, "an operator such as *");
    if (is_comparison(p->next))
        refuse_next(p, "brackets round the comparison");
    if (p->next->kind != TOKEN_END_OF_LINE)
        refuse_next(p, wanted);
    p->next++;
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
    read_end(&p, "the end of the expression");
    return e;
}
