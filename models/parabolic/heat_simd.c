#include "expint/base/simd.h"
#include "models/parabolic/heat.h"

XP_INLINE void evaluate_as(bool rational, bool diffuses, const heat_call *call, size_t begin,
                           size_t end) {
    const heat_call c = *call;
    const size_t stride = expint_stride(c.points);
    vec previous = begin > 0 ? vec_load(c.y + begin - LANES) : vec_all(0),
        y = vec_load(c.y + begin);
    for (size_t i = begin; i < end; i += LANES) {
        const vec next = i + LANES < stride ? vec_load(c.y + i + LANES) : vec_all(0);
        const vec profile = vec_load(c.profile + i);
        vec slope = vec_add_product(vec_all(c.uniform), profile, vec_all(c.rate));
        if (rational) {
            /* G(y) - G(exact), over one denominator. */
            const vec exact = vec_add_product(vec_all(c.boundary), profile, vec_all(c.amplitude));
            slope +=
                (exact - y) * (exact + y) /
                (vec_add_product(vec_all(1), y, y) * vec_add_product(vec_all(1), exact, exact));
        }
        if (diffuses)
            slope = vec_add_product(slope, vec_all(c.diffusion),
                                    (VEC_FROM(previous, y, LANES - 1) - y) +
                                        (VEC_FROM(y, next, 1) - y));
        vec_store(c.d + i, c.keep == 0
                               ? c.h * slope
                               : vec_add_product(c.h * slope, vec_all(c.keep), vec_load(c.d + i)));
        previous = y;
        y = next;
    }
}

static xp_norm evaluate(const void *context, size_t begin, size_t end) {
    const heat_call *call = context;
    if (call->rational && call->diffusion != 0)
        evaluate_as(true, true, call, begin, end);
    else
        evaluate_as(call->rational, call->diffusion != 0, call, begin, end);
    return (xp_norm){0, 0};
}

static void exact(size_t count, const double *profile, double amplitude, double boundary,
                  double *out) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = boundary + amplitude * profile[i];
}

const heat_kernels XP_VARIANT(heat_kernels) = {evaluate, exact};
