/* A pack is a vector of `real`: of floats if the file that includes this defines IN_SINGLE, and
 * else of doubles. */
#ifndef MODELS_FOURIER_PACKS_H
#define MODELS_FOURIER_PACKS_H

#include "expint/base/simd.h"

#ifdef IN_SINGLE
typedef float real;
#define HALVES 2
#else
typedef double real;
#define HALVES 1
#endif

#define WIDTH ((size_t)LANES * HALVES)
#define UNROLLED _Pragma("GCC unroll 16")

typedef real pack __attribute__((vector_size(sizeof(vec))));
typedef real pack_in_memory __attribute__((vector_size(sizeof(vec)), aligned(sizeof(real))));

typedef struct {
    pack re, im;
} cpack;

XP_INLINE pack pack_load(const real *from) {
    return *(const pack_in_memory *)from;
}

XP_INLINE void pack_store(real *to, pack value) {
    *(pack_in_memory *)to = value;
}

/* sum + factor value */
XP_INLINE pack pack_add_scaled(pack sum, real factor, pack value) {
#if !defined(IN_SINGLE)
    return vec_add_product(sum, vec_all(factor), value);
#elif LANES > 2
    return VEC_INTRINSIC(fmadd_ps)(VEC_INTRINSIC(set1_ps)(factor), value, sum);
#elif defined(__aarch64__)
    return vfmaq_n_f32(sum, value, factor);
#else
    return sum + factor * value;
#endif
}

XP_INLINE pack pack_sub_scaled(pack sum, real factor, pack value) {
#if !defined(IN_SINGLE)
    return vec_sub_product(sum, vec_all(factor), value);
#elif LANES > 2
    return VEC_INTRINSIC(fnmadd_ps)(VEC_INTRINSIC(set1_ps)(factor), value, sum);
#elif defined(__aarch64__)
    return vfmsq_n_f32(sum, value, factor);
#else
    return sum - factor * value;
#endif
}

/* A pack of doubles from memory. In single precision they are scaled, and raise the peak. */
XP_INLINE pack pack_narrow(const double *from, double scale, vec *peak) {
#ifdef IN_SINGLE
    const vec low = vec_load(from), high = vec_load(from + LANES);
    *peak = vec_max(*peak, vec_max(vec_abs(low), vec_abs(high)));
#if LANES == 8
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(scale * low)),
                              _mm512_cvtpd_ps(scale * high), 1);
#elif LANES == 4
    return _mm256_set_m128(_mm256_cvtpd_ps(scale * high), _mm256_cvtpd_ps(scale * low));
#elif defined(__aarch64__)
    return vcvt_high_f32_f64(vcvt_f32_f64(scale * low), scale * high);
#else
    return (pack){(float)(scale * low[0]), (float)(scale * low[1]), (float)(scale * high[0]),
                  (float)(scale * high[1])};
#endif
#else
    (void)scale, (void)peak;
    return vec_load(from);
#endif
}

XP_INLINE void pack_widen(double *to, double scale, pack value) {
#if !defined(IN_SINGLE)
    vec_store(to, scale * value);
#elif LANES == 8
    vec_store(to, scale * _mm512_cvtps_pd(_mm512_castps512_ps256(value)));
    vec_store(to + LANES, scale * _mm512_cvtps_pd(_mm512_extractf32x8_ps(value, 1)));
#elif LANES == 4
    vec_store(to, scale * _mm256_cvtps_pd(_mm256_castps256_ps128(value)));
    vec_store(to + LANES, scale * _mm256_cvtps_pd(_mm256_extractf128_ps(value, 1)));
#elif defined(__aarch64__)
    vec_store(to, scale * vcvt_f64_f32(vget_low_f32(value)));
    vec_store(to + LANES, scale * vcvt_high_f64_f32(value));
#else
    vec_store(to, scale * (vec){value[0], value[1]});
    vec_store(to + LANES, scale * (vec){value[2], value[3]});
#endif
}

#define TWO_LANES(rule, a, b, i) rule(a, b, i), rule(a, b, (i) + 1)
#define FOUR_LANES(rule, a, b, i) TWO_LANES(rule, a, b, i), TWO_LANES(rule, a, b, (i) + 2)
#define EIGHT_LANES(rule, a, b, i) FOUR_LANES(rule, a, b, i), FOUR_LANES(rule, a, b, (i) + 4)
#if LANES * HALVES == 16
#define EACH_LANE(rule, a, b) EIGHT_LANES(rule, a, b, 0), EIGHT_LANES(rule, a, b, 8)
#elif LANES * HALVES == 8
#define EACH_LANE(rule, a, b) EIGHT_LANES(rule, a, b, 0)
#elif LANES * HALVES == 4
#define EACH_LANE(rule, a, b) FOUR_LANES(rule, a, b, 0)
#else
#define EACH_LANE(rule, a, b) TWO_LANES(rule, a, b, 0)
#endif

/* Rules for EACH_LANE: the lane of a pair of packs that goes to lane i. */
#define STEPPED(first, step, i) ((first) + (step) * (i))
/* Within each run of `size` lanes, the lower or upper halves of two packs in turn. */
#define ZIPPED(size, upper, i)                                                                     \
    ((i) / (size) * (size) + (i) % (size) / 2 + (upper) * (size) / 2 + (i) % 2 * WIDTH)
/* The even or odd runs of `size` lanes of two packs in turn. */
#define TRADED(size, odd, i) ((i) + (odd) * (size) + (i) / (size) % 2 * (WIDTH - (size)))

#define TRADE_RUNS(v, size)                                                                        \
    UNROLLED for (size_t i = 0; i < WIDTH; i++) {                                                  \
        if (i & (size))                                                                            \
            continue;                                                                              \
        const pack a = (v)[i], b = (v)[i + (size)];                                                \
        (v)[i] = VEC_SHUFFLE(a, b, EACH_LANE(TRADED, size, 0));                                    \
        (v)[i + (size)] = VEC_SHUFFLE(a, b, EACH_LANE(TRADED, size, 1));                           \
    }

XP_INLINE void pack_transpose(pack v[WIDTH]) {
#ifdef IN_SINGLE
    /* Single floats trade places in two instructions, but zip in one. */
    UNROLLED for (size_t turn = 0; turn < 2 * WIDTH / 4; turn++) {
        pack *four = v + turn / 2 * 4;
        const pack a = four[0], b = four[1], c = four[2], d = four[3];
        four[0] = VEC_SHUFFLE(a, c, EACH_LANE(ZIPPED, 4, 0));
        four[1] = VEC_SHUFFLE(a, c, EACH_LANE(ZIPPED, 4, 1));
        four[2] = VEC_SHUFFLE(b, d, EACH_LANE(ZIPPED, 4, 0));
        four[3] = VEC_SHUFFLE(b, d, EACH_LANE(ZIPPED, 4, 1));
    }
#else
    TRADE_RUNS(v, 1)
#endif
#if LANES >= 4
    TRADE_RUNS(v, (size_t)2 * HALVES)
#endif
#if LANES == 8
    TRADE_RUNS(v, (size_t)4 * HALVES)
#endif
}

#endif
