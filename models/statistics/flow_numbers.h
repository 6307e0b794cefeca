/* Lengths and Reynolds numbers, from sums over the modes of a velocity. The mean flow is left out.
 */
#ifndef MODELS_STATISTICS_FLOW_NUMBERS_H
#define MODELS_STATISTICS_FLOW_NUMBERS_H

#include "models/fourier/modes.h"

enum {
    FLOW_ENERGY,
    FLOW_ENSTROPHY,
    FLOW_ENERGY_PER_K,
    FLOW_LOSS,             /* by viscosity: of energy, or in two dimensions of enstrophy */
    FLOW_THIRD,            /* the helicity, or the palinstrophy */
    FLOW_SQUARED_GRADIENT, /* of u along x */
    FLOW_INTEGRALS
};

/* The viscous damping is the rates, less the one at k = 0. All ranks call it together. */
void flow_integrals(const mode_arrays *modes, const double *u, const double *rates,
                    double integrals[FLOW_INTEGRALS]);

/* A number that has no meaning, such as a length without energy, is NaN. */
void flow_numbers(const spectral_grid *grid, const double integrals[FLOW_INTEGRALS],
                  double numbers[MODEL_MAX_NUMBERS]);
const char *flow_number_name(int dimensions, size_t which);

#endif
