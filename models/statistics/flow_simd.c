#include "expint/base/simd.h"
#include "models/statistics/flow.h"

/* As many as keep their sums in registers. */
enum { ORDERS_AT_ONCE = 6 };

typedef struct {
    vec absolute[ORDERS_AT_ONCE], odd[ORDERS_AT_ONCE / 2];
} power_sums;

XP_INLINE void add_powers(power_sums *sums, vec increment, size_t skipped) {
    const vec size = vec_abs(increment), squared = size * size;
    vec even = vec_all(1);
    for (size_t p = 0; p < skipped; p += 2)
        even *= squared;
#pragma GCC unroll 3
    for (size_t p = 0; p < ORDERS_AT_ONCE; p += 2) {
        sums->odd[p / 2] = vec_add_product(sums->odd[p / 2], even, increment);
        sums->absolute[p] = vec_add_product(sums->absolute[p], even, size);
        even *= squared;
        sums->absolute[p + 1] += even;
    }
}

static void add_increments(const double *rows, size_t count, size_t pitch, size_t points,
                           size_t separation, size_t order, double *sums) {
    const size_t whole = points / LANES * LANES;
    vec in_tail = {0};
    for (size_t i = whole; i < points; i++)
        in_tail[i - whole] = 1;
    for (size_t skipped = 0; skipped < order; skipped += ORDERS_AT_ONCE) {
        power_sums own = {{{0}}, {{0}}};
        for (const double *u = rows; u < rows + count * pitch; u += pitch) {
            for (size_t i = 0; i < whole; i += LANES)
                add_powers(&own, vec_load(u + i + separation) - vec_load(u + i), skipped);
            if (whole < points)
                add_powers(&own, in_tail * (vec_load(u + whole + separation) - vec_load(u + whole)),
                           skipped);
        }
#pragma GCC unroll 6
        for (size_t p = 0; p < ORDERS_AT_ONCE; p++) {
            if (skipped + p < order) {
                sums[skipped + p] += vec_total(own.absolute[p]);
                sums[order + skipped + p] += vec_total(p % 2 ? own.absolute[p] : own.odd[p / 2]);
            }
        }
    }
}

const increment_kernels XP_VARIANT(increment_kernels) = {add_increments};
