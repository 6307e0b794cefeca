/* Arithmetic as users write it: 1d-11, 2^-4, 1/1600, 32*pi, sqrt(2), (1+2j), 3/2 p2[1/2]. */
#ifndef EXPINT_BASE_EXPRESSION_H
#define EXPINT_BASE_EXPRESSION_H

#include "expint/base/form.h"
#include "expint/expint.h"

#include <complex.h>

/* Finds a name, given in lower case; null if it is unknown. */
typedef const xp_form *(*xp_lookup)(const char *name, void *context);

/* Each refuses a value that is not finite. A message quotes the text and names no place. */
expint_status xp_parse_real(const char *text, double *value, expint_error *error);
expint_status xp_parse_complex(const char *text, double complex *value, expint_error *error);
expint_status xp_parse_weight(const char *text, xp_lookup lookup, void *context, xp_form *weight,
                              expint_error *error);

/* Whether a name, in lower case, already has a meaning in a weight. */
bool xp_name_is_reserved(const char *name);

#endif
