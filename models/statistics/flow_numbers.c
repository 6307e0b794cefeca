#include "models/statistics/flow.h"

#include <math.h>
#include <string.h>

enum { TAYLOR_REYNOLDS, KOLMOGOROV_LENGTH, KMAX_ETA, INTEGRAL_LENGTH, THIRD };

const char *flow_number_name(int dimensions, size_t which) {
    static const char *const NAMES[] = {"taylor_reynolds", "kolmogorov_length", "kmax_eta",
                                        "integral_length", "helicity"};
    return which == THIRD && dimensions == 2 ? "palinstrophy" : NAMES[which];
}

/* k . (re u x im u), of which u* . curl u is twice. */
static double twist(const mode_arrays *modes, const double *u, size_t i) {
    const size_t stride = modes->stride;
    double sum = 0;
    for (size_t c = 0; c < 3; c++) {
        const double *next = u + 2 * ((c + 1) % 3) * stride + i,
                     *last = u + 2 * ((c + 2) % 3) * stride + i;
        sum +=
            mode_array(modes, MODE_KX + c)[i] * (next[0] * last[stride] - last[0] * next[stride]);
    }
    return sum;
}

typedef struct {
    const mode_arrays *modes;
    const double *u, *rates;
    double friction; /* the rate of the mean */
} velocity_modes;

static void add_integrals(const void *context, size_t begin, size_t end, double *restrict sums) {
    const velocity_modes *flow = context;
    const mode_arrays *modes = flow->modes;
    const spectral_grid *grid = &modes->grid;
    const size_t stride = modes->stride;
    const bool is_plane = grid->dimensions == 2;
    const double *u = flow->u;
    for (size_t i = begin + (grid->first + begin == 0); i < end; i++) {
        const double weight = mode_array(modes, MODE_WEIGHT)[i],
                     k_squared = mode_array(modes, MODE_K_SQUARED)[i],
                     kx = mode_array(modes, MODE_KX)[i], rate = flow->rates[i] - flow->friction,
                     first = weight * (u[i] * u[i] + u[stride + i] * u[stride + i]);
        double energy = first;
        for (size_t plane = 2; plane < 2 * (size_t)grid->dimensions; plane++)
            energy += weight * u[plane * stride + i] * u[plane * stride + i];
        sums[FLOW_ENERGY] += energy;
        sums[FLOW_ENSTROPHY] += k_squared * energy;
        sums[FLOW_ENERGY_PER_K] += energy / sqrt(k_squared);
        sums[FLOW_LOSS] -= 2 * rate * (is_plane ? k_squared : 1) * energy;
        sums[FLOW_THIRD] +=
            is_plane ? k_squared * k_squared * energy : 4 * weight * twist(modes, u, i);
        sums[FLOW_SQUARED_GRADIENT] += 2 * kx * kx * first;
    }
}

void flow_integrals(const mode_arrays *modes, const double *u, const double *rates,
                    double integrals[FLOW_INTEGRALS]) {
    _Static_assert((int)FLOW_INTEGRALS <= (int)MOST_MODE_SUMS, "one pass gives them all");
    const spectral_grid *grid = &modes->grid;
    velocity_modes flow = {modes, u, rates, grid->first == 0 && grid->count > 0 ? rates[0] : 0};
    double sums[MOST_MODE_SUMS];
    comm_sum(grid->comm, &flow.friction, 1);
    spectral_sum(grid, add_integrals, &flow, sums);
    memcpy(integrals, sums, FLOW_INTEGRALS * sizeof *sums);
}

void flow_numbers(const spectral_grid *grid, const double integrals[FLOW_INTEGRALS],
                  double numbers[MODEL_MAX_NUMBERS]) {
    const bool is_plane = grid->dimensions == 2;
    const double energy = integrals[FLOW_ENERGY], enstrophy = integrals[FLOW_ENSTROPHY],
                 loss = integrals[FLOW_LOSS],
                 viscosity =
                     loss > 0 ? loss / (2 * (is_plane ? integrals[FLOW_THIRD] : enstrophy)) : NAN;
    const double speed = sqrt(2 * energy / grid->dimensions),
                 microscale = sqrt((is_plane ? 4 : 5) * energy / enstrophy);
    double reach = INFINITY;
    for (int d = 0; d < grid->dimensions; d++) {
        const size_t cut = (grid->points[d] - 1) / 3;
        reach = fmin(reach, 2 * M_PI / grid->length[d] * (double)cut);
    }
    numbers[TAYLOR_REYNOLDS] = speed * microscale / viscosity;
    numbers[KOLMOGOROV_LENGTH] =
        is_plane ? sqrt(viscosity / cbrt(loss)) : sqrt(viscosity * sqrt(viscosity / loss));
    numbers[KMAX_ETA] = reach * numbers[KOLMOGOROV_LENGTH];
    numbers[INTEGRAL_LENGTH] = (is_plane ? 2 : 0.75 * M_PI) * integrals[FLOW_ENERGY_PER_K] / energy;
    numbers[THIRD] = integrals[FLOW_THIRD];
}
