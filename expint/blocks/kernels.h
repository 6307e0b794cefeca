/* The hot loops for an A of blocks. */
#ifndef EXPINT_BLOCKS_KERNELS_H
#define EXPINT_BLOCKS_KERNELS_H

#include "expint/blocks/packs.h"

#include <float.h>

/* out = sum over j of f_j(A) x_j, on the parts of one group. */
typedef struct {
    const xp_packed_group *group;
    const double *const *inputs;
    size_t count; /* of the inputs */
    double *out;
    /* For each list of nodes in turn: the real and the imaginary part of each f_j[nodes]. */
    const double *weights, *whole_weights; /* the latter begin with those of the whole blocks */
    size_t pitch;                          /* from one part to the next */
    size_t imag_offset;                    /* of its imaginary plane; 0 if the parts are real */
} xp_block_sum;

/* 1 / k! and 2^-k */
typedef struct {
    double inverse_factorials[EXPINT_MAX_BLOCK + EXPINT_MAX_PHI + 16],
        halves[EXPINT_MAX_BLOCK + EXPINT_MAX_PHI + 16];
} xp_series_factors;

/* How often an argument of that size must be halved to come below 1/4. */
static inline int xp_count_doublings(double size) {
    if (!isfinite(size))
        return DBL_MAX_EXP + 64;
    return fabs(size) > 0.25 ? ilogb(size) + 3 : 0;
}

/* For the whole blocks of a pack. */
typedef struct {
    const double *blocks; /* an array for each of their entries */
    size_t n;
    double norm, factor;
    size_t order;
    const xp_series_factors *series;
    double *scratch; /* xp_matrix_scratch doubles, aligned */
    double *out;     /* for each entry, a pitch apart: an array for each phi_k(factor A) */
    size_t pitch;
} xp_matrix_functions;

static inline size_t xp_matrix_scratch(size_t n) {
    return XP_ARRAY * n * n * (EXPINT_MAX_PHI + 3);
}

/* For XP_BLOCK lists at once. */
typedef struct {
    const double *nodes; /* an array for each place in the lists */
    size_t length;       /* of the lists */
    double factor;
    size_t order;
    const xp_series_factors *series;
    double *scratch; /* xp_differences_scratch doubles, aligned */
    double *out;     /* an array for each phi_k(factor z)[nodes], k = 0..order */
} xp_differences;

static inline size_t xp_differences_scratch(size_t length) {
    return XP_ARRAY * length * (length + EXPINT_MAX_PHI + 2);
}

/* A weight is the sum of factor times that array, over its terms. */
typedef struct {
    double factor;
    size_t array;
    bool ends_weight;
} xp_weight_term;

typedef struct {
    /* On the entries begin..end, which are multiples of XP_BLOCK, of the set of parts that starts
     * `first` doubles into a state. */
    void (*sum)(const xp_block_sum *sum, size_t first, size_t begin, size_t end);
} xp_block_sum_kernels;

typedef struct {
    void (*divide)(const xp_differences *wanted);
    /* Gives each list its next `count` weights, as pairs of a real and an imaginary part. Returns
     * the term after theirs. */
    const xp_weight_term *(*weigh)(const xp_weight_term *terms, size_t count, const double *arrays,
                                   double *const *out);
} xp_difference_kernels;

typedef struct {
    void (*evaluate)(const xp_matrix_functions *wanted);
} xp_matrix_kernels;

XP_DECLARE_VARIANTS(xp_matrix_kernels, xp_block_functions);
XP_DECLARE_VARIANTS(xp_block_sum_kernels, xp_block_sums);
XP_DECLARE_VARIANTS(xp_difference_kernels, xp_block_differences);

#endif
