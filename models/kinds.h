/* Every model, in the order of `expturb list`. */
#ifndef MODELS_KINDS_H
#define MODELS_KINDS_H

#include "models/model.h"

#define EACH_MODEL(DO)                                                                             \
    DO(goy_model)                                                                                  \
    DO(sabra_model)                                                                                \
    DO(ks_model)                                                                                   \
    DO(burgers_model)                                                                              \
    DO(kdv_model)                                                                                  \
    DO(cgl_model)                                                                                  \
    DO(ns2d_model)                                                                                 \
    DO(ns3d_model)                                                                                 \
    DO(heat_integral_model)                                                                        \
    DO(heat_rational_model)                                                                        \
    DO(heat_periodic_model)                                                                        \
    DO(allen_cahn_model)                                                                           \
    DO(inverse_model)                                                                              \
    DO(scalar_model)                                                                               \
    DO(orbit_model)                                                                                \
    DO(compact_advection_model)                                                                    \
    DO(square_wave_model)                                                                          \
    DO(sod_model)

#define DECLARE_MODEL(name) extern const model_kind name;
EACH_MODEL(DECLARE_MODEL)

#endif
