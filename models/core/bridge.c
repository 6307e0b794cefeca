#include "models/core/bridge.h"

/* The law is exact for times that are at least 2^-HALVINGS of a step apart. */
enum { HALVINGS = 16 };

/* For each noisy value: the state without noise, and the noise at both ends of a stretch. */
enum { QUIET, AT_LEFT, AT_RIGHT, KEPT };

static size_t noisy_values(const model *m) {
    return m->noisy_count *
           xp_shape_of(m->problem.size, m->problem.components, m->problem.is_complex).planes;
}

size_t bridge_doubles(const model *m) {
    return KEPT * noisy_values(m);
}

static double *value_in(const model *m, double *y, size_t i) {
    const size_t planes = noisy_values(m) / m->noisy_count;
    return y + i % planes * expint_stride(m->problem.size) + m->noisy[i / planes];
}

/* Leaves the noise of that duration alone in the noisy values of y. */
static void draw(model *m, random_stream stream, double duration, double *y) {
    for (size_t i = 0; i < noisy_values(m); i++)
        *value_in(m, y, i) = 0;
    m->ops->kick(m, duration, &stream, y);
}

/* The noise at `before` from the left end and `after` from the right, to one of the two. */
static void fill_in(model *m, random_stream stream, double before, double after, int end,
                    double *kept, double *y) {
    draw(m, stream, before, y);
    for (size_t entry = 0, i = 0; entry < m->noisy_count; entry++) {
        const double a = m->problem.diagonal[m->noisy[entry]],
                     whole = noise_time(a, before + after);
        const double early = exp(a * before), late = exp(a * after),
                     pull = late * noise_time(a, before) / whole,
                     spread = sqrt(noise_time(a, after) / whole);
        for (; i < (entry + 1) * noisy_values(m) / m->noisy_count; i++, kept += KEPT)
            kept[end] = early * kept[AT_LEFT] +
                        pull * (kept[AT_RIGHT] - early * late * kept[AT_LEFT]) +
                        spread * *value_in(m, y, i);
    }
}

void bridge_add(model *m, random_stream stream, double h, double passed, double *scratch,
                double *y) {
    for (size_t i = 0; i < noisy_values(m); i++)
        scratch[KEPT * i + QUIET] = *value_in(m, y, i);
    draw(m, stream, h, y);
    for (size_t i = 0; i < noisy_values(m); i++) {
        scratch[KEPT * i + AT_LEFT] = 0;
        scratch[KEPT * i + AT_RIGHT] = *value_in(m, y, i);
    }
    const uint64_t key = stream.words[0] ^ random_scramble(stream.words[1]);
    uint64_t stretch = 1;
    for (int level = 0; level < HALVINGS; level++) {
        h /= 2;
        const bool is_later = passed >= h;
        fill_in(m, random_start(key, stretch), h, h, is_later ? AT_LEFT : AT_RIGHT, scratch, y);
        passed -= is_later ? h : 0;
        stretch = 2 * stretch + is_later;
    }
    fill_in(m, random_start(key, stretch), passed, fmax(0, h - passed), AT_LEFT, scratch, y);
    for (size_t i = 0; i < noisy_values(m); i++)
        *value_in(m, y, i) = scratch[KEPT * i + QUIET] + scratch[KEPT * i + AT_LEFT];
}
