#include "models/expressions/syntax.h"

#include "models/expressions/values.h"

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

static syntax *make(parser *p, syntax_kind kind, const token *word, const syntax *first,
                    const syntax *second) {
    syntax *made = SCRATCH(p->workspace, syntax, 1);
    *made = (syntax){kind, word, {first, second}, (size_t)(first != NULL) + (second != NULL)};
    return made;
}

static const syntax *product_at(parser *p, text_place at, const syntax *left, const syntax *right) {
    token *times = SCRATCH(p->workspace, token, 1);
    *times = (token){.kind = TOKEN_SIGN, .at = at, .text = "*"};
    return make(p, SYNTAX_OPERATOR, times, left, right);
}

static bool lacks_a_star(const parser *p) {
    return (is_atom(p->next) || is(p->next, "(")) && p->next->at.line == p->next[-1].at.line;
}

static void refuse_if_it_lacks_a_star(parser *p) {
    if (is(p->next, "and") || is(p->next, "or"))
        refuse_next(p, "a product or a sum of comparisons, as in (a > 0)*(b > 0)");
    if (is(p->next, "if"))
        refuse_at(
            p->workspace, p->next->at,
            "'if' may stand once, after the whole value of a statement; give this part a name");
    if (lacks_a_star(p))
        refuse_next(p, "an operator such as *");
}

static void close_bracket(parser *p, const token *opening) {
    if (take(p, is(opening, "(") ? ")" : "]"))
        return;
    refuse_if_it_lacks_a_star(p);
    if (is(p->next, "=") && p->next->at.line == opening->at.line)
        refuse_next(p, "== for a comparison");
    refuse_at(p->workspace, opening->at, "this '%s' is not closed", opening->text);
}

static const syntax *read_call(parser *p, const token *name, const token *opening) {
    syntax *call = make(p, SYNTAX_CALL, name, NULL, NULL);
    while (call->count == 0 ? !is(p->next, ")") : take(p, ",") != NULL) {
        if (call->count == MOST_OPERANDS)
            refuse_at(p->workspace, name->at, "no function takes over %d arguments", MOST_OPERANDS);
        call->operands[call->count++] = read_comparison(p);
    }
    close_bracket(p, opening);
    return call;
}

static bool is_numpy_type(const token *t) {
    return t->kind == TOKEN_NAME && strchr(t->text, '.');
}

static const syntax *read_primary(parser *p) {
    p->next += is_numpy_type(p->next);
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

/* As in 2pi, 2 sqrt(3) and 3(1 + x). Before other names it is needed, since 2j and 2e-1 are numbers
 * whatever j and e are. */
static bool needs_no_star(const token *t) {
    return is(t, "(") || is_numpy_type(t) || constant_named(t->text) != 0 || names_root(t);
}

static const syntax *read_product(parser *p) {
    const syntax *e = read_factor(p);
    for (bool follows_divisor = false;;) {
        const token *next = p->next;
        if (take(p, "*") || take(p, "/"))
            e = make(p, SYNTAX_OPERATOR, next, e, read_factor(p));
        else if (!lacks_a_star(p) || !needs_no_star(next))
            return e;
        else if (follows_divisor)
            refuse_at(p->workspace, next->at,
                      "a factor after a fraction is ambiguous; write * or brackets");
        else
            e = product_at(p, next->at, e, read_factor(p));
        follows_divisor = is(next, "/");
    }
}

const syntax *read_sum(parser *p) {
    const syntax *e = read_product(p);
    for (const token *sign; (sign = take(p, "+")) || (sign = take(p, "-"));)
        e = make(p, SYNTAX_OPERATOR, sign, e, read_product(p));
    return e;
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
        all = all ? product_at(p, sign->at, all, one) : one;
        left = right;
    }
    return all ? all : left;
}

void read_end(parser *p, const char *wanted) {
    refuse_if_it_lacks_a_star(p);
    if (is_comparison(p->next))
        refuse_next(p, "brackets round the comparison");
    if (p->next->kind != TOKEN_END_OF_LINE)
        refuse_next(p, wanted);
    p->next++;
}

const syntax *syntax_read_key(workspace *w, const char *text, token_source source,
                              const char *place) {
    const int line = FIRST_KEY_LINE + (int)w->key_count;
    *APPEND(w, w->key_places, w->key_count) = workspace_text(w, "%s", place);
    if (strpbrk(text, "\r\n"))
        refuse_at(w, (text_place){line, 1}, "an expression must be on one line");
    parser p = {.workspace = w, .next = tokens_read(w, text, source, line)};
    const syntax *e = read_sum(&p);
    if (is(p.next, ","))
        refuse_at(w, p.next->at, "write a decimal point, and no comma");
    read_end(&p, "the end of the expression");
    return e;
}
