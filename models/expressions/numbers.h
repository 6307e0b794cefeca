/* Expressions that stand for one number, as in run files, flags and tables. */
#ifndef MODELS_EXPRESSIONS_NUMBERS_H
#define MODELS_EXPRESSIONS_NUMBERS_H

#include "expint/expint.h"

#include <complex.h>

/* Each refuses a value that is not finite. A message quotes the text; `error` may be null. */
expint_status read_real(const char *text, double *x, expint_error *error);
expint_status read_complex(const char *text, double complex *z, expint_error *error);

#endif
