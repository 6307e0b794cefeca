#include "expint/base/simd.h"
#include "models/statistics/scaling.h"

/* Newton's method for x^(-1/3), from a guess that divides the exponent's bits by three. */
XP_INLINE vec cube_root(vec x) {
    const vec positive = vec_max(x, vec_all(1e-300));
    vec_bits third = ((vec_bits)positive >> 2) + ((vec_bits)positive >> 4);
    third += third >> 4;
    third += third >> 8;
    third += third >> 16;
    vec root = (vec)(INT64_C(0x553EF0FF00000000) - third);
    for (int i = 0; i < 4; i++)
        root = vec_add_product(root, root * (1.0 / 3),
                               vec_sub_product(vec_all(1), positive * root, root * root));
    return x * root * root;
}

XP_INLINE void count_in_bins(size_t stride, size_t first, vec squared, double weight,
                             double *bins) {
    const vec clamped = -vec_max(-vec_max(squared, vec_all(0x1p-96)), vec_all(-0x1.fp31));
    const vec_bits index = ((vec_bits)clamped >> SHELL_BIN_SHIFT) - SHELL_FIRST_BIN;
    /* Shells run fastest, since neighbours have like amplitudes and then share lines of cache. */
    for (size_t lane = 0; lane < LANES; lane++)
        bins[(size_t)index[lane] * stride + first + lane] += weight;
}

/* moments[p] += weight speed^(p + 1) */
XP_INLINE void add_moments(size_t order, size_t stride, vec speed, double weight, double *moments) {
    vec lower = vec_all(weight);
    for (size_t p = 0; p < order; p++, lower *= speed, moments += stride)
        vec_store(moments, vec_add_product(vec_load(moments), lower, speed));
}

/* The flux out of a shell is the sum of the transfers above it. Summed from there, the small fluxes
 * of the last shells keep their digits. */
XP_INLINE void sum_from_above(size_t shells, double *transfer) {
    double flux = 0;
    for (size_t n = shells; n-- > 0;) {
        const double own = transfer[n];
        transfer[n] = flux;
        flux += own;
    }
}

static void sample(const shell_scaling *s, double *squares, double unit, double weight,
                   double *moments, double *bins) {
    const size_t stride = s->stride, order = s->order;
    double *flux = squares + s->field_count * stride;
    if (s->has_flux && order > 0)
        sum_from_above(s->shells, flux);
    for (size_t i = 0; bins && i < stride; i += LANES)
        count_in_bins(stride, i, vec_load(squares + i) * (1 / (unit * unit)), weight, bins);
    for (size_t which = 0; which < s->field_count; which++)
        for (size_t i = 0; i < stride; i += LANES)
            add_moments(order, stride, vec_sqrt(vec_load(squares + which * stride + i)), weight,
                        moments + speed_of_field(s, which) * order * stride + i);
    for (size_t i = 0; s->has_flux && i < stride; i += LANES)
        add_moments(order, stride,
                    cube_root(vec_abs(vec_load(flux + i)) * vec_load(s->inverse_k + i)), weight,
                    moments + order * stride + i);
}

const scaling_kernels XP_VARIANT(scaling_kernels) = {sample};
