/* The weights of a tableau as users write them: 1d-11, 2^-4, sqrt(2), 3/2 p2[1/2]. */
#ifndef EXPINT_BASE_EXPRESSION_H
#define EXPINT_BASE_EXPRESSION_H

#include "expint/base/form.h"
#include "expint/expint.h"

/* What a weight is read with. */
typedef struct {
    /* Finds a name, given in lower case; null if it is unknown. Without it there are none. */
    const xp_form *(*lookup)(const char *name, void *context);
    void *context;
    /* The most significant digits and places of any rounded decimal in the tableau, or 0. */
    int most_significant, most_places;
    int fewest_digits; /* that a decimal so far was good to; 0 before the first */
} xp_vocabulary;

/* The bytes of the unsigned decimal that a text begins with, such as .5 or 1d-11; 0 if there is
 * none. Its value, whatever the locale, is NaN if it has over 400 digits. */
size_t xp_read_decimal(const char *text, double *value);

/* Refuses a weight that is not finite. A message quotes the text and names no place. */
expint_status xp_parse_weight(const char *text, xp_vocabulary *words, xp_form *weight,
                              expint_error *error);

/* Raises the vocabulary's most_significant and most_places to those of a text's decimals. Those
 * that look exact, such as 0.55 and 0.125, do not count. */
void xp_survey_decimals(const char *text, xp_vocabulary *words);

/* Whether a name, in lower case, already has a meaning in a weight. */
bool xp_name_is_reserved(const char *name);

#endif
