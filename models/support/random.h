/* Blackman and Vigna's generator xoshiro256++, with a stream for each seed and member. */
#ifndef MODELS_SUPPORT_RANDOM_H
#define MODELS_SUPPORT_RANDOM_H

#include <complex.h>
#include <math.h>
#include <stdint.h>

enum { RANDOM_WORDS = 4 };

typedef struct {
    uint64_t words[RANDOM_WORDS];
} random_stream;

/* SplitMix64's finaliser: a bijection in which every bit moves every other. */
static inline uint64_t random_scramble(uint64_t bits) {
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

static inline random_stream random_start(uint64_t seed, uint64_t index) {
    const uint64_t golden = UINT64_C(0x9E3779B97F4A7C15);
    const uint64_t key = random_scramble(random_scramble(seed + golden) + index);
    random_stream stream;
    for (uint64_t i = 0; i < RANDOM_WORDS; i++)
        stream.words[i] = random_scramble(key + (i + 1) * golden);
    return stream;
}

static inline uint64_t random_bits(random_stream *stream) {
    uint64_t *w = stream->words;
    const uint64_t sum = w[0] + w[3], result = (sum << 23 | sum >> 41) + w[0], shifted = w[1] << 17;
    w[2] ^= w[0];
    w[3] ^= w[1];
    w[1] ^= w[2];
    w[0] ^= w[3];
    w[2] ^= shifted;
    w[3] = w[3] << 45 | w[3] >> 19;
    return result;
}

/* In [0, 1). */
static inline double random_uniform(random_stream *stream) {
    return (double)(int64_t)(random_bits(stream) >> 11) * 0x1p-53;
}

static inline double complex random_phase(random_stream *stream) {
    return cexp(I * (2 * M_PI * random_uniform(stream)));
}

/* Complex Gaussian with a mean squared modulus of 1, by Marsaglia's polar method. */
static inline double complex random_gaussian(random_stream *stream) {
    for (;;) {
        const double x = 2 * random_uniform(stream) - 1, y = 2 * random_uniform(stream) - 1;
        const double squared = x * x + y * y;
        if (squared < 1 && squared > 0) {
            const double factor = sqrt(-log(squared) / squared);
            return factor * x + I * (factor * y);
        }
    }
}

/* h phi_1(2 a h): the variance that unit white noise builds up in a time h under a damping a. */
static inline double noise_time(double a, double h) {
    const double z = 2 * a * h;
    return fabs(z) < 1e-5 ? h * (1 + z * (0.5 + z * (1.0 / 6))) : h * expm1(z) / z;
}

#endif
