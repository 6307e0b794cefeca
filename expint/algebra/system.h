/* The caller's equation: its callbacks with their errors and counts, and A in whichever form. */
#ifndef EXPINT_ALGEBRA_SYSTEM_H
#define EXPINT_ALGEBRA_SYSTEM_H

#include "expint/algebra/sums.h"
#include "expint/base/error.h"

#include <limits.h>
#include <math.h>

typedef struct {
    expint_problem problem;
    expint_options options;
    xp_shape shape;
    size_t further_diagonals;
    const xp_sum_kernels *kernels;
    expint_progress progress;
    expint_error error;
    double *scratch; /* for A y, where the form of A cannot add it in place */
    double *in_basis;
    double *atol_factors; /* options.atols over the least of them, which options.atol becomes */
    xp_arena arena;       /* owns the stepper and all its parts */
} xp_system;

/* Checks the problem and fills in the rest. */
expint_status xp_system_init(xp_system *system);
void xp_system_release(xp_system *system);

/* Whether A couples no two entries: it is a diagonal, blocks, or zero. */
bool xp_is_entrywise(const xp_system *system);

/* The unknowns of a matrix method: a state without its gaps. */
static inline size_t xp_unknowns(const xp_shape *shape) {
    return shape->planes * shape->size;
}

static inline size_t xp_padded_index(const xp_shape *shape, size_t unknown) {
    return unknown / shape->size * shape->stride + unknown % shape->size;
}

void xp_pack(const xp_shape *shape, const double *state, double *packed);
void xp_unpack(const xp_shape *shape, const double *packed, double *state);

/* Turns what a callback returned into a status. */
static inline expint_status xp_called(xp_system *system, const char *callback, int code) {
    if (code == 0)
        return EXPINT_OK;
    xp_callback_failed(&system->error, callback, code);
    return EXPINT_CALLBACK_FAILED;
}

/* out = F(t, y) */
static inline expint_status xp_source(xp_system *system, double t, const double *y, double *out) {
    system->progress.source_evaluations++;
    return xp_called(system, "source", system->problem.source(t, y, out, system->problem.user));
}

/* d = keep d + h (A y + F(t, y)), for a problem with an update callback */
static inline expint_status xp_update(xp_system *system, double t, const double *y, double keep,
                                      double h, double *d) {
    system->progress.source_evaluations++;
    return xp_called(system, "update",
                     system->problem.update(t, y, keep, h, d, system->problem.user));
}

/* sum += A x */
expint_status xp_add_linear(xp_system *system, const double *x, double *sum);

/* out = A y + F(t, y) */
expint_status xp_slope(xp_system *system, double t, const double *y, double *out);

/* Adds A to out[i + j * pitch], over the packed unknowns. A must lie within the bandwidths. */
expint_status xp_add_linear_matrix(xp_system *system, size_t lower, size_t upper, double *out,
                                   size_t pitch);

enum { XP_OFF_LADDER = INT_MIN };

/* One attempted step. */
typedef struct {
    double t, h; /* the latter is negative on the way back */
    double end;  /* t + h, as the integrator will record it */
    int rung;    /* where h stands on the ladder of cached sizes */
} xp_step;

static inline double xp_stage_time(const xp_step *step, double node) {
    return node == 1 ? step->end : step->t + node * step->h;
}

/* What multiplies the tolerances in a step of size h. */
static inline double xp_tolerance_factor(const xp_system *system, double h) {
    return system->options.controller == EXPINT_CONTROL_PER_UNIT_STEP ? fabs(h) : 1;
}

/* Combines the norms of all processes into the scaled error, squared; NaN if it is not finite. */
static inline expint_status xp_reduce_norm(xp_system *system, xp_norm norm, expint_norm kind,
                                           double *squared) {
    double sums[2] = {norm.sum, (double)(system->shape.size * system->shape.components)};
    if (system->problem.reduce)
        XP_TRY(xp_called(system, "reduce",
                         system->problem.reduce(&norm.largest, sums, 2, system->problem.user)));
    if (!isfinite(sums[0]))
        *squared = NAN;
    else
        *squared = kind == EXPINT_NORM_RMS ? sums[0] / sums[1] : norm.largest;
    return EXPINT_OK;
}

/* Zeroed memory that lasts as long as the stepper; null on failure. */
static inline double *xp_take_doubles(xp_system *system, size_t count) {
    return xp_arena_take(&system->arena, count, sizeof(double));
}

/* Refuses `purpose` if that many doubles exceed the memory allowed. */
expint_status xp_system_check_memory(xp_system *system, double doubles, const char *purpose);

#endif
