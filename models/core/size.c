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

double field_sizes(const model *m, const double *y, double sizes[MODEL_MAX_FIELDS]) {
    const xp_shape shape = model_shape(m);
    double fixed = 0;
    for (size_t field = 0; field < MODEL_MAX_FIELDS; field++)
        sizes[field] = 0;
    for (size_t c = 0; c < shape.components; c++, y += shape.length / shape.components) {
        double *size = &sizes[m->field_of[c]];
        *size =
            fmax(*size, comm_largest(m->comm, largest_modulus(m, y, m->fixed_entries, shape.size)));
        fixed = fmax(fixed, largest_modulus(m, y, 0, m->fixed_entries));
    }
    return comm_largest(m->comm, fixed);
}

/* Also gives the size of the largest field, with its mean. */
static double size_with(const model *m, const double *y, const double *least_sizes,
                        double *largest) {
    double sizes[MODEL_MAX_FIELDS], size = INFINITY;
    *largest = field_sizes(m, y, sizes);
    for (size_t field = 0; field < MODEL_MAX_FIELDS; field++) {
        const double own = fmax(sizes[field], least_sizes ? least_sizes[field] : 0);
        *largest = fmax(*largest, own);
        size = own > 0 ? fmin(size, own) : size;
    }
    return fmax(fmin(size, *largest), LEAST_SHARE_OF_SIZE * *largest);
}

double state_size(const model *m, const double *y) {
    return size_with(m, y, NULL, &(double){0});
}

double starting_size(const model *m, const double *y, double *largest) {
    return size_with(m, y, m->least_sizes, largest);
}

double unit_of_size(double size) {
    return exp2(10 * fmax(-40, fmin(40, round(log2(size) / 10))));
}
