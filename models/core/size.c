#include "models/core/size.h"

/* Of entries first..end - 1 of a component. */
static double largest_modulus(const model *m, const double *y, size_t first, size_t end) {
    const double *im = m->problem.is_complex ? y + expint_stride(m->problem.size) : y;
    double bound = 0;
    for (size_t i = first; i < end; i++) {
        const double part = fabs(y[i]) > fabs(im[i]) ? fabs(y[i]) : fabs(im[i]);
        bound = part > bound ? part : bound;
    }
    if (im == y || bound == 0)
        return bound;
    const double scale = 1 / bound;
    double largest = 0;
    for (size_t i = first; i < end; i++) {
        const double squared = y[i] * scale * (y[i] * scale) + im[i] * scale * (im[i] * scale);
        largest = squared > largest ? squared : largest;
    }
    return bound * sqrt(largest);
}

double state_size(const model *m, const double *y) {
    const xp_shape shape =
        xp_shape_of(m->problem.size, m->problem.components, m->problem.is_complex);
    double parts[1 + MODEL_MAX_FIELDS] = {0}, largest = 0;
    for (size_t c = 0; c < shape.components; c++, y += shape.length / shape.components) {
        double *part = parts + 1 + (shape.is_complex ? 0 : c);
        *part = fmax(*part, largest_modulus(m, y, m->fixed_entries, shape.size));
        parts[0] = fmax(parts[0], largest_modulus(m, y, 0, m->fixed_entries));
    }
    for (size_t i = 0; i < XP_COUNT(parts); i++)
        largest = fmax(largest, parts[i] = team_largest(m->team, parts[i]));
    double size = largest;
    for (size_t i = 1; i < XP_COUNT(parts); i++)
        if (parts[i] > 0)
            size = fmin(size, parts[i]);
    return fmax(size, LEAST_SHARE_OF_SIZE * largest);
}

double unit_of_size(double size) {
    return exp2(10 * fmax(-40, fmin(40, round(log2(size) / 10))));
}
