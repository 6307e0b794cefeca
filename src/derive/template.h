/* A tableau with unknown entries, and what is asked of them. */
#ifndef SRC_DERIVE_TEMPLATE_H
#define SRC_DERIVE_TEMPLATE_H

#include "expint/analysis/conditions.h"
#include "expint/methods/method.h"
#include "expint/methods/statements.h"

#include <stdio.h>

typedef enum { LEAST_ERROR, MOST_STABILITY, LEADING, LAGGING } objective_kind;
typedef enum { IN_NODES, IN_ROW, IN_LOW_A, IN_LOW_B } entry_home;

enum { MOST_UNKNOWN_ENTRIES = 600, MOST_TEMPLATE_STAGES = 64 };

typedef struct {
    entry_home home;
    int row, column;
} unknown_entry;

typedef struct {
    xp_statements lines;
    char *text, *supplied; /* the file, and the rows that it leaves out */
    bool is_exponential;
    expint_method *method; /* with placeholders for the unknown entries */
    objective_kind objective;
    double ssp, margin; /* the first is NaN if there is no such bound */
    bool states_margin, may_meet[EXPINT_CONDITIONS];
    unknown_entry unknowns[MOST_UNKNOWN_ENTRIES]; /* in the order of the text */
    size_t unknown_count;
    double classical_nodes[MOST_TEMPLATE_STAGES]; /* NaN where they are free */
    bool takes_rest[MOST_TEMPLATE_STAGES + 2];    /* the row begins with a star */
    struct {
        int from, to;
    } copies[MOST_TEMPLATE_STAGES + 2];
    size_t copy_count;
} method_template;

/* Start from zeros, and release it even if this fails. */
expint_status template_read(method_template *t, const char *path, expint_error *error);
void template_release(method_template *t);

/* Settles the template's family and t->supplied, from the lines of the file alone. */
expint_status supply_rows(method_template *t);

/* As a tableau, in which `fill` writes each unknown entry. */
typedef void (*entry_writer)(FILE *out, size_t unknown, const void *context);
void template_write(const method_template *t, FILE *out, entry_writer fill, const void *context);

/* fractions.c */

/* The least denominator, up to `most`, of a fraction that near the value; 0 if there is none. */
double fraction_denominator(double value, double tolerance, double most);

/* With `as_fraction`, one that is a short fraction but for rounding is written as that. */
void write_number(FILE *out, double value, bool as_fraction);
void write_terms(FILE *out, const xp_term *terms, size_t count, bool as_fractions);

#endif
