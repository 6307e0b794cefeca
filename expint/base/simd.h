/* Vectors of doubles as wide as the instruction set that a *_simd.c file is compiled for. */
#ifndef EXPINT_BASE_SIMD_H
#define EXPINT_BASE_SIMD_H

#include "expint/base/machine.h"

#include <math.h>
#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define XP_INLINE static inline __attribute__((always_inline))

#if defined(XP_FOR_AVX512)
#define XP_VARIANT(name) name##_avx512
#define VEC_INTRINSIC(name) _mm512_##name
#define LANES 8
#elif defined(XP_FOR_AVX2)
#define XP_VARIANT(name) name##_avx2
#define VEC_INTRINSIC(name) _mm256_##name
#define VEC_LANES_FROM(n) (n), (n) + 1, (n) + 2, (n) + 3
#define LANES 4
#else
#define XP_VARIANT(name) name##_baseline
#define VEC_LANES_FROM(n) (n), (n) + 1
#define LANES 2
#endif

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t vec_bits __attribute__((vector_size(LANES * sizeof(double))));
typedef double vec_in_memory __attribute__((vector_size(LANES * sizeof(double)), aligned(8)));

#if defined(__clang__) || __GNUC__ >= 12
#define VEC_SHUFFLE(low, high, ...) __builtin_shufflevector(low, high, __VA_ARGS__)
#else
#define VEC_INTEGERS_LIKE(v) __typeof__(((v) < 0)[0]) __attribute__((vector_size(sizeof(v))))
#define VEC_SHUFFLE(low, high, ...)                                                                \
    __builtin_shuffle(low, high, (VEC_INTEGERS_LIKE(low)){__VA_ARGS__})
#endif

/* The vector that starts n lanes into the pair low, high. */
#if LANES == 8
#define VEC_FROM(low, high, n) ((vec)_mm512_alignr_epi64((__m512i)(high), (__m512i)(low), n))
#else
#define VEC_FROM(low, high, n) VEC_SHUFFLE(low, high, VEC_LANES_FROM(n))
#endif

XP_INLINE vec vec_load(const double *from) {
    return *(const vec_in_memory *)from;
}

XP_INLINE void vec_store(double *to, vec value) {
    *(vec_in_memory *)to = value;
}

XP_INLINE vec vec_all(double value) {
    return value - (vec){0};
}

XP_INLINE vec vec_abs(vec value) {
    return (vec)((vec_bits)value & INT64_MAX);
}

XP_INLINE vec vec_choose(vec_bits where, vec chosen, vec otherwise) {
    return (vec)((where & (vec_bits)chosen) | (~where & (vec_bits)otherwise));
}

/* Fusing is spelt out, and off otherwise, so that equal formulas give equal bits. */
#if LANES > 2
XP_INLINE vec vec_add_product(vec sum, vec left, vec right) {
    return VEC_INTRINSIC(fmadd_pd)(left, right, sum);
}

XP_INLINE vec vec_sub_product(vec sum, vec left, vec right) {
    return VEC_INTRINSIC(fnmadd_pd)(left, right, sum);
}

XP_INLINE vec vec_max(vec left, vec right) {
    return VEC_INTRINSIC(max_pd)(left, right);
}

XP_INLINE vec vec_sqrt(vec value) {
    return VEC_INTRINSIC(sqrt_pd)(value);
}
#elif defined(__aarch64__)
XP_INLINE vec vec_add_product(vec sum, vec left, vec right) {
    return vfmaq_f64(sum, left, right);
}

XP_INLINE vec vec_sub_product(vec sum, vec left, vec right) {
    return vfmsq_f64(sum, left, right);
}

XP_INLINE vec vec_max(vec left, vec right) {
    return vmaxq_f64(left, right);
}

XP_INLINE vec vec_sqrt(vec value) {
    return vsqrtq_f64(value);
}
#else
XP_INLINE vec vec_add_product(vec sum, vec left, vec right) {
    return sum + left * right;
}

XP_INLINE vec vec_sub_product(vec sum, vec left, vec right) {
    return sum - left * right;
}

XP_INLINE vec vec_max(vec left, vec right) {
    return vec_choose(left > right, left, right);
}

XP_INLINE vec vec_sqrt(vec value) {
    return (vec){sqrt(value[0]), sqrt(value[1])};
}
#endif

XP_INLINE double vec_total(vec value) {
#if LANES > 4
    value += VEC_FROM(value, value, 4);
#endif
#if LANES > 2
    value += VEC_FROM(value, value, 2);
#endif
    return value[0] + value[1];
}

XP_INLINE double vec_largest(vec value) {
#if LANES > 4
    value = vec_max(value, VEC_FROM(value, value, 4));
#endif
#if LANES > 2
    value = vec_max(value, VEC_FROM(value, value, 2));
#endif
    return value[0] > value[1] ? value[0] : value[1];
}

typedef struct {
    vec re, im;
} cvec;

/* The imaginary parts lie `stride` doubles after the real ones. */
XP_INLINE cvec cvec_load(const double *from, size_t stride) {
    return (cvec){vec_load(from), vec_load(from + stride)};
}

/* Each lane from its own array, which has the real part at `index` and the imaginary part next. */
XP_INLINE cvec cvec_gather(const double *const *arrays, size_t index) {
#if LANES == 2
    return (cvec){{arrays[0][index], arrays[1][index]},
                  {arrays[0][index + 1], arrays[1][index + 1]}};
#else
    vec alternate[2];
    for (size_t i = 0; i < 2; i++) {
        const __m256d low = _mm256_loadu2_m128d(arrays[2 + i] + index, arrays[i] + index);
#if LANES == 8
        const __m256d high = _mm256_loadu2_m128d(arrays[6 + i] + index, arrays[4 + i] + index);
        alternate[i] = _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
#else
        alternate[i] = low;
#endif
    }
    return (cvec){VEC_INTRINSIC(unpacklo_pd)(alternate[0], alternate[1]),
                  VEC_INTRINSIC(unpackhi_pd)(alternate[0], alternate[1])};
#endif
}

XP_INLINE void cvec_store(double *to, size_t stride, cvec value) {
    vec_store(to, value.re);
    vec_store(to + stride, value.im);
}

XP_INLINE cvec cvec_scale(vec factor, cvec value) {
    return (cvec){factor * value.re, factor * value.im};
}

XP_INLINE cvec cvec_add_scaled(cvec sum, vec factor, cvec value) {
    return (cvec){vec_add_product(sum.re, factor, value.re),
                  vec_add_product(sum.im, factor, value.im)};
}

XP_INLINE cvec cvec_add_product(cvec sum, cvec left, cvec right) {
    sum = cvec_add_scaled(sum, left.re, right);
    return (cvec){vec_sub_product(sum.re, left.im, right.im),
                  vec_add_product(sum.im, left.im, right.re)};
}

XP_INLINE cvec cvec_conjugate(cvec value) {
    return (cvec){value.re, -value.im};
}

XP_INLINE vec cvec_squared(cvec value) {
    return vec_add_product(value.re * value.re, value.im, value.im);
}

#endif
