/* Horner's rule for the sums of products in a shell model:
 *
 *     A u1 u2 + B u1 u3 + C u3 u4  becomes  u1 (A u2 + B u3) + u3 (C u4),
 *
 * where A, B and C are tables. The real and imaginary parts of a complex product then share the
 * brackets. */
#ifndef MODELS_SHELLS_HORNER_H
#define MODELS_SHELLS_HORNER_H

#include "models/space/tables.h"

/* For an expression in streams. Brackets that hold fields are never multiplied out against each
 * other, so nothing new cancels. */
expression horner_form(table_set *tables, expression e);

/* factor * e, with each table taken out of all the terms that have it: A (factor (u1 u1 + u2 u2)).
 * Quantities that differ only in their weights then share the rest. */
expression weights_outside(table_set *tables, expression factor, expression e);

#endif
