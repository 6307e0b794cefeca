/* Any function of a small matrix A, as
 *
 *     f(A) = f(m) + sum over terms of f[m, l_1, ..., l_p] left right^T,
 *
 * where m and the l are eigenvalues, and f[...] is their divided difference. The vectors depend
 * neither on f nor on the step. With good eigenvectors there is a term for each eigenvalue other
 * than m, and p = 1. Eigenvalues without them form a cluster, on which this is Newton's
 * interpolation. So a defective matrix is no special case, and a 2 x 2 one has a single term. */
#ifndef EXPINT_BLOCKS_TERMS_H
#define EXPINT_BLOCKS_TERMS_H

#include "expint/blocks/node_lists.h"
#include "expint/blocks/schur.h"

/* It returns false without memory. The vectors have n entries each. */
typedef bool (*xp_term_taker)(void *context, uint32_t nodes, const double complex *left,
                              const double complex *right);

/* The doubles of scratch for a matrix of n rows. */
size_t xp_terms_scratch(size_t n);

typedef struct {
    size_t n;
    /* A is real, and the caller takes the real part of each term. One can then stand for two. */
    bool takes_real_parts;
    double *scratch;
    xp_node_lists *lists;
    xp_term_taker take;
    void *context;
} xp_term_finder;

/* Hands on each term, and gives the list that holds m alone. That is XP_NO_LIST, and there are no
 * terms, if rounding could spoil them. *norm is that of A in the units that balance it. */
expint_status xp_find_terms(const xp_term_finder *finder, const double complex *a, uint32_t *base,
                            double *norm, expint_error *error);

#endif
