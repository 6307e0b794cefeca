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
    /* The most significant digits and places of any rounded decimal in the tableau, or 0. */
    int most_significant, most_places;
    int fewest_digits; /* that a decimal so far was good to; 0 before the first */
} xp_vocabulary;

/* Each refuses a value that is not finite. A message quotes the text and names no place. */
expint_status xp_parse_real(const char *text, double *value, expint_error *error);
expint_status xp_parse_complex(const char *text, double complex *value, expint_error *error);
expint_status xp_parse_weight(const char *text, xp_vocabulary *words, xp_form *weight,
                              expint_error *error);

/* Raises the vocabulary's most_significant and most_places to those of a text's decimals. Those
 * that look exact, such as 0.55 and 0.125, do not count. */
void xp_survey_decimals(const char *text, xp_vocabulary *words);

/* Whether a name, in lower case, already has a meaning in a weight. */
bool xp_name_is_reserved(const char *name);

#endif
