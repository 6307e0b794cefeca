/* Short transforms with exp(+2 pi i j k / n), of packs in registers. */
#ifndef MODELS_FOURIER_BUTTERFLIES_H
#define MODELS_FOURIER_BUTTERFLIES_H

#include "models/fourier/fft_plan.h"
#include "models/fourier/packs.h"

XP_INLINE cpack cpack_sum(cpack a, cpack b) {
    return (cpack){a.re + b.re, a.im + b.im};
}

XP_INLINE cpack cpack_difference(cpack a, cpack b) {
    return (cpack){a.re - b.re, a.im - b.im};
}

XP_INLINE cpack cpack_plus_i(cpack a, cpack b) {
    return (cpack){a.re - b.im, a.im + b.re};
}

XP_INLINE cpack cpack_minus_i(cpack a, cpack b) {
    return (cpack){a.re + b.im, a.im - b.re};
}

XP_INLINE cpack cpack_add_scaled(cpack sum, real factor, cpack a) {
    return (cpack){pack_add_scaled(sum.re, factor, a.re), pack_add_scaled(sum.im, factor, a.im)};
}

XP_INLINE cpack cpack_turn(cpack a, real cosine, real sine) {
    return (cpack){pack_sub_scaled(cosine * a.re, sine, a.im),
                   pack_add_scaled(cosine * a.im, sine, a.re)};
}

XP_INLINE void butterfly_2(cpack *x) {
    const cpack first = x[0];
    x[0] = cpack_sum(first, x[1]);
    x[1] = cpack_difference(first, x[1]);
}

XP_INLINE void butterfly_4(cpack *x) {
    const cpack a = cpack_sum(x[0], x[2]), b = cpack_difference(x[0], x[2]),
                c = cpack_sum(x[1], x[3]), d = cpack_difference(x[1], x[3]);
    x[0] = cpack_sum(a, c);
    x[1] = cpack_plus_i(b, d);
    x[2] = cpack_difference(a, c);
    x[3] = cpack_minus_i(b, d);
}

XP_INLINE void butterfly_odd(size_t n, cpack *x, const real *roots) {
    cpack sums[LARGEST_RADIX / 2], differences[LARGEST_RADIX / 2];
    const cpack first = x[0];
    const size_t half = n / 2;
#pragma GCC unroll 3
    for (size_t j = 0; j < half; j++) {
        sums[j] = cpack_sum(x[j + 1], x[n - 1 - j]);
        differences[j] = cpack_difference(x[j + 1], x[n - 1 - j]);
        x[0] = cpack_sum(x[0], sums[j]);
    }
#pragma GCC unroll 3
    for (size_t k = 0; k < half; k++, roots += 2 * half) {
        cpack even = cpack_add_scaled(first, roots[0], sums[0]),
              odd = {roots[1] * differences[0].re, roots[1] * differences[0].im};
#pragma GCC unroll 2
        for (size_t j = 1; j < half; j++) {
            even = cpack_add_scaled(even, roots[2 * j], sums[j]);
            odd = cpack_add_scaled(odd, roots[2 * j + 1], differences[j]);
        }
        x[k + 1] = cpack_plus_i(even, odd);
        x[n - 1 - k] = cpack_minus_i(even, odd);
    }
}

XP_INLINE cpack turn_sixteenths(cpack a, size_t turns) {
    const real c = (real)0.92387953251128675613, s = (real)0.38268343236508977173,
               h = (real)M_SQRT1_2;
    const real cosines[] = {1, c, h, s, 0, -s, -h, -c, -1, -c},
               sines[] = {0, s, h, c, 1, c, h, s, 0, -s};
    return turns == 0   ? a
           : turns == 4 ? (cpack){-a.im, a.re}
                        : cpack_turn(a, cosines[turns], sines[turns]);
}

XP_INLINE void butterfly_short(size_t n, cpack *x, const real *roots) {
    if (n == 2)
        butterfly_2(x);
    else if (n == 4)
        butterfly_4(x);
    else
        butterfly_odd(n, x, roots);
}

/* Of rows times columns points. Factors without a common divisor need no twiddles (Good and
 * Thomas). */
XP_INLINE void butterfly_of_two(size_t rows, size_t columns, cpack *x, const real *roots) {
    const size_t n = rows * columns;
    const bool is_coprime = columns % 2;
    cpack grid[4][5];
    UNROLLED for (size_t j = 0; j < columns; j++) {
        cpack column[4];
        UNROLLED for (size_t i = 0; i < rows; i++) column[i] =
            x[(columns * i + (is_coprime ? rows : 1) * j) % n];
        butterfly_short(rows, column, roots);
        UNROLLED for (size_t i = 0; i < rows; i++) grid[i][j] =
            is_coprime ? column[i] : turn_sixteenths(column[i], i * j * 16 / n);
    }
    UNROLLED for (size_t i = 0; i < rows; i++) butterfly_short(columns, grid[i], roots);
    UNROLLED for (size_t k = 0; k < n; k++) x[k] =
        grid[k % rows][is_coprime ? k % columns : k / rows];
}

#endif
