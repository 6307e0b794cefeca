/* Gives the names of a model file their meaning, and turns its trees into expressions. */
#ifndef MODELS_LANGUAGE_SCOPE_H
#define MODELS_LANGUAGE_SCOPE_H

#include "models/language/syntax.h"
#include "models/language/values.h"

/* Where an expression stands. That decides which names it may use, and what a field's name means.
 */
typedef enum {
    IN_EQUATION,
    IN_START,     /* a field is its start */
    IN_EXACT,     /* a field is its exact solution */
    IN_SYMBOL,    /* wavenumbers, but no fields or coordinates */
    IN_PARAMETER, /* numbers alone */
    IN_ANY,       /* of a helper, which is checked even if nothing uses it */
    SETTINGS_OF_USE
} use;

typedef struct {
    const statement *statement;
    const statement *dt, *start, *exact; /* of a field */
    const statement *force, *key_start;  /* likewise, from the run's keys */
    size_t first_part;                   /* likewise */
    value values[SETTINGS_OF_USE];
    enum { UNSEEN, IN_HAND, KNOWN } states[SETTINGS_OF_USE];
} definition;

typedef struct {
    graph *graph;
    settings *settings;
    model_space space;
    bool knows_space; /* it does not while its defaults are read */
    definition *definitions;
    size_t count, parts;
    int depth, randoms;
} scope;

static inline bool is_field(const definition *d) {
    return d->statement->kind <= STATE_SOLENOIDAL;
}

/* The real fields that it consists of. */
size_t parts_of(const scope *s, const definition *field);

/* Declares the fields, parameters and helpers, and gives each field its statements. */
scope *scope_create(graph *g, const model_syntax *file, settings *s);

value scope_evaluate(scope *s, const syntax *e, use where);

/* What the name means there. A field's value has the field's shape. */
value scope_value(scope *s, definition *d, use where);

/* The value of a statement, as parts like those of that field. */
void scope_parts(scope *s, const definition *field, const statement *given, value v,
                 expression *parts);

#endif
