#include "models/spectral/flow_numbers.h"

#include <string.h>

enum { TAYLOR_REYNOLDS, KOLMOGOROV_LENGTH, KMAX_ETA, INTEGRAL_LENGTH, THIRD };

const char *flow_number_name(int dimensions, size_t which) {
    static const char *const NAMES[] = {"taylor_reynolds", "kolmogorov_length", "kmax_eta",
                                        "integral_length", "helicity"};
    return which == THIRD && dimensions == 2 ? "palinstrophy" : NAMES[which];
}

/* k . (re u x im u), of which u* . curl u is twice. */
static double twist(const spectral_model *self, const double *u, size_t i) {
    const size_t stride = self->stride;
    double sum = 0;
    for (size_t c = 0; c < 3; c++) {
        const double *next = u + 2 * ((c + 1) % 3) * stride + i,
                     *last = u + 2 * ((c + 2) % 3) * stride + i;
        sum += spectral_array(self, MODE_KX + c)[i] *
               (next[0] * last[stride] - last[0] * next[stride]);
    }
    return sum;
}

void flow_integrals(model *m, double t, const double *y, double integrals[FLOW_INTEGRALS]) {
    const spectral_model *self = (spectral_model *)m;
    const flow_view *view = &self->flow.view;
    const double *u = view->modes(m, t, y);
    const size_t stride = self->stride;
    const bool is_plane = self->grid.dimensions == 2;
    double friction = view->rates && m->fixed_entries > 0 ? view->rates[0] : 0,
           sums[FLOW_INTEGRALS] = {0};
    comm_sum(m->comm, &friction, 1);
    for (size_t i = m->fixed_entries; i < self->grid.count; i++) {
        const double weight = spectral_array(self, MODE_WEIGHT)[i],
                     k_squared = spectral_array(self, MODE_K_SQUARED)[i],
                     kx = spectral_array(self, MODE_KX)[i], ky = spectral_array(self, MODE_KY)[i];
        const double first = weight * (u[i] * u[i] + u[stride + i] * u[stride + i]),
                     rate = view->rates ? view->rates[i] - friction
                                        : damping_at(&view->viscous, k_squared);
        double energy = first;
        for (size_t plane = 2; plane < 2 * view->components; plane++)
            energy += weight * u[plane * stride + i] * u[plane * stride + i];
        sums[FLOW_ENERGY] += energy;
        sums[FLOW_ENSTROPHY] += k_squared * energy;
        sums[FLOW_ENERGY_PER_K] += energy / sqrt(k_squared);
        sums[FLOW_LOSS] -= 2 * rate * (is_plane ? k_squared : 1) * energy;
        sums[FLOW_THIRD] +=
            is_plane ? k_squared * k_squared * energy : 4 * weight * twist(self, u, i);
        sums[FLOW_SQUARED_GRADIENT] +=
            2 * kx * kx * first * (view->components == 1 ? ky * ky / k_squared : 1);
    }
    comm_sum(m->comm, sums, FLOW_INTEGRALS);
    memcpy(integrals, sums, sizeof sums);
}

void flow_numbers(const spectral_model *self, const double integrals[FLOW_INTEGRALS],
                  double numbers[MODEL_MAX_NUMBERS]) {
    const bool is_plane = self->grid.dimensions == 2;
    const double energy = integrals[FLOW_ENERGY], enstrophy = integrals[FLOW_ENSTROPHY],
                 loss = integrals[FLOW_LOSS],
                 viscosity =
                     loss > 0 ? loss / (2 * (is_plane ? integrals[FLOW_THIRD] : enstrophy)) : NAN;
    const double speed = sqrt(2 * energy / self->grid.dimensions),
                 microscale = sqrt((is_plane ? 4 : 5) * energy / enstrophy);
    double reach = INFINITY;
    for (int d = 0; d < self->grid.dimensions; d++) {
        const size_t cut = (self->grid.points[d] - 1) / 3;
        reach = fmin(reach, 2 * M_PI / self->grid.length[d] * (double)cut);
    }
    numbers[TAYLOR_REYNOLDS] = speed * microscale / viscosity;
    numbers[KOLMOGOROV_LENGTH] =
        is_plane ? sqrt(viscosity / cbrt(loss)) : sqrt(viscosity * sqrt(viscosity / loss));
    numbers[KMAX_ETA] = reach * numbers[KOLMOGOROV_LENGTH];
    numbers[INTEGRAL_LENGTH] = (is_plane ? 2 : 0.75 * M_PI) * integrals[FLOW_ENERGY_PER_K] / energy;
    numbers[THIRD] = integrals[FLOW_THIRD];
}
