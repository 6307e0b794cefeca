/* The nonlinear terms of ns2d and ns3d in Basdevant's form, which takes 4 and 8 transforms. */
#ifndef MODELS_SPECTRAL_NAVIER_STOKES_H
#define MODELS_SPECTRAL_NAVIER_STOKES_H

#include "models/fourier/transform.h"
#include "models/spectral/spectral.h"

/* The context of every visitor of modes here. */
typedef struct {
    const spectral_model *model;
    const double *y;
    double *out;
} flow_call;

typedef struct {
    size_t velocities, stresses;
    mode_giver give_velocity;
    point_visitor form_stresses;
    mode_taker take_stresses;
} flow_rule;

typedef struct {
    flow_rule plane, space;
    mode_giver give_state;
} flow_kernels;

XP_DECLARE_VARIANTS(flow_kernels, flow_kernels);

#endif
