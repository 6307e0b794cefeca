/* Numbers and weights as the text of a tableau. */
#ifndef SRC_DERIVE_FRACTIONS_H
#define SRC_DERIVE_FRACTIONS_H

#include "expint/base/form.h"

#include <stdio.h>

/* The least denominator, up to `most`, of a fraction that near the value; 0 if there is none. */
double fraction_denominator(double value, double tolerance, double most);

/* With `as_fraction`, one that is a short fraction but for rounding is written as that. */
void write_number(FILE *out, double value, bool as_fraction);
void write_terms(FILE *out, const xp_term *terms, size_t count, bool as_fractions);

#endif
