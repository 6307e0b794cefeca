#include "models/space/text_model.h"

double probe_least_wavenumber(const model *m) {
    double least = INFINITY;
    for (size_t i = 0; i < m->problem.size; i++)
        if (m->ops->wavenumber(m, i) > 0)
            least = fmin(least, m->ops->wavenumber(m, i));
    return least;
}

probe_shape smooth_probe(const model *m) {
    return (probe_shape){0.2, 2 * probe_least_wavenumber(m), m->grid.is_periodic ? 16 : 1, true};
}

void probe_state(model *m, random_stream *stream, probe_shape shape, double *y) {
    const text_model *text = text_of(m);
    const xp_shape state = model_shape(m);
    for (size_t i = 0; i < state.size; i++) {
        const double k = m->ops->wavenumber(m, i),
                     size = k == 0 && !shape.has_mean
                                ? 0
                                : shape.amplitude * pow(hypot(1, k / shape.knee), -shape.slope);
        for (size_t at = i; at < state.length; at += state.stride)
            y[at] = text->space->is_free(m, at) ? size * (2 * random_uniform(stream) - 1) : 0;
    }
    if (m->ops->constrain)
        m->ops->constrain(m, y);
}
