/* White noise on a few shells. A step takes so little time that drawing the noise would show. */
#ifndef MODELS_SHELLS_NOISE_H
#define MODELS_SHELLS_NOISE_H

#include "models/support/random.h"

#include <stddef.h>

enum { NOISE_AHEAD = 32, NOISE_SCALES = 64 };

/* What a step of size h brings to a shell: a Gaussian times `size`. Each real part also gains the
 * variance `faded`, which the damping takes away within the step. */
typedef struct {
    size_t forced;
    double h, size, faded;
} noise_scale;

typedef struct {
    /* The next Gaussians of a stream, and its state before each. */
    random_stream streams[NOISE_AHEAD + 1];
    double complex ahead[NOISE_AHEAD];
    size_t next;

    noise_scale scales[NOISE_SCALES];
} shell_noise;

void shell_noise_draw_ahead(shell_noise *noise, random_stream stream);

/* The same value as random_gaussian. */
static inline double complex shell_noise_gaussian(shell_noise *noise, random_stream *stream) {
    uint64_t difference = 0;
    for (size_t i = 0; i < RANDOM_WORDS; i++)
        difference |= noise->streams[noise->next].words[i] ^ stream->words[i];
    if (difference != 0) {
        const double complex value = random_gaussian(stream);
        noise->streams[noise->next = NOISE_AHEAD] = *stream;
        return value;
    }
    if (noise->next == NOISE_AHEAD)
        shell_noise_draw_ahead(noise, *stream);
    *stream = noise->streams[noise->next + 1];
    return noise->ahead[noise->next++];
}

/* For forced shell i, whose linear rate is a and whose variance grows at `rate`. Nearby step sizes
 * have different places. */
static inline const noise_scale *shell_noise_scale(shell_noise *noise, size_t i, double a,
                                                   double rate, double h) {
    const union {
        double value;
        uint64_t bits;
    } step = {h};
    noise_scale *scale = &noise->scales[((step.bits >> 49) + 21 * i) % NOISE_SCALES];
    if (scale->h != h || scale->forced != i) {
        const double time = noise_time(a, h);
        *scale = (noise_scale){i, h, sqrt(2 * rate * time), rate * (h - time)};
    }
    return scale;
}

#endif
