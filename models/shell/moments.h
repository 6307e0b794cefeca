/* What the kernels that gather moments and densities share. */
#ifndef MODELS_SHELL_MOMENTS_H
#define MODELS_SHELL_MOMENTS_H

#include "expint/base/simd.h"
#include "models/shell/scaling.h"

XP_INLINE void add_to(double *sum, vec weight, vec value) {
    vec_store(sum, vec_add_product(vec_load(sum), weight, value));
}

/* Newton's method for x^(-1/3), from a guess that divides the exponent's bits by three. */
XP_INLINE vec cube_root(vec x) {
    const vec positive = vec_max(x, vec_all(1e-300));
    vec_bits third = ((vec_bits)positive >> 2) + ((vec_bits)positive >> 4);
    third += third >> 4;
    third += third >> 8;
    third += third >> 16;
    vec root = (vec)(INT64_C(0x553EF0FF00000000) - third);
    for (int i = 0; i < 4; i++)
        root = vec_add_product(root, root * (1.0 / 3),
                               vec_sub_product(vec_all(1), positive * root, root * root));
    return x * root * root;
}

XP_INLINE void count_in_bins(size_t stride, size_t first, vec squared, double weight,
                             double *bins) {
    const vec clamped = -vec_max(-vec_max(squared, vec_all(0x1p-96)), vec_all(-0x1.fp31));
    const vec_bits index = ((vec_bits)clamped >> SHELL_BIN_SHIFT) - SHELL_FIRST_BIN;
    /* Shells run fastest, since neighbours have like amplitudes and then share lines of cache. */
    for (size_t lane = 0; lane < LANES; lane++)
        bins[(size_t)index[lane] * stride + first + lane] += weight;
}

#endif
