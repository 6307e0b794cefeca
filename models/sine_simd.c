#include "expint/simd.h"
#include "models/sine.h"

/* Four columns at a time keep that many chains of additions in flight. */
static void multiply(size_t rows, size_t columns, const double *matrix, const double *x,
                     double *out) {
    enum { CHAINS = 4, PARTS = SINE_BLOCK / LANES };
    for (size_t row = 0; row < rows; row += SINE_BLOCK) {
        vec sums[CHAINS][PARTS] = {{{0}}};
        for (size_t column = 0; column < columns; column += CHAINS)
            for (size_t chain = 0; chain < CHAINS; chain++)
                for (size_t part = 0; part < PARTS; part++, matrix += LANES)
                    sums[chain][part] = vec_add_product(sums[chain][part], vec_load(matrix),
                                                        vec_all(x[column + chain]));
        for (size_t part = 0; part < PARTS; part++)
            vec_store(out + row + part * LANES,
                      (sums[0][part] + sums[1][part]) + (sums[2][part] + sums[3][part]));
    }
}

const sine_kernels XP_VARIANT(sine_kernels) = {multiply};
