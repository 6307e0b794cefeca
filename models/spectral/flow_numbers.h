/* Lengths and Reynolds numbers, from sums over the modes of a velocity. The mean flow is left out.
 */
#ifndef MODELS_SPECTRAL_FLOW_NUMBERS_H
#define MODELS_SPECTRAL_FLOW_NUMBERS_H

#include "models/spectral/spectral.h"

enum {
    FLOW_ENERGY,
    FLOW_ENSTROPHY,
    FLOW_ENERGY_PER_K,
    FLOW_LOSS,             /* by viscosity: of energy, or in two dimensions of enstrophy */
    FLOW_THIRD,            /* the helicity, or the palinstrophy */
    FLOW_SQUARED_GRADIENT, /* of u along x */
    FLOW_INTEGRALS
};

void flow_integrals(model *m, double t, const double *y, double integrals[FLOW_INTEGRALS]);

/* A number that has no meaning, such as a length without energy, is NaN. */
void flow_numbers(const spectral_model *self, const double integrals[FLOW_INTEGRALS],
                  double numbers[MODEL_MAX_NUMBERS]);

const char *flow_number_name(int dimensions, size_t which);

#endif
