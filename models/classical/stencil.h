/* What the hyperbolic models share. They work on chunks of the grid with their ghost cells, on the
 * stack, so they need no memory of their own and every chunk can go to another thread. */
#ifndef MODELS_CLASSICAL_STENCIL_H
#define MODELS_CLASSICAL_STENCIL_H

#include "models/core/model.h"

enum {
    STENCIL_CHUNK = 512,
    STENCIL_MAX_GHOSTS = 48,
    STENCIL_PITCH = STENCIL_CHUNK + 2 * STENCIL_MAX_GHOSTS,
    STENCIL_MAX_FIELDS = 3
};

/* Sets slopes[i] to dx times the slope of cell i < count, whose value is cells[i + ghosts]. Each
 * field lies STENCIL_PITCH after the last in both. */
typedef void (*stencil_rule)(size_t count, const double *cells, double *slopes);

typedef struct {
    stencil_rule compact, upwind, weno, euler;
} stencil_kernels;

XP_DECLARE_VARIANTS(stencil_kernels, stencil_kernels);

enum { COMPACT_GHOSTS = 42, WENO_GHOSTS = 3 };

#define ADIABATIC_INDEX 1.4

typedef struct {
    const model_ops *ops;
    const char *const *fields;
    const char *const *series; /* after energy and dissipation; both lists end with null */
    size_t default_points;
    double length;
    stencil_rule rule;
    size_t ghosts;
    bool periodic; /* otherwise ghost cells copy the nearest cell */
} stencil_design;

/* Reads model.points and the initial kind, and makes the model. */
expint_status stencil_create(const model_request *request, stencil_design design, model **m,
                             expint_error *error);

#endif
