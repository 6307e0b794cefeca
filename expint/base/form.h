/* A weight of a tableau: a linear combination of phi functions. */
#ifndef EXPINT_BASE_FORM_H
#define EXPINT_BASE_FORM_H

#include <stdbool.h>

enum { XP_MAX_TERMS = 32 };

/* coefficient phi_order(scale Z). A constant has order 0 and scale 0. */
typedef struct {
    int order;
    double scale, coefficient;
    double uncertainty; /* how far rounded decimals may have moved the coefficient */
} xp_term;

typedef struct {
    int count;
    xp_term terms[XP_MAX_TERMS];
} xp_form;

xp_form xp_form_of(double coefficient, int order, double scale);

/* sum += factor addend. Fails if the sum has too many terms. */
bool xp_form_add(xp_form *sum, double factor, const xp_form *addend);

/* A product of phi functions is a sum of them, of orders up to the sum of the factors'. Fails if
 * that exceeds EXPINT_MAX_PHI, or if there are too many terms. */
bool xp_form_multiply(xp_form *form, const xp_form *factor);

bool xp_form_is_constant(const xp_form *form);
bool xp_form_equal(const xp_form *left, const xp_form *right);
double xp_form_at_zero(const xp_form *form);
double xp_form_uncertainty(const xp_form *form); /* of that value */

/* Equal but for the rounding of a few operations. */
bool xp_nearly_equal(double left, double right);

#endif
