#include "expint/base/complex_numbers.h"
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

/* Below this, e^z is subnormal. */
static const double UNDERFLOWING = -708;

/* Beyond these, e^z may overflow though phi_k does not, |z|^2 may, and an angle loses digits. */
static const double HUGE_GROWTH = 700, HUGE_DECAY = -1e150, HUGE_ANGLE = 1e6;

/* Adding it rounds to a whole number, which is then in the low bits. */
static const double ROUNDER = 0x1.8p52;

/* c + z sum */
XP_INLINE cvec horner_step(bool is_complex, double c, cvec z, cvec sum) {
    const cvec constant = {vec_all(c), {0}};
    return is_complex ? cvec_add_product(constant, z, sum)
                      : (cvec){vec_add_product(constant.re, z.re, sum.re), {0}};
}

/* 1 / first! + z / (first + step)! + z^2 / (first + 2 step)! + ..., down to 1 / last! */
XP_INLINE cvec series(bool is_complex, cvec z, int first, int step, int last) {
    cvec sum = {vec_all(INVERSE_FACTORIAL[last]), {0}};
    for (int n = last - step; n >= first; n -= step)
        sum = horner_step(is_complex, INVERSE_FACTORIAL[n], z, sum);
    return sum;
}

XP_INLINE vec real_series(vec x, int first, int step, int last) {
    return series(false, (cvec){x, {0}}, first, step, last).re;
}

/* e^x = 2^n e^r, with x = n log 2 + r. The head of log 2 is short, so that n times it is exact. */
XP_INLINE vec exponential(vec x) {
    const double head = 0x1.62e42feep-1, tail = 0x1.a39ef35793c76p-33;
    const vec_bits underflows = x < UNDERFLOWING;
    x = vec_choose(underflows, vec_all(0), x);
    const vec rounded = x * M_LOG2E + ROUNDER, n = rounded - ROUNDER, r = (x - n * head) - n * tail;
    const vec power = (vec)((((vec_bits)rounded + 1023) & 0x7FF) << 52);
    return vec_choose(underflows, vec_all(0),
                      power * (1 + vec_add_product(r, r * r, real_series(r, 2, 1, 13))));
}

/* e^(i y) = i^n e^(i r), with y = n pi / 2 + r. Likewise, pi / 2 comes in three parts. */
XP_INLINE cvec rotation(vec y) {
    const double head = 0x1.921fb544p+0, middle = 0x1.0b4611a6p-34, tail = 0x1.3198a2e037073p-69;
    const vec rounded = y * M_2_PI + ROUNDER, n = rounded - ROUNDER,
              r = ((y - n * head) - n * middle) - n * tail, square = -(r * r);
    const vec cosine = vec_add_product(vec_all(1), square, real_series(square, 2, 2, 18)),
              sine = vec_add_product(r, r * square, real_series(square, 3, 2, 17));
    const vec_bits is_odd = ((vec_bits)rounded & 1) != 0,
                   is_opposite = ((vec_bits)rounded & 2) != 0;
    return cvec_scale(vec_choose(is_opposite, vec_all(-1), vec_all(1)),
                      (cvec){vec_choose(is_odd, -sine, cosine), vec_choose(is_odd, cosine, sine)});
}

XP_INLINE cvec choose(vec_bits where, cvec chosen, cvec otherwise) {
    return (cvec){vec_choose(where, chosen.re, otherwise.re),
                  vec_choose(where, chosen.im, otherwise.im)};
}

XP_INLINE bool any_lane(vec_bits where) {
    return vec_largest(vec_choose(where, vec_all(1), vec_all(0))) > 0;
}

XP_INLINE void put_phi(bool is_complex, double *out, size_t pitch, int k, cvec value) {
    if (is_complex)
        cvec_store(out + 2 * (size_t)k * pitch, pitch, value);
    else
        vec_store(out + (size_t)k * pitch, value.re);
}

/* As in phi/scalar.c, phi_k comes up from e^z where k <= |z|, and else down from the series of the
 * highest order. */
XP_INLINE void phi_of_vector(bool is_complex, cvec z, int order, double *out, size_t pitch) {
    const cvec zero = {{0}, {0}}, one = {vec_all(1), {0}};
    const vec square = is_complex ? cvec_squared(z) : z.re * z.re;
    const cvec divisor = choose(square < 1, one, z),
               inverse = cvec_scale(1 / cvec_squared(divisor), cvec_conjugate(divisor));
    cvec rising[PHI_MAX_ORDER + 1];
    rising[0] = cvec_scale(exponential(z.re), is_complex ? rotation(z.im) : one);
    put_phi(is_complex, out, pitch, 0, rising[0]);
    for (int k = 1; k <= order; k++) {
        const cvec rest = {rising[k - 1].re - INVERSE_FACTORIAL[k - 1], rising[k - 1].im};
        rising[k] =
            is_complex ? cvec_add_product(zero, rest, inverse) : (cvec){rest.re / divisor.re, {0}};
    }
    const vec_bits is_small = square < (double)(order * order);
    z = choose(is_small, z, zero);
    cvec falling = any_lane(is_small) ? series(is_complex, z, order, 1, LAST_TERM[order]) : zero;
    for (int k = order; k >= 1; k--) {
        put_phi(is_complex, out, pitch, k, choose(square < (double)(k * k), falling, rising[k]));
        falling = horner_step(is_complex, INVERSE_FACTORIAL[k - 1], z, falling);
    }
}

static void phi_of_scalar(bool is_complex, double complex z, int order, double *out, size_t pitch) {
    double complex values[PHI_MAX_ORDER + 1];
    phi_complex(z, order, values);
    for (int k = 0; k <= order; k++, out += is_complex ? 2 * pitch : pitch) {
        out[0] = creal(values[k]);
        if (is_complex)
            out[pitch] = cimag(values[k]);
    }
}

XP_INLINE void phi_of_all(bool is_complex, xp_rates rates, int order, double *out, size_t pitch) {
    for (size_t i = 0; i < rates.count; i += LANES) {
        const cvec z = {rates.factor * vec_load(rates.re + i),
                        is_complex ? rates.factor * vec_load(rates.im + i) : vec_all(0)};
        const vec_bits is_huge =
            (z.re > HUGE_GROWTH) | (z.re < HUGE_DECAY) | (vec_abs(z.im) > HUGE_ANGLE);
        phi_of_vector(is_complex, z, order, out + i, pitch);
        for (size_t lane = 0; any_lane(is_huge) && lane < LANES; lane++)
            if (is_huge[lane])
                phi_of_scalar(is_complex, CMPLX(z.re[lane], z.im[lane]), order, out + i + lane,
                              pitch);
    }
}

static void phi(xp_rates rates, int order, double *out, size_t pitch) {
    if (rates.im)
        phi_of_all(true, rates, order, out, pitch);
    else
        phi_of_all(false, rates, order, out, pitch);
}

typedef struct {
    const double *values[XP_MAX_TERMS];
    double factors[XP_MAX_TERMS];
    int count;
} combination;

enum { MOST_VECTORS = 4 };

/* That many vectors at a time, while they fit. Returns the first entry that is left. */
XP_INLINE size_t combine_vectors(size_t vectors, const combination *c, size_t first, size_t count,
                                 double *out, size_t spacing) {
    for (; first + vectors * LANES <= count; first += vectors * LANES) {
        vec sums[MOST_VECTORS] = {{0}};
        for (int j = 0; j < c->count; j++)
            for (size_t v = 0; v < vectors; v++)
                sums[v] = vec_add_product(sums[v], vec_all(c->factors[j]),
                                          vec_load(c->values[j] + first + v * LANES));
        for (size_t v = 0, i = first; v < vectors; v++, i += LANES)
            vec_store(out + i / XP_BLOCK * XP_BLOCK * spacing + i % XP_BLOCK, sums[v]);
    }
    return first;
}

static void weigh(const xp_plan *plan, const xp_plan_request *request, int which,
                  xp_function_table functions, double *out, size_t spacing) {
    const xp_plan_weight *weight = &plan->weights[which];
    combination c;
    for (c.count = 0; c.count < weight->count; c.count++) {
        const xp_plan_term *term = &weight->terms[c.count];
        c.factors[c.count] = xp_plan_factor(request, weight, term);
        c.values[c.count] =
            functions.values +
            (size_t)(plan->scales[term->scale_index].first + term->order) * functions.pitch;
    }
    size_t i = combine_vectors(MOST_VECTORS, &c, 0, functions.count, out, spacing);
    i = combine_vectors(2, &c, i, functions.count, out, spacing);
    for (i = combine_vectors(1, &c, i, functions.count, out, spacing); i < functions.count; i++) {
        double sum = 0;
        for (int j = 0; j < c.count; j++)
            sum += c.factors[j] * c.values[j][i];
        out[i / XP_BLOCK * XP_BLOCK * spacing + i % XP_BLOCK] = sum;
    }
}

const xp_weight_kernels XP_VARIANT(xp_weights) = {phi, weigh};
