/* Expressions as trees, before any name has a meaning. */
#ifndef MODELS_LANGUAGE_SYNTAX_H
#define MODELS_LANGUAGE_SYNTAX_H

#include "models/language/tokens.h"

#include <string.h>

typedef enum {
    SYNTAX_ATOM,     /* a number or a name */
    SYNTAX_CALL,     /* of the function that the word names */
    SYNTAX_OPERATOR, /* with one or two operands */
    SYNTAX_SHIFT,    /* operands[0][operands[1]] */
    SYNTAX_ENTRY,    /* operands[0].word */
    SYNTAX_CHOICE    /* operands[0] if operands[1] else operands[2] */
} syntax_kind;

enum { MOST_OPERANDS = 3 };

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

/* The expression that is the value of a key. */
const syntax *syntax_read_key(workspace *w, const settings *s, const char *key);

#endif
