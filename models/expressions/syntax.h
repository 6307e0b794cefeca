/* Expressions as trees, before any name has a meaning. */
#ifndef MODELS_EXPRESSIONS_SYNTAX_H
#define MODELS_EXPRESSIONS_SYNTAX_H

#include "expint/base/text.h"
#include "models/expressions/tokens.h"

#include <string.h>

typedef enum {
    SYNTAX_ATOM,     /* a number or a name */
    SYNTAX_CALL,     /* of the function that the word names */
    SYNTAX_OPERATOR, /* with one or two operands */
    SYNTAX_SHIFT,    /* operands[0][operands[1]] */
    SYNTAX_ENTRY,    /* operands[0].word */
    SYNTAX_CHOICE    /* operands[0] if operands[1] else operands[2] */
} syntax_kind;

enum { MOST_OPERANDS = 3, DEEPEST_EVALUATION = 1000 };

typedef struct syntax syntax;

struct syntax {
    syntax_kind kind;
    const token *word;
    const syntax *operands[MOST_OPERANDS];
    size_t count;
};

typedef struct {
    workspace *workspace;
    const token *next;
    int nesting;
} parser;

static inline bool is(const token *t, const char *text) {
    return t->kind != TOKEN_NUMBER && strcmp(t->text, text) == 0;
}

static inline bool names_root(const token *t) {
    return xp_text_equal(t->text, "sqrt") || xp_text_equal(t->text, "cbrt");
}

/* The next token if it has this text, and else null. */
static inline const token *take(parser *p, const char *text) {
    return is(p->next, text) ? p->next++ : NULL;
}

/* `wanted` is for the message if something else comes. */
_Noreturn void refuse_next(parser *p, const char *wanted);
const token *take_name(parser *p, const char *wanted);
void read_end(parser *p, const char *wanted);

/* Only the second takes a comparison outside brackets. */
const syntax *read_sum(parser *p);
const syntax *read_comparison(parser *p);

/* The expression that is the value of a key. A message about it begins with `place`. */
const syntax *syntax_read_key(workspace *w, const char *text, token_source source,
                              const char *place);

#endif
