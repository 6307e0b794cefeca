/* With z = a + i b for real rows a and b: Z[m] = A[m] + i B[m] and Z[n - m] = A[m]* + i B[m]*. */
#include "expint/base/simd.h"
#include "models/fourier/transform_parts.h"

enum { VALUES = LANES / 2 };

#if LANES == 8
#define SWAP_PARTS(v) VEC_SHUFFLE(v, v, 1, 0, 3, 2, 5, 4, 7, 6)
#define REVERSE_VALUES(v) VEC_SHUFFLE(v, v, 6, 7, 4, 5, 2, 3, 0, 1)
#define CONJUGATING ((vec){1, -1, 1, -1, 1, -1, 1, -1})
#elif LANES == 4
#define SWAP_PARTS(v) VEC_SHUFFLE(v, v, 1, 0, 3, 2)
#define REVERSE_VALUES(v) VEC_SHUFFLE(v, v, 2, 3, 0, 1)
#define CONJUGATING ((vec){1, -1, 1, -1})
#else
#define SWAP_PARTS(v) VEC_SHUFFLE(v, v, 1, 0)
#define REVERSE_VALUES(v) (v)
#define CONJUGATING ((vec){1, -1})
#endif

static void join_rows(spectral_axis axis, const double *a, const double *b, double *joined) {
    joined[0] = a[0];
    joined[1] = b[0];
    size_t m = 1;
    for (; m + VALUES <= axis.modes; m += VALUES) {
        const vec first = vec_load(a + 2 * m), second = vec_load(b + 2 * m),
                  swapped = SWAP_PARTS(second);
        const vec mirrored = vec_add_product(swapped, CONJUGATING, first);
        vec_store(joined + 2 * m, vec_sub_product(first, CONJUGATING, swapped));
        vec_store(joined + 2 * (axis.points - m - (VALUES - 1)), REVERSE_VALUES(mirrored));
    }
    for (; m < axis.modes; m++) {
        double *mirrored = joined + 2 * (axis.points - m);
        joined[2 * m] = a[2 * m] - b[2 * m + 1];
        joined[2 * m + 1] = a[2 * m + 1] + b[2 * m];
        mirrored[0] = b[2 * m + 1] + a[2 * m];
        mirrored[1] = b[2 * m] - a[2 * m + 1];
    }
}

static void part_rows(spectral_axis axis, double factor, const double *joined, double *a,
                      double *b) {
    const double half = factor / 2;
    a[0] = factor * joined[0];
    b[0] = factor * joined[1];
    a[1] = b[1] = 0;
    size_t m = 1;
    for (; m + VALUES <= axis.modes; m += VALUES) {
        const vec ahead = vec_load(joined + 2 * m),
                  behind = vec_load(joined + 2 * (axis.points - m - (VALUES - 1)));
        const vec mirrored = REVERSE_VALUES(behind),
                  second = half * vec_sub_product(mirrored, CONJUGATING, ahead);
        vec_store(a + 2 * m, half * vec_add_product(ahead, CONJUGATING, mirrored));
        vec_store(b + 2 * m, SWAP_PARTS(second));
    }
    for (; m < axis.modes; m++) {
        const double *mirrored = joined + 2 * (axis.points - m);
        a[2 * m] = half * (joined[2 * m] + mirrored[0]);
        a[2 * m + 1] = half * (joined[2 * m + 1] - mirrored[1]);
        b[2 * m] = half * (mirrored[1] + joined[2 * m + 1]);
        b[2 * m + 1] = half * (mirrored[0] - joined[2 * m]);
    }
}

const row_kernels XP_VARIANT(row_kernels) = {join_rows, part_rows};
