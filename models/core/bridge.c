/* The noise inside a step, given what the whole step drew: an Ornstein-Uhlenbeck bridge. It is
 * built by halving the step, so it depends on the time alone and not on what else is asked for. */
#include "models/core/model.h"

/* The law is exact for times that are at least 2^-HALVINGS of a step apart. */
enum { HALVINGS = 16 };

/* For each noisy value: the state without noise, and the noise at both ends of a stretch. */
enum { QUIET, AT_LEFT, AT_RIGHT, KEPT };

static size_t noisy_values(const model *m) {
    return m->noisy_count * model_shape(m).planes;
}

size_t bridge_doubles(const model *m) {
    return KEPT * noisy_values(m);
}

static double *value_in(const model *m, double *y, size_t i) {
    const size_t planes = model_shape(m).planes;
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
    double a = NAN, early = 0, late = 0, pull = 0, spread = 0;
    for (size_t i = 0; i < noisy_values(m); i++, kept += KEPT) {
        const double *value = value_in(m, y, i),
                     rate = m->problem.diagonal[model_rate_index(m, (size_t)(value - y))];
        if (rate != a) {
            a = rate;
            const double whole = noise_time(a, before + after);
            early = exp(a * before);
            late = exp(a * after);
            pull = late * noise_time(a, before) / whole;
            spread = sqrt(noise_time(a, after) / whole);
        }
        kept[end] = early * kept[AT_LEFT] + pull * (kept[AT_RIGHT] - early * late * kept[AT_LEFT]) +
                    spread * *value;
    }
}

/* The bridge is built in the frame that turns with A, and agrees with ours at the step's end. */
static void turn_back(const model *m, double time, double *kept, double *y) {
    for (size_t i = 0; i < noisy_values(m); i += 2, kept += 2 * KEPT) {
        const double frequency =
            m->problem.diagonal_imag[model_rate_index(m, (size_t)(value_in(m, y, i) - y))];
        const double complex turned =
            (kept[AT_LEFT] + I * kept[KEPT + AT_LEFT]) * cexp(-I * (frequency * time));
        kept[AT_LEFT] = creal(turned);
        kept[KEPT + AT_LEFT] = cimag(turned);
    }
}

void bridge_add(model *m, random_stream stream, double h, double passed, double *scratch,
                double *y) {
    if (m->ops->add_noise_inside) {
        m->ops->add_noise_inside(m, stream, h, passed, y);
        return;
    }
    const double remaining = h - passed;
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
    if (m->problem.diagonal_imag)
        turn_back(m, remaining, scratch, y);
    for (size_t i = 0; i < noisy_values(m); i++)
        *value_in(m, y, i) = scratch[KEPT * i + QUIET] + scratch[KEPT * i + AT_LEFT];
}
