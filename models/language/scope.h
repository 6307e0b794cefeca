/* Gives the names of a model file their meaning, and turns its trees into expressions. The
 * parts of the reader, at the end, all work in such a scope. */
#ifndef MODELS_LANGUAGE_SCOPE_H
#define MODELS_LANGUAGE_SCOPE_H

#include "models/equations/equations.h"
#include "models/expressions/values.h"
#include "models/language/statements.h"

/* Where an expression stands. That decides which names it may use, and what a field's means. */
typedef enum {
    IN_EQUATION,
    IN_SPLIT,     /* an equation again, in which explicit() leaves its mark */
    IN_START,     /* a field is its start */
    IN_EXACT,     /* a field is its exact solution */
    IN_SYMBOL,    /* wavenumbers, but no fields or coordinates */
    IN_PARAMETER, /* numbers alone */
    IN_CUTOFF,    /* numbers, which may be infinite, and the injection */
    IN_ANY,       /* of a helper, which is checked even if nothing uses it */
    SETTINGS_OF_USE
} use;

typedef struct {
    const statement *statement;
    const statement *dt, *saturation;       /* of a field */
    const statement *start, *unnamed_start; /* likewise; the first is the one in use */
    const statement *force, *key_start;     /* from the run's keys; a named entry has a start too */
    bool is_in_equations, is_in_start;      /* of a parameter */
    size_t first_part;                      /* of a field */
    value values[SETTINGS_OF_USE];
    enum { UNSEEN, IN_HAND, KNOWN } states[SETTINGS_OF_USE];
} definition;

typedef struct {
    graph *graph;
    settings *settings;
    model_space space;
    bool knows_space;       /* it does not while its defaults are read */
    const char *start_name; /* that the run has chosen, or null */
    double start_time;      /* t in a start */
    definition *definitions;
    size_t count, parts;
    int depth, randoms;
    bool has_explicit;
} scope;

static inline bool is_field(const definition *d) {
    return declares_field(d->statement->kind);
}

static inline bool gives_cutoff(const scope *s, const statement *given) {
    return given->kind == STATE_DEFAULT && is(given->name, "cutoff") && !is_box(&s->space);
}

/* The real fields that it consists of. */
size_t parts_of(const scope *s, const definition *d);

/* Declares the fields, parameters and helpers, and gives each field its statements. */
scope *scope_create(graph *g, const model_syntax *file, settings *s, const char *start_name);

/* Null if the file does not define the name. */
definition *scope_find(const scope *s, const char *name);

/* The key that overrides a parameter. */
const char *parameter_key(const scope *s, const definition *parameter);

value scope_evaluate(scope *s, const syntax *e, use where);

/* The real number that a statement gives, and whether a condition holds, which a null one does. */
double scope_number(scope *s, const statement *given, const syntax *e);
bool scope_holds(scope *s, const syntax *condition);

/* What the name means there. A field's value has the field's shape. */
value scope_value(scope *s, definition *d, use where);

/* The value of a statement, as parts like those of that field. */
void scope_parts(scope *s, const definition *d, const statement *given, value v, expression *parts);

/* space_keys.c: the keys that size the space, with the defaults that a model file gives them. */

/* Fills in the scope's space. */
void space_keys_read(scope *s, const model_syntax *file, communicator comm);

/* Whether [model] has a key of this name, whatever the model. */
bool is_key_of_space(const model_space *space, const char *name);

/* key_formulas.c: forces and starts that a run gives as expressions. */

/* Reads forcing.FIELD and initial.FIELD, or for a vector also FIELD_x and so on. */
void key_formulas_read(scope *s, start_kind start);

/* Whether those sections have their own key of this name, so that such a field has no formula. */
bool is_key_of_run(const char *name);

/* slips.c: warnings of lines that are unlikely to mean what they seem to. */

void slips_warn(scope *s, const model_syntax *file, const equations *eq);

/* measurements.c: what a model file asks to be measured and drawn. */

/* Fills in the quantities, pictures, velocity, columns and cutoff, and reads output.guides. */
void measurements_read(scope *s, const model_syntax *file, equations *eq);

#endif
