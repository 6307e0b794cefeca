/* The orthonormal sine transform, which diagonalises second differences with zero boundary values
 * and is its own inverse. */
#ifndef MODELS_SINE_H
#define MODELS_SINE_H

#include "expint/machine.h"

typedef struct sine_transform sine_transform;

/* Null without memory. */
sine_transform *sine_create(size_t points);
void sine_free(sine_transform *transform);
void sine_apply(sine_transform *transform, const double *in, double *out);

typedef struct {
    /* out = matrix x, for a matrix of blocks of SINE_BLOCK rows, each stored column by column. */
    void (*multiply)(size_t rows, size_t columns, const double *matrix, const double *x,
                     double *out);
} sine_kernels;

enum { SINE_BLOCK = 8 };

XP_DECLARE_VARIANTS(sine_kernels, sine_kernels);

#endif
