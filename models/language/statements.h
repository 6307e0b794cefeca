/* The statements of a model file, before any name has a meaning. */
#ifndef MODELS_LANGUAGE_STATEMENTS_H
#define MODELS_LANGUAGE_STATEMENTS_H

#include "models/expressions/syntax.h"

typedef enum {
    STATE_REAL,
    STATE_ZERO_MEAN,
    STATE_COMPLEX,
    STATE_VECTOR,
    STATE_SOLENOIDAL,
    STATE_PARAMETER,
    STATE_REQUIRE,
    STATE_DEFAULT,
    STATE_START,
    STATE_EXACT,
    STATE_SOLUTION,
    STATE_SATURATION,
    STATE_QUANTITY,
    STATE_CONSERVED,
    STATE_PICTURE,
    STATE_SPECTRUM,
    STATE_GUIDE,
    STATE_DT,
    STATE_HELPER
} statement_kind;

typedef struct {
    statement_kind kind;
    const token *name;                   /* of a requirement, its whole text */
    const syntax *values[MOST_OPERANDS]; /* only a default has more than one */
    size_t count;
    const syntax *condition;    /* after `if`, or null */
    const char *start;          /* the named start that it belongs to, or null */
    const char *entry_names[3]; /* of a vector that names them */
    const char *section;        /* of a parameter's key */
    bool ends_line;
} statement;

typedef struct {
    int dimensions; /* 0 for shells */
    statement *statements;
    size_t count;
    const token *default_start; /* or null */
} model_syntax;

model_syntax statements_read(workspace *w, const char *text);

static inline bool declares_vector(statement_kind kind) {
    return kind == STATE_VECTOR || kind == STATE_SOLENOIDAL;
}

static inline bool declares_field(statement_kind kind) {
    return kind == STATE_REAL || kind == STATE_ZERO_MEAN || kind == STATE_COMPLEX ||
           declares_vector(kind);
}

static inline bool gives_start(statement_kind kind) {
    return kind == STATE_START || kind == STATE_EXACT || kind == STATE_SOLUTION;
}

static inline bool gives_quantity(statement_kind kind) {
    return kind == STATE_QUANTITY || kind == STATE_CONSERVED || kind == STATE_PICTURE;
}

#endif
