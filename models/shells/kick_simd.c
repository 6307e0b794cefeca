/* Adds the white noise of a step. */
#include "expint/base/simd.h"
#include "models/shells/shell_model.h"

/* It stores a whole vector, which the next step can load without waiting for memory. */
XP_INLINE void push_entry(double *y, size_t offset, double push) {
    static const int64_t LANE[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec_bits lanes;
    memcpy(&lanes, LANE, sizeof lanes);
    double *at = y + offset / LANES * LANES;
    vec_store(at,
              vec_load(at) + (vec)((lanes == (int64_t)(offset % LANES)) & (vec_bits)vec_all(push)));
}

XP_INLINE double kick_planes(size_t planes, shell_model *self, double h, random_stream *stream,
                             double *y) {
    const shell_forcing *forcing = &self->forcing;
    const hessian_row *row = self->text.hessians;
    double energy = 0;
    for (size_t i = 0; i < forcing->count; i++) {
        const size_t n = forcing->shells[i];
        const noise_scale *scale =
            shell_noise_scale(&self->noise, i, forcing->rates[n], forcing->variance_rates[i], h);
        const double complex push = scale->size * shell_noise_gaussian(&self->noise, stream);
        for (size_t plane = 0; plane < planes; plane++, row++) {
            const size_t offset = forcing->offset + plane * self->stride + n;
            const double own = plane == 0 ? creal(push) : cimag(push);
            energy += hessian_gain(row, offset, own, scale->faded, y, self->text.base.kicked);
            push_entry(y, offset, own);
        }
    }
    return energy;
}

static double kick(model *m, double h, random_stream *stream, double *y) {
    shell_model *self = (shell_model *)m;
    for (size_t i = 1; i < m->budget_count; i++)
        m->kicked[i] = 0;
    return self->text.forced->kind == COMPLEX_FIELD ? kick_planes(2, self, h, stream, y)
                                                    : kick_planes(1, self, h, stream, y);
}

const kick_kernels XP_VARIANT(kick_kernels) = {kick};
