/* The recurrence between phi_k and phi_{k+1} damps rounding errors upwards while k < |z| and
 * downwards while k > |z|. So the low orders start from exp and the high ones from a series. */
#include "phi/phi.h"

#include <math.h>

/* Beyond this e^z may overflow though e^z / z^k does not, and the polynomial part is lost. */
static const double HUGE_REAL_PART = 700;
static const double UNDERFLOWING = -746;

static const double INVERSE_FACTORIAL[PHI_MAX_ORDER + 1] = {
    1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320};

enum { MAX_DIVISOR = 56 };
#define EIGHT_FROM(n)                                                                              \
    1.0 / (n), 1.0 / ((n) + 1), 1.0 / ((n) + 2), 1.0 / ((n) + 3), 1.0 / ((n) + 4),                 \
        1.0 / ((n) + 5), 1.0 / ((n) + 6), 1.0 / ((n) + 7)
static const double RECIPROCAL[MAX_DIVISOR + 1] = {0,
                                                   EIGHT_FROM(1),
                                                   EIGHT_FROM(9),
                                                   EIGHT_FROM(17),
                                                   EIGHT_FROM(25),
                                                   EIGHT_FROM(33),
                                                   EIGHT_FROM(41),
                                                   EIGHT_FROM(49)};

double phi_at_zero(int order) {
    return INVERSE_FACTORIAL[order];
}

static int last_upward_order(double modulus, int order) {
    return modulus < order ? (int)modulus : order;
}

/* The divisor of the last term above 2^-56 in 1 + z/(k+1) (1 + z/(k+2) (1 + ...)), for |z| < k. */
static int last_divisor(double modulus, int order) {
    return order + (modulus < 0x1p-10  ? 5
                    : modulus < 0x1p-5 ? 8
                    : modulus < 0.25   ? 12
                    : modulus < 1      ? 18
                    : modulus < 2      ? 23
                    : modulus < 4      ? 30
                                       : 42);
}

void phi_real(double z, int order, double *phi) {
    /* Stiff modes are many, and exp is slow to report an underflow. */
    phi[0] = z < UNDERFLOWING ? 0 : exp(z);
    if (z > HUGE_REAL_PART) {
        const double root = exp(z / 2);
        double quotient = root;
        for (int k = 1; k <= order; k++) {
            quotient /= z;
            phi[k] = quotient * root;
        }
        return;
    }
    const int upward = last_upward_order(fabs(z), order);
    for (int k = 0; k < upward; k++)
        phi[k + 1] = (phi[k] - INVERSE_FACTORIAL[k]) / z;
    if (upward == order)
        return;
    double series = 1;
    for (int divisor = last_divisor(fabs(z), order); divisor > order; divisor--)
        series = 1 + z * RECIPROCAL[divisor] * series;
    phi[order] = series * INVERSE_FACTORIAL[order];
    for (int k = order - 1; k > upward; k--)
        phi[k] = INVERSE_FACTORIAL[k] + z * phi[k + 1];
}

void phi_complex(double complex z, int order, double complex *phi) {
    if (cimag(z) == 0) {
        double real[PHI_MAX_ORDER + 1];
        phi_real(creal(z), order, real);
        for (int k = 0; k <= order; k++)
            phi[k] = real[k];
        return;
    }
    phi[0] = cexp(z);
    if (creal(z) > HUGE_REAL_PART) {
        const double complex root = cexp(z / 2);
        double complex quotient = root;
        for (int k = 1; k <= order; k++) {
            quotient /= z;
            phi[k] = quotient * root;
        }
        return;
    }
    const double modulus = cabs(z);
    const int upward = last_upward_order(modulus, order);
    for (int k = 0; k < upward; k++)
        phi[k + 1] = (phi[k] - INVERSE_FACTORIAL[k]) / z;
    if (upward == order)
        return;
    double complex series = 1;
    for (int divisor = last_divisor(modulus, order); divisor > order; divisor--)
        series = 1 + z * RECIPROCAL[divisor] * series;
    phi[order] = series * INVERSE_FACTORIAL[order];
    for (int k = order - 1; k > upward; k--)
        phi[k] = INVERSE_FACTORIAL[k] + z * phi[k + 1];
}
