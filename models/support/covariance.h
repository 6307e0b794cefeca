/* The law of the small linear equation dx = A x dt + dW, where dW has the covariance B dt. All
 * matrices are n x n, by rows. */
#ifndef MODELS_SUPPORT_COVARIANCE_H
#define MODELS_SUPPORT_COVARIANCE_H

#include "models/support/random.h"

#include <stdbool.h>
#include <stddef.h>

enum { LARGEST_LAW = 128 };

/* After a time h, x has become E x plus a Gaussian with the covariance C, where
 *
 *     E = exp(h A),    C = the integral of exp(s A) B exp(s A)^T over s from 0 to h. */
typedef struct {
    size_t n;
    double *propagator, *covariance; /* E and C */
} transition;

/* Both need two matrices of scratch. The second gives the transition over twice the time, and its
 * two may be the same. */
void transition_find(const transition *law, const double *a, const double *b, double h,
                     double *scratch);
void transition_double(const transition *half, const transition *whole, double *scratch);

/* C = L L^T, by Cholesky's method with pivots, since C is often singular. */
typedef struct {
    size_t n, rank;
    double *columns; /* of L, one after another */
    uint8_t pivots[LARGEST_LAW];
} covariance_root;

/* The root needs its n and its memory. */
void root_find(covariance_root *root, const double *covariance);

/* x += L xi, for unit Gaussians xi. */
void root_add_draw(const covariance_root *root, random_stream *stream, double *x);

/* Replaces x, which must be a possible draw, by a w with C w = x. */
void root_solve(const covariance_root *root, double *x);

/* sum += factor M x, or the same with the transpose of M. */
void matrix_add_product(size_t n, double factor, const double *matrix, bool transposes,
                        const double *x, double *sum);

#endif
