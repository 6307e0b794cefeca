/* Carries out an fft_plan on packs. */
#ifndef MODELS_FOURIER_FFT_H
#define MODELS_FOURIER_FFT_H

#include "models/fourier/butterflies.h"

/* Point j lies at re + at[j] and im + at[j]. With a negative at[j] it is zero, or is dropped. */
typedef struct {
    real *re, *im;
    const ptrdiff_t *at;
    ptrdiff_t ahead; /* to the line that comes next, if that should be fetched meanwhile */
} fft_end;

typedef enum { FIRST_PASS, MIDDLE_PASS, LAST_PASS } pass_kind;

typedef struct {
    const fft_plan *plan;
    cpack *work;
    fft_end from, to;
} fft_call;

XP_INLINE void fetch_ahead(fft_end end, ptrdiff_t at) {
    if (end.ahead) {
        __builtin_prefetch(end.re + at + end.ahead, 0, 2);
        __builtin_prefetch(end.im + at + end.ahead, 0, 2);
    }
}

XP_INLINE cpack end_load(fft_end end, size_t j) {
    const ptrdiff_t at = end.at[j];
    if (at < 0)
        return (cpack){{0}, {0}};
    fetch_ahead(end, at);
    return (cpack){pack_load(end.re + at), pack_load(end.im + at)};
}

XP_INLINE void end_store(fft_end end, size_t j, cpack value) {
    const ptrdiff_t at = end.at[j];
    if (at >= 0) {
        fetch_ahead(end, at);
        pack_store(end.re + at, value.re);
        pack_store(end.im + at, value.im);
    }
}

/* The radix is rows times columns. */
XP_INLINE void run_pass_of(size_t rows, size_t columns, pass_kind kind, const fft_call *call,
                           const fft_pass *pass, size_t first_block, size_t blocks) {
    const size_t radix = rows * columns, span = kind == LAST_PASS ? radix : pass->span,
                 step = span / radix, output_step = call->plan->points / radix;
    const fft_end from = call->from, to = call->to;
    const real *roots = pass->roots;
    for (size_t block = first_block; block < first_block + blocks; block++) {
        const size_t first_output = kind == LAST_PASS ? call->plan->first_output[block] : 0;
        const real *twiddle = pass->twiddles;
        cpack *work = call->work + block * span;
        for (size_t j = 0; j < step; j++, work++, twiddle += 2 * (radix - 1)) {
            cpack x[LARGEST_RADIX];
            UNROLLED for (size_t i = 0; i < radix; i++) x[i] =
                kind == FIRST_PASS ? end_load(from, j + i * step) : work[i * step];
            if (rows > 1)
                butterfly_of_two(rows, columns, x, roots);
            else
                butterfly_short(columns, x, roots);
            UNROLLED for (size_t i = 0; i < radix; i++) {
                if (kind == LAST_PASS)
                    end_store(to, first_output + i * output_step, x[i]);
                else
                    work[i * step] =
                        i == 0 ? x[i] : cpack_turn(x[i], twiddle[2 * i - 2], twiddle[2 * i - 1]);
            }
        }
    }
}

#define DEFINE_PASS(name, rows, columns)                                                           \
    static void name(pass_kind kind, const fft_call *call, const fft_pass *pass, size_t first,     \
                     size_t blocks) {                                                              \
        if (kind == FIRST_PASS)                                                                    \
            run_pass_of(rows, columns, FIRST_PASS, call, pass, 0, 1);                              \
        else if (kind == MIDDLE_PASS)                                                              \
            run_pass_of(rows, columns, MIDDLE_PASS, call, pass, first, blocks);                    \
        else                                                                                       \
            run_pass_of(rows, columns, LAST_PASS, call, pass, first, blocks);                      \
    }

DEFINE_PASS(pass_of_any_odd, 1, pass->radix | 1)
DEFINE_PASS(pass_of_2, 1, 2)
DEFINE_PASS(pass_of_3, 1, 3)
DEFINE_PASS(pass_of_4, 1, 4)
DEFINE_PASS(pass_of_5, 1, 5)
DEFINE_PASS(pass_of_6, 2, 3)
DEFINE_PASS(pass_of_7, 1, 7)
DEFINE_PASS(pass_of_8, 4, 2)
DEFINE_PASS(pass_of_10, 2, 5)
DEFINE_PASS(pass_of_12, 4, 3)
DEFINE_PASS(pass_of_16, 4, 4)

typedef void (*pass_runner)(pass_kind kind, const fft_call *call, const fft_pass *pass,
                            size_t first, size_t blocks);

/* Blocks that outgrow the first cache are finished one by one. */
static void run_passes(const fft_call *call, size_t level, size_t first, size_t blocks) {
    static const pass_runner RUNNERS[LARGEST_RADIX + 1] = {
        [2] = pass_of_2, [3] = pass_of_3, [4] = pass_of_4,   [5] = pass_of_5,   [6] = pass_of_6,
        [7] = pass_of_7, [8] = pass_of_8, [10] = pass_of_10, [12] = pass_of_12, [16] = pass_of_16};
    const size_t bytes_in_cache = 16384;
    const fft_pass *pass = &call->plan->passes[level];
    const pass_runner run = RUNNERS[pass->radix] ? RUNNERS[pass->radix] : pass_of_any_odd;
    if (level + 1 == call->plan->pass_count) {
        run(LAST_PASS, call, pass, first, blocks);
        return;
    }
    const size_t together = blocks * pass->span * sizeof(cpack) > bytes_in_cache ? 1 : blocks;
    for (size_t block = first; block < first + blocks; block += together) {
        run(level == 0 ? FIRST_PASS : MIDDLE_PASS, call, pass, block, together);
        run_passes(call, level + 1, block * pass->radix, together * pass->radix);
    }
}

static void run_awkward(const fft_plan *plan, double *in, fft_end from, fft_end to) {
    double *out = in + 2 * WIDTH * plan->points;
    for (size_t j = 0; j < plan->points; j++) {
        const cpack value = end_load(from, j);
        for (size_t lane = 0; lane < WIDTH; lane++) {
            in[2 * (j * WIDTH + lane)] = value.re[lane];
            in[2 * (j * WIDTH + lane) + 1] = value.im[lane];
        }
    }
    fftw_execute_dft(plan->awkward, (fftw_complex *)in, (fftw_complex *)out);
    for (size_t j = 0; j < plan->points; j++) {
        cpack value = {{0}, {0}};
        for (size_t lane = 0; lane < WIDTH; lane++) {
            value.re[lane] = (real)out[2 * (j * WIDTH + lane)];
            value.im[lane] = (real)out[2 * (j * WIDTH + lane) + 1];
        }
        end_store(to, j, value);
    }
}

/* Neither direction divides by the length. */
static inline void fft_inverse(const fft_plan *plan, void *work, fft_end from, fft_end to) {
    if (plan->awkward)
        run_awkward(plan, work, from, to);
    else
        run_passes(&(fft_call){plan, work, from, to}, 0, 0, 1);
}

XP_INLINE void butterfly_in_place(size_t rows, size_t columns, fft_end line, const real *roots) {
    cpack x[16];
    UNROLLED for (size_t i = 0; i < rows * columns; i++) x[i] =
        (cpack){pack_load(line.re + 2 * WIDTH * i), pack_load(line.im + 2 * WIDTH * i)};
    butterfly_of_two(rows, columns, x, roots);
    UNROLLED for (size_t i = 0; i < rows * columns; i++) {
        pack_store(line.re + 2 * WIDTH * i, x[i].re);
        pack_store(line.im + 2 * WIDTH * i, x[i].im);
    }
}

/* The inverse transform of packs that follow each other. A short one stays in the registers. */
static inline void fft_in_place(const fft_plan *plan, void *work, fft_end line) {
    if (plan->points == 8)
        butterfly_in_place(4, 2, line, NULL);
    else if (plan->points == 12)
        butterfly_in_place(4, 3, line, plan->passes[0].roots);
    else if (plan->points == 16)
        butterfly_in_place(4, 4, line, NULL);
    else
        fft_inverse(plan, work, line, line);
}

static inline void fft_forward(const fft_plan *plan, void *work, fft_end from, fft_end to) {
    fft_inverse(plan, work, (fft_end){from.im, from.re, from.at, from.ahead},
                (fft_end){to.im, to.re, to.at, to.ahead});
}

#endif
