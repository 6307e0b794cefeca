/* The orthonormal sine transform, which diagonalises second differences with zero boundary values
 * and is its own inverse. */
#ifndef MODELS_PARABOLIC_SINE_H
#define MODELS_PARABOLIC_SINE_H

#include <stddef.h>

typedef struct sine_transform sine_transform;

/* Null without memory. */
sine_transform *sine_create(size_t points);
void sine_free(sine_transform *transform);
void sine_apply(sine_transform *transform, const double *in, double *out);

#endif
