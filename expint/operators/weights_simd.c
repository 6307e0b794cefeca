#include "expint/base/simd.h"
#include "expint/operators/weights.h"
#include "phi/phi.h"

static const double INVERSE_FACTORIAL[] = {1.0,
                                           1.0,
                                           0.5,
                                           0.16666666666666666,
                                           0.041666666666666664,
                                           0.008333333333333333,
                                           0.001388888888888889,
                                           0.0001984126984126984,
                                           2.48015873015873e-05,
                                           2.7557319223985893e-06,
                                           2.755731922398589e-07,
                                           2.505210838544172e-08,
                                           2.08767569878681e-09,
                                           1.6059043836821613e-10,
                                           1.1470745597729725e-11,
                                           7.647163731819816e-13,
                                           4.779477332387385e-14,
                                           2.8114572543455206e-15,
                                           1.5619206968586225e-16,
                                           8.22063524662433e-18,
                                           4.110317623312165e-19,
                                           1.9572941063391263e-20,
                                           8.896791392450574e-22,
                                           3.868170170630684e-23,
                                           1.6117375710961184e-24,
                                           6.446950284384474e-26,
                                           2.4795962632247976e-27,
                                           9.183689863795546e-29,
                                           3.279889237069838e-30,
                                           1.1309962886447716e-31,
                                           3.7699876288159054e-33,
                                           1.216125041553518e-34,
                                           3.8003907548547434e-36,
                                           1.151633562077195e-37,
                                           3.387157535521162e-39,
                                           9.67759295863189e-41,
                                           2.6882202662866363e-42,
                                           7.265460179153071e-44,
                                           1.911963205040282e-45,
                                           4.902469756513544e-47,
                                           1.2256174391283858e-48,
                                           2.9893108271424046e-50,
                                           7.117406731291439e-52,
                                           1.6552108677421951e-53};

/* For each order k, the last n whose z^(n-k) k! / n! can exceed 2^-57 while |z| < k. */
static const int LAST_TERM[PHI_MAX_ORDER + 1] = {0, 19, 24, 28, 31, 35, 38, 41, 43};

/* Below the first, e^z is subnormal. Above the second, it may overflow though phi_k does not. */
static const double UNDERFLOWING = -708, HUGE_ARGUMENT = 700;

/* sum over n = first..last of z^(n - first) / n! */
XP_INLINE vec taylor_tail(vec z, int first, int last) {
    vec sum = vec_all(INVERSE_FACTORIAL[last]);
    for (int n = last - 1; n >= first; n--)
        sum = vec_add_product(vec_all(INVERSE_FACTORIAL[n]), z, sum);
    return sum;
}

/* e^z = 2^n e^r, with z = n log 2 + r. Adding 1.5 2^52 rounds n, and leaves it in the low bits. The
 * first part of log 2 is short, so that its product with n is exact. */
XP_INLINE vec exponential(vec z) {
    const double rounder = 0x1.8p52, log_2_head = 0x1.62e42feep-1,
                 log_2_tail = 0x1.a39ef35793c76p-33;
    const vec_bits underflows = z < UNDERFLOWING;
    z = vec_choose(underflows, vec_all(0), z);
    const vec rounded = z * M_LOG2E + rounder, n = rounded - rounder,
              r = (z - n * log_2_head) - n * log_2_tail;
    const vec power = (vec)((((vec_bits)rounded + 1023) & 0x7FF) << 52);
    return vec_choose(underflows, vec_all(0),
                      power * (1 + vec_add_product(r, r * r, taylor_tail(r, 2, 13))));
}

/* As phi_real: phi_k comes up from e^z where k <= |z|, and else down from the series of the last.
 */
XP_INLINE void phi_of_vector(vec z, int order, double *out, size_t pitch) {
    const vec size = vec_abs(z);
    const vec_bits is_small = size < (double)order;
    const vec divisor = vec_choose(size < 1, vec_all(1), z);
    vec value = exponential(z);
    vec_store(out, value);
    for (int k = 1; k <= order; k++) {
        value = (value - INVERSE_FACTORIAL[k - 1]) / divisor;
        vec_store(out + (size_t)k * pitch, value);
    }
    if (vec_largest(vec_choose(is_small, vec_all(1), vec_all(0))) == 0)
        return;
    z = vec_choose(is_small, z, vec_all(0));
    value = taylor_tail(z, order, LAST_TERM[order]);
    for (int k = order; k >= 1; k--) {
        double *at = out + (size_t)k * pitch;
        vec_store(at, vec_choose(size < (double)k, value, vec_load(at)));
        value = vec_add_product(vec_all(INVERSE_FACTORIAL[k - 1]), z, value);
    }
}

static void phi(size_t count, double factor, const double *rates, int order, double *out,
                size_t pitch) {
    vec largest = {0};
    for (size_t i = 0; i < count; i += LANES) {
        const vec z = factor * vec_load(rates + i);
        largest = vec_max(z, largest);
        phi_of_vector(z, order, out + i, pitch);
    }
    for (size_t i = 0; vec_largest(largest) > HUGE_ARGUMENT && i < count; i++) {
        double values[PHI_MAX_ORDER + 1];
        phi_real(factor * rates[i], order, values);
        for (int k = 0; factor * rates[i] > HUGE_ARGUMENT && k <= order; k++)
            out[(size_t)k * pitch + i] = values[k];
    }
}

static void weigh(const xp_plan *plan, const xp_plan_request *request, int which,
                  xp_function_table functions, double *out, size_t spacing) {
    const xp_plan_weight *weight = &plan->weights[which];
    const double *values[XP_MAX_TERMS];
    double factors[XP_MAX_TERMS];
    for (int j = 0; j < weight->count; j++) {
        const xp_plan_term *term = &weight->terms[j];
        factors[j] = xp_plan_factor(request, weight, term);
        values[j] = functions.values +
                    (size_t)(plan->scales[term->scale_index].first + term->order) * functions.pitch;
    }
    size_t i = 0;
    for (; i + LANES <= functions.count; i += LANES) {
        vec sum = {0};
        for (int j = 0; j < weight->count; j++)
            sum += factors[j] * vec_load(values[j] + i);
        vec_store(out + i / XP_BLOCK * XP_BLOCK * spacing + i % XP_BLOCK, sum);
    }
    for (; i < functions.count; i++) {
        double sum = 0;
        for (int j = 0; j < weight->count; j++)
            sum += factors[j] * values[j][i];
        out[i / XP_BLOCK * XP_BLOCK * spacing + i % XP_BLOCK] = sum;
    }
}

const xp_weight_kernels XP_VARIANT(xp_weights) = {phi, weigh};
