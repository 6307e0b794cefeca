/* The one fused pass over memory that each stage makes. */
#ifndef EXPINT_ALGEBRA_SUMS_H
#define EXPINT_ALGEBRA_SUMS_H

#include "expint/base/machine.h"
#include "expint/base/shape.h"
#include "expint/base/slices.h"
#include "expint/fusing.h"

/* What the sums of one stepper share. They name vectors by index, so that steps can swap them. */
typedef struct {
    xp_shape shape;
    double **vectors;
    double rtol, atol;
    const double *atol_factors; /* for each entry, laid out as a state; or null */
    double h;                   /* multiplies scalar weights */
    const double *diagonal;     /* for XP_SCALAR_COMPLETING */
    size_t further_diagonals;   /* which the components take in turn with the first */
    const bool *is_left_out;    /* for each component, of per-entry sums; or null */
} xp_space;

/* Indices into those vectors; slope j is at XP_SLOPES + j. */
enum { XP_START, XP_NEXT, XP_STAGE, XP_SLOPES };

typedef enum {
    XP_PER_ENTRY,         /* a real weight for each entry of each input */
    XP_PER_COMPLEX_ENTRY, /* likewise, with the imaginary parts after the real ones */
    XP_SCALAR,            /* input 0, plus h times a number for each of the others */
    XP_SCALAR_COMPLETING, /* likewise, after adding diagonal * vectors[stage] to the last input */
    XP_WEIGHT_KINDS
} xp_weight_kind;

typedef enum {
    XP_COMBINE,          /* out = the weighted sum */
    XP_COMBINE_AND_NORM, /* also the norm of a second sum, whose weights follow the first's */
    XP_NORM,             /* that norm alone, with `out` given */
    XP_SUM_TASKS
} xp_sum_task;

typedef struct xp_sum xp_sum;

/* Per-entry weights lie in blocks, each with XP_BLOCK entries of every weight in turn. So a kernel
 * reads one stream, at offsets that it knows when it is compiled. */
enum { XP_BLOCK = 8 };

/* Works on `count` doubles from `first` in a state, and for a complex one on their imaginary parts.
 * `weights` and `diagonal` start at the first of these entries. */
typedef xp_norm (*xp_sum_kernel)(const xp_sum *sum, const double *weights, const double *diagonal,
                                 size_t first, size_t count);

/* Input 0 is the state at the start of the step, which has no part in the second sum. */
struct xp_sum {
    xp_sum_kernel kernel;
    const xp_space *space;
    const int *inputs;
    int count, out, stage;
    size_t block_size; /* of per-entry weights, in doubles; 0 for scalar ones */
};

typedef struct {
    xp_sum_kernel (*pick)(xp_weight_kind kind, xp_sum_task task, bool is_complex, int count);
    /* The norm of `error`, scaled by the larger of `before` and `after`. */
    xp_norm (*norm)(const xp_space *space, const double *before, const double *after,
                    const double *error);
    /* out = a x + b y, not reading y if b is 0. The count is a multiple of 8. */
    void (*blend)(size_t count, double a, const double *x, double b, const double *y, double *out);
} xp_sum_kernels;

XP_DECLARE_VARIANTS(xp_sum_kernels, xp_sums);

/* Its weights start at `first`. */
xp_fused_sum xp_sum_describe(const xp_sum *sum, size_t first);

void xp_sum_bind(xp_sum *sum, xp_weight_kind kind, xp_sum_task task);

/* The entries of all diagonals, with the gaps between them. */
static inline size_t xp_diagonal_entries(const xp_shape *shape, size_t further_diagonals) {
    return further_diagonals * shape->stride + shape->size;
}

/* Entries begin..end of every component that has this diagonal. Per-entry weights start at entry
 * `begin` of it. */
xp_norm xp_sum_range(const xp_sum *sum, const double *weights, size_t diagonal, size_t begin,
                     size_t end);

/* Whether any component with that diagonal takes part. */
bool xp_sums_diagonal(const xp_space *space, size_t diagonal);

xp_norm xp_sum_in_slices(const xp_sum *sum, const double *weights);

static inline xp_norm xp_sum_run(const xp_sum *sum, const double *weights) {
    const xp_space *space = sum->space;
    if (space->shape.length >= XP_THREADED_LENGTH || space->shape.components > 1)
        return xp_sum_in_slices(sum, weights);
    return sum->kernel(sum, weights, space->diagonal, 0, space->shape.stride);
}

#endif
