#include "expint/base/simd.h"
#include "models/classical/stencil.h"

/* The matrix (1/3, 1, 1/3) is (1 + r E)(1 + r/E) / (3r), where E shifts by a cell. Each factor's
 * inverse is a recursion that forgets its start to rounding within the ghost cells. */
static void compact(size_t count, const double *cells, double *slopes) {
    const double r = (3 - sqrt(5)) / 2;
    const size_t end = count + 2 * (size_t)COMPACT_GHOSTS - 2;
    double forward[STENCIL_PITCH] = {0}, running = 0;
    for (size_t i = 2; i < end; i++) {
        running =
            (7.0 / 9 * (cells[i + 1] - cells[i - 1]) + 1.0 / 36 * (cells[i + 2] - cells[i - 2])) -
            r * running;
        forward[i] = running;
    }
    running = 0;
    for (size_t i = end; i-- > COMPACT_GHOSTS;) {
        running = forward[i] - r * running;
        slopes[i - COMPACT_GHOSTS] = -3 * r * running;
    }
}

static void upwind(size_t count, const double *restrict cells, double *restrict slopes) {
    for (size_t i = 0; i < count; i++)
        slopes[i] = cells[i + WENO_GHOSTS - 1] - cells[i + WENO_GHOSTS];
}

XP_INLINE double squared(double value) {
    return value * value;
}

/* The state on the side of c at the face between c and d. */
XP_INLINE double reconstruct(double a, double b, double c, double d, double e) {
    const double epsilon = 1e-8, curvature = 13.0 / 12;
    const double s0 =
        squared(epsilon + curvature * squared(a - 2 * b + c) + 0.25 * squared(a - 4 * b + 3 * c));
    const double s1 = squared(epsilon + curvature * squared(b - 2 * c + d) + 0.25 * squared(b - d));
    const double s2 =
        squared(epsilon + curvature * squared(c - 2 * d + e) + 0.25 * squared(3 * c - 4 * d + e));
    /* The weights times s0 s1 s2, which leaves one division. */
    const double w0 = 0.1 * s1 * s2, w1 = 0.6 * s0 * s2, w2 = 0.3 * s0 * s1;
    return (w0 * (2 * a - 7 * b + 11 * c) + w1 * (5 * c + 2 * d - b) + w2 * (2 * c + 5 * d - e)) /
           (6 * (w0 + w1 + w2));
}

XP_INLINE double left_state(const double *u) {
    return reconstruct(u[0], u[1], u[2], u[3], u[4]);
}

XP_INLINE double right_state(const double *u) {
    return reconstruct(u[5], u[4], u[3], u[2], u[1]);
}

XP_INLINE void take_differences(size_t count, const double *restrict fluxes,
                                double *restrict slopes) {
    for (size_t i = 0; i < count; i++)
        slopes[i] = fluxes[i] - fluxes[i + 1];
}

static void weno(size_t count, const double *cells, double *slopes) {
    double fluxes[STENCIL_PITCH];
    for (size_t face = 0; face <= count; face++)
        fluxes[face] = left_state(cells + face);
    take_differences(count, fluxes, slopes);
}

typedef struct {
    double mass_flux, momentum_flux, energy_flux, speed;
} gas;

XP_INLINE gas gas_of(double density, double momentum, double energy) {
    const double velocity = momentum / density,
                 pressure = (ADIABATIC_INDEX - 1) * (energy - momentum * velocity / 2);
    return (gas){momentum, momentum * velocity + pressure, velocity * (energy + pressure),
                 fabs(velocity) + sqrt(ADIABATIC_INDEX * pressure / density)};
}

static void euler(size_t count, const double *cells, double *slopes) {
    double left[3][STENCIL_PITCH], right[3][STENCIL_PITCH], fluxes[3][STENCIL_PITCH];
    for (size_t field = 0; field < 3; field++) {
        for (size_t face = 0; face <= count; face++) {
            left[field][face] = left_state(cells + field * STENCIL_PITCH + face);
            right[field][face] = right_state(cells + field * STENCIL_PITCH + face);
        }
    }
    for (size_t f = 0; f <= count; f++) {
        const gas l = gas_of(left[0][f], left[1][f], left[2][f]),
                  r = gas_of(right[0][f], right[1][f], right[2][f]);
        /* The larger speed, in a form that passes on the NaN of a negative pressure. */
        const double speed = (l.speed + r.speed + fabs(l.speed - r.speed)) / 2;
        fluxes[0][f] = (l.mass_flux + r.mass_flux - speed * (right[0][f] - left[0][f])) / 2;
        fluxes[1][f] = (l.momentum_flux + r.momentum_flux - speed * (right[1][f] - left[1][f])) / 2;
        fluxes[2][f] = (l.energy_flux + r.energy_flux - speed * (right[2][f] - left[2][f])) / 2;
    }
    for (size_t field = 0; field < 3; field++)
        take_differences(count, fluxes[field], slopes + field * STENCIL_PITCH);
}

const stencil_kernels XP_VARIANT(stencil_kernels) = {compact, upwind, weno, euler};
