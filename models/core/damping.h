/* The linear part of the turbulence models: -viscosity k^(2 order) - drag k^(-2 drag_order). */
#ifndef MODELS_CORE_DAMPING_H
#define MODELS_CORE_DAMPING_H

#include "models/support/settings.h"

#include <math.h>

typedef struct {
    double viscosity, order, drag, drag_order;
} damping;

static inline damping damping_read(settings *s, double viscosity, double drag_order) {
    damping d;
    d.viscosity = settings_real(s, "model.viscosity", viscosity, NOT_NEGATIVE);
    d.order = settings_real(s, "model.viscosity_order", 1, POSITIVE);
    d.drag = settings_real(s, "model.drag", 0, NOT_NEGATIVE);
    d.drag_order = settings_real(s, "model.drag_order", drag_order, NOT_NEGATIVE);
    if (d.drag == 0)
        SETTINGS_UNUSED(s, "model.drag", "model.drag_order");
    return d;
}

/* A mean flow, k = 0, feels a linear friction, but no drag that would be infinite there. */
static inline double damping_at(const damping *d, double k_squared) {
    if (k_squared == 0)
        return d->drag_order == 0 ? 0 - d->drag : 0;
    const double viscous =
        d->viscosity == 0 ? 0
                          : d->viscosity * (d->order == 1 ? k_squared : pow(k_squared, d->order));
    return -viscous - (d->drag == 0 ? 0 : d->drag * pow(k_squared, -d->drag_order));
}

/* The speed at which the cascade, or else the damping, takes away what noise puts in at k. */
static inline double noise_speed(double injection, double k, double rate) {
    return fmin(cbrt(injection / k), sqrt(injection / fabs(rate)));
}

/* Noise enters between steps, so a step must stay well below the turnover time where it acts. */
static inline double noise_step_cap(double injection, double k) {
    return 0.02 / cbrt(injection * k * k);
}

#endif
