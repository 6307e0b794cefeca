/* y_t = y_xx + G(y) + Phi(x, t), with Phi such that x (1 - x) s(t) + boundary solves it exactly. */
#ifndef MODELS_PARABOLIC_HEAT_H
#define MODELS_PARABOLIC_HEAT_H

#include "expint/base/machine.h"
#include "expint/base/slices.h"

/* One evaluation of d = keep d + h (diffusion * second differences + source). */
typedef struct {
    size_t points;
    const double *profile; /* x (1 - x) */
    const double *y;
    double *d;
    double keep, h, diffusion;
    double amplitude, rate; /* s and its derivative */
    double boundary;
    double uniform; /* the part of the source that is the same everywhere */
    bool rational;  /* G = 1 / (1 + y^2) */
} heat_call;

typedef struct {
    xp_slice_work evaluate; /* of a heat_call */
    void (*exact)(size_t count, const double *profile, double amplitude, double boundary,
                  double *out);
} heat_kernels;

XP_DECLARE_VARIANTS(heat_kernels, heat_kernels);

#endif
