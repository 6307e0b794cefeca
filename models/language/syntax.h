/* The statements of a model file as trees, before any name has a meaning. */
#ifndef MODELS_LANGUAGE_SYNTAX_H
#define MODELS_LANGUAGE_SYNTAX_H

#include "models/language/tokens.h"

typedef enum {
    SYNTAX_ATOM,     /* a number or a name */
    SYNTAX_CALL,     /* of the function that the word names */
    SYNTAX_OPERATOR, /* with one or two operands */
    SYNTAX_SHIFT,    /* operands[0][operands[1]] */
    SYNTAX_ENTRY     /* operands[0].word */
} syntax_kind;

enum { MOST_OPERANDS = 3 };

typedef struct syntax syntax;

struct syntax {
    syntax_kind kind;
    const token *word;
    const syntax *operands[MOST_OPERANDS];
    size_t count;
};

/* The first four declare fields. */
typedef enum {
    STATE_REAL,
    STATE_COMPLEX,
    STATE_VECTOR,
    STATE_SOLENOIDAL,
    STATE_PARAMETER,
    STATE_DEFAULT,
    STATE_START,
    STATE_EXACT,
    STATE_QUANTITY,
    STATE_CONSERVED,
    STATE_PICTURE,
    STATE_DT,
    STATE_HELPER
} statement_kind;

typedef struct {
    statement_kind kind;
    const token *name;
    const syntax *values[MOST_OPERANDS]; /* only a default has more than one */
    size_t count;
} statement;

typedef struct {
    int dimensions; /* 0 for shells */
    statement *statements;
    size_t count;
} model_syntax;

model_syntax syntax_read(workspace *w, const char *text);

/* The expression that is the value of a key. */
const syntax *syntax_read_key(workspace *w, const settings *s, const char *key);

#endif
