/* The two hot loops for an A of blocks. */
#ifndef EXPINT_BLOCKS_KERNELS_H
#define EXPINT_BLOCKS_KERNELS_H

#include "expint/blocks/packs.h"

/* out = sum over j of f_j(A) x_j, on the parts of one group. */
typedef struct {
    const xp_packed_group *group;
    const double *const *inputs;
    size_t count; /* of the inputs */
    double *out;
    /* For each list of nodes in turn: the real and the imaginary part of each f_j[nodes]. */
    const double *weights;
    size_t pitch;       /* from one part to the next */
    size_t imag_offset; /* of its imaginary plane; 0 if the parts are real */
} xp_block_sum;

/* 1 / k! and 2^-k */
typedef struct {
    double inverse_factorials[EXPINT_MAX_BLOCK + EXPINT_MAX_PHI + 16],
        halves[EXPINT_MAX_BLOCK + EXPINT_MAX_PHI + 16];
} xp_series_factors;

/* For XP_BLOCK lists at once. Each array has their real parts, and then their imaginary ones. */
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
    return 2 * XP_BLOCK * length * (length + EXPINT_MAX_PHI + 2);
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

XP_DECLARE_VARIANTS(xp_block_sum_kernels, xp_block_sums);
XP_DECLARE_VARIANTS(xp_difference_kernels, xp_block_differences);

#endif
