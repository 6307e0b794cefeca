/* A stepper makes one attempt of a given size. It knows nothing of how sizes are chosen. */
#ifndef EXPINT_STEPPERS_STEPPER_H
#define EXPINT_STEPPERS_STEPPER_H

#include "expint/algebra/system.h"
#include "expint/fusing.h"
#include "expint/methods/method.h"

typedef struct xp_stepper xp_stepper;

typedef struct {
    /* Leaves the result in vectors[XP_NEXT]. With equal steps the norm only shows finiteness. */
    expint_status (*attempt)(xp_stepper *stepper, const xp_step *step, xp_norm *norm);
    /* Leaves the value at t + theta h of the accepted step in vectors[XP_STAGE]. */
    expint_status (*inside)(xp_stepper *stepper, const xp_step *step, double theta);
    /* Optional: drops what it derived from an earlier `memory`; drops what it remembers of F. */
    void (*resume)(xp_stepper *stepper);
    void (*forget)(xp_stepper *stepper);
    /* Optional: fills in the sums and their kind, if it can use a fused step. */
    bool (*describe)(const xp_stepper *stepper, xp_step_recipe *recipe);
} xp_stepper_ops;

typedef enum {
    XP_SLOPE_UNKNOWN,
    XP_SLOPE_FORGOTTEN, /* was known, and is computed again without being counted */
    XP_SLOPE_CARRIED,   /* from the last stage of the previous step */
    XP_SLOPE_IN_USE     /* by an earlier attempt at this step */
} xp_slope_status;

struct xp_stepper {
    const xp_stepper_ops *ops;
    xp_system *system;
    const expint_method *method;
    int advancing_row, other_row; /* other_row is -1 with equal steps */
    bool fsal;
    xp_space space;
    double *block;
    xp_fused_step fused;
    bool accepted; /* vectors[XP_NEXT] is the state; the swap waits so that `inside` still works */
    bool edited;   /* since that acceptance */
    xp_slope_status first_slope;
    bool uses_ladder, overwrites_state;
    bool keeps_linear_part;              /* it holds a copy of A, or functions of it */
    const double *const *reported_slope; /* where the first slope can be read after a step */
    double *memory;                      /* what else a restart must keep */
    const expint_saved_part *memory_parts;
    size_t memory_count, memory_part_count;
};

/* Each constructor allocates a struct that begins with a copy of `base`, in the system's arena. */
expint_status xp_exponential_stepper(const xp_stepper *base, xp_stepper **stepper);
expint_status xp_explicit_stepper(const xp_stepper *base, xp_stepper **stepper);
expint_status xp_low_storage_stepper(const xp_stepper *base, xp_stepper **stepper);
expint_status xp_implicit_stepper(const xp_stepper *base, xp_stepper **stepper);
expint_status xp_stepper_create(xp_system *system, const expint_method *method,
                                xp_stepper **stepper);

/* Allocates `size` bytes that begin with `base`, and that many state vectors. */
expint_status xp_stepper_allocate(const xp_stepper *base, size_t size, const xp_stepper_ops *ops,
                                  int vectors, xp_stepper **stepper);

static inline double *xp_stepper_state(const xp_stepper *stepper) {
    return stepper->space.vectors[stepper->accepted ? XP_NEXT : XP_START];
}

static inline void xp_swap_vectors(xp_stepper *stepper, int left, int right) {
    double **vectors = stepper->space.vectors;
    double *kept = vectors[left];
    vectors[left] = vectors[right];
    vectors[right] = kept;
}

/* The next step must evaluate its first slope anew. */
static inline void xp_void_slope(xp_stepper *stepper) {
    if (stepper->accepted)
        stepper->edited = true;
    else
        stepper->first_slope = XP_SLOPE_UNKNOWN;
}

/* Moves on from an accepted step. */
static inline void xp_stepper_turn(xp_stepper *stepper) {
    if (!stepper->accepted)
        return;
    xp_swap_vectors(stepper, XP_START, XP_NEXT);
    if (!stepper->fsal || stepper->edited) {
        stepper->first_slope = XP_SLOPE_UNKNOWN;
    } else if (stepper->first_slope != XP_SLOPE_FORGOTTEN) {
        xp_swap_vectors(stepper, XP_SLOPES, XP_SLOPES + stepper->method->info.stages - 1);
        stepper->first_slope = XP_SLOPE_CARRIED;
    }
    stepper->accepted = false;
}

/* Whether the attempt must evaluate the first slope. */
static inline bool xp_needs_first_slope(xp_stepper *stepper) {
    if (stepper->first_slope == XP_SLOPE_FORGOTTEN)
        stepper->system->progress.source_evaluations--;
    return stepper->first_slope <= XP_SLOPE_FORGOTTEN;
}

/* The extra line keeps large vectors from all starting in the same cache set. */
static inline size_t xp_vector_spacing(const xp_shape *shape) {
    return shape->length + 8;
}

/* The norm of a vector in units of the tolerance at the start of the step. */
expint_status xp_scaled_size(xp_stepper *stepper, const double *vector, expint_norm kind,
                             double *size);

/* An `inside` for any method: a shorter step from the same start, which has the method's order. */
expint_status xp_inside_by_shorter_step(xp_stepper *stepper, const xp_step *step, double theta);

/* Whether the cheaper formula of inside_formula.c exists, and stays within a few tolerances where
 * the ends of the step do. */
bool xp_inside_formula_serves(const xp_stepper *stepper);

#endif
