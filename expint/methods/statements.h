/* The lines "key = value" of a tableau's text, and the helpers that they define. */
#ifndef EXPINT_METHODS_STATEMENTS_H
#define EXPINT_METHODS_STATEMENTS_H

#include "expint/base/error.h"
#include "expint/base/expression.h"
#include "expint/base/machine.h"

enum { XP_MAX_STATEMENTS = 1000 };

typedef struct {
    int line;
    const char *key; /* in lower case */
    char *value;
    xp_form *helper; /* set once a helper's definition has been read */
    int stage;       /* whose row it is, from 1; otherwise 0 */
    bool used;
} xp_statement;

typedef struct {
    const char *origin;
    expint_error *error;
    xp_statement statements[XP_MAX_STATEMENTS];
    int count;
    xp_vocabulary words;
    xp_arena helpers; /* for the caller to release */
} xp_statements;

/* Both cut the text up in place, and add to the list. The second also evaluates the helpers. */
expint_status xp_statements_split(xp_statements *list, char *text);
expint_status xp_statements_read(xp_statements *list, char *text);

xp_statement *xp_statements_find(xp_statements *list, const char *key);

/* Evaluates a part of a statement's value, with the helpers. */
expint_status xp_statements_weight(xp_statements *list, const xp_statement *s, const char *text,
                                   xp_form *weight);

/* Puts a statement's place before the message of a failure, and returns its status. */
expint_status xp_at_line(const xp_statements *list, const xp_statement *s, expint_status status);
#define XP_REFUSE_AT(list, s, ...) xp_at_line(list, s, XP_REFUSE((list)->error, __VA_ARGS__))

/* N for the key aN, and otherwise 0. */
long xp_stage_of_key(const char *key);
bool xp_is_estimate_key(const char *key);
bool xp_is_prose_key(const char *key); /* its value is words, not numbers */

int xp_count_entries(const char *list);

/* Whether this names a row of a stage or b; it need not have a statement. */
bool xp_names_row(xp_statements *list, const char *name);

#endif
