#include "models/engine/text_kind.h"

enum { CHANCES = 4 };

/* Flat spectra weigh the last shells, steep ones the first, and Kolmogorov's all alike. The
 * amplitudes bring out terms of each degree. There is no mean, which magnetic helicity could not
 * bear. */
static const probe_shape SHAPES[] = {{1, 1, 0, false},
                                     {1, 1, 1.0 / 3, false},
                                     {1, 1, 1, false},
                                     {1e-3, 1, 1.0 / 3, false},
                                     {1e3, 1, 2, false}};

/* Entries like those of n, at random. In a box, one that is zero to rounding gets its share. */
static void shuffle(const model *m, random_stream *stream, const double *n, double *v) {
    const text_model *text = text_of(m);
    const xp_shape shape = model_shape(m);
    const size_t length = shape.length / shape.components;
    for (size_t first = 0; first < shape.length; first += length) {
        double typical = 0;
        for (size_t at = first; m->grid.is_periodic && at < first + length; at++)
            typical += fabs(n[at]) / (double)length;
        for (size_t at = first; at < first + length; at++)
            v[at] = text->space->is_free(m, at)
                        ? (fabs(n[at]) + typical) * (random_bits(stream) >> 63 ? 1 : -1)
                        : 0;
    }
}

static void try_state(model *m, random_stream *stream, const double *y, double *scratch,
                      double *changes) {
    const text_model *text = text_of(m);
    const size_t count = text->balances.count;
    double *n = scratch, *v = scratch + model_shape(m).length, rates[MOST_QUANTITIES],
           by_chance[MOST_QUANTITIES] = {0};
    const double t = random_uniform(stream);
    text->space->evaluate(m, text->evaluators.nonlinear, &(evaluation){{t}, y, NULL, n});
    for (int chance = 0; chance < CHANCES; chance++) {
        shuffle(m, stream, n, v);
        text->space->totals(m, text->evaluators.rates, &(evaluation){{t}, y, v, rates});
        for (size_t i = 0; i < count; i++)
            by_chance[i] += fabs(rates[i]) / CHANCES;
    }
    text->space->totals(m, text->evaluators.rates, &(evaluation){{t}, y, n, rates});
    for (size_t i = 0; i < count; i++)
        if (isfinite(rates[i]) && isfinite(by_chance[i]))
            changes[i] =
                fmax(changes[i],
                     rates[i] == 0 ? 0 : fabs(rates[i]) / fmax(by_chance[i], fabs(rates[i])));
}

void invariants_measure(model *probe, double changes[MOST_QUANTITIES]) {
    const text_model *text = text_of(probe);
    const size_t length = model_shape(probe).length;
    double *y = text->slope, *scratch = y + length;
    for (size_t i = 0; i < MOST_QUANTITIES; i++)
        changes[i] = NAN;
    random_stream stream = random_start(1, 0);
    for (size_t trial = 0; trial < XP_COUNT(SHAPES); trial++) {
        probe_shape shape = text->is_polynomial ? SHAPES[trial] : smooth_probe(probe);
        shape.knee *= text->is_polynomial ? probe_least_wavenumber(probe) : 1;
        /* A function such as 1/u may make sense only near the start. */
        const bool is_near_start = !text->is_polynomial && trial % 2 == 0;
        shape.amplitude *= is_near_start ? 0.1 : 1;
        probe_state(probe, &stream, shape, y);
        if (is_near_start)
            probe->ops->initial(probe, &stream, scratch);
        for (size_t at = 0; is_near_start && at < length; at++)
            y[at] += scratch[at];
        try_state(probe, &stream, y, scratch, changes);
    }
}

bool invariant_holds(const model *probe, double change) {
    return change <= (text_of(probe)->is_polynomial || !probe->grid.is_periodic ? 1e-11 : 1e-5);
}
