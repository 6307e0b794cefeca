#include "expint/base/simd.h"
#include "models/core/grid.h"

static void compare(size_t count, const double *left, const double *right, grid_error *sums) {
    vec largest = vec_all(sums->largest), squares = {0}, total = {0};
    for (size_t i = 0; i < count; i += LANES) {
        vec error = {0};
        if (i + LANES <= count)
            error = vec_load(left + i) - vec_load(right + i);
        else
            for (size_t lane = 0; i + lane < count; lane++)
                error[lane] = left[i + lane] - right[i + lane];
        largest = vec_max(largest, vec_abs(error));
        squares = vec_add_product(squares, error, error);
        total += vec_abs(error);
    }
    *sums = (grid_error){vec_largest(largest), sums->l2 + vec_total(squares),
                         sums->l1 + vec_total(total)};
}

const grid_kernels XP_VARIANT(grid_kernels) = {compare};
