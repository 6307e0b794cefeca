/* Arithmetic as users write it: 1d-11, 2^-4, 1/1600, 32*pi, sqrt(2), (1+2j), 3/2 p2[1/2]. */
#ifndef EXPINT_BASE_EXPRESSION_H
#define EXPINT_BASE_EXPRESSION_H

#include "expint/base/form.h"
#include "expint/expint.h"

#include <complex.h>

/* What a weight is read with. */
typedef struct {
    /* Finds a name, given in lower case; null if it is unknown. */
    const xp_form *(*lookup)(const char *name, void *context);
    void *context;
    int rounded_from;  /* a decimal of at least this many digits is in doubt by one of its last */
    int fewest_digits; /* of those so far; 0 before the first */
} xp_vocabulary;

/* Each refuses a value that is not finite. A message quotes the text and names no place. */
expint_status xp_parse_real(const char *text, double *value, expint_error *error);
expint_status xp_parse_complex(const char *text, double complex *value, expint_error *error);
expint_status xp_parse_weight(const char *text, xp_vocabulary *words, xp_form *weight,
                              expint_error *error);

/* The digits of the longest decimal in a text, or 0. Those that look exact, such as 0.55 and 0.125,
 * do not count. */
int xp_longest_decimal(const char *text);

/* Whether a name, in lower case, already has a meaning in a weight. */
bool xp_name_is_reserved(const char *name);

#endif
