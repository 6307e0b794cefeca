/* The loops that sum densities over some modes. */
#ifndef MODELS_BOX_DENSITIES_H
#define MODELS_BOX_DENSITIES_H

#include "models/box/evaluator.h"

/* `count` densities, CHUNK apart, on the modes first..first + length - 1. */
typedef struct {
    const mode_arrays *modes;
    size_t first, length, count;
    const double *values;
} density_chunk;

/* Each adds to the sums, with that weight. */
typedef void (*density_adder)(const density_chunk *chunk, double weight, double *sums);

typedef struct {
    density_adder to_totals, to_bands;
    density_adder to_bands_of_line; /* where each mode is a band */
} density_kernels;

XP_DECLARE_VARIANTS(density_kernels, density_kernels);

#endif
