#include "expint/base/simd.h"
#include "models/evaluator/sweep.h"

static void interleave(size_t count, const double *re, const double *im, double *both) {
    for (size_t i = 0; i < count; i += LANES)
        cvec_store_interleaved(both + 2 * i, (cvec){vec_load(re + i), vec_load(im + i)});
}

static void separate(size_t count, const double *both, double *re, double *im) {
    for (size_t i = 0; i < count; i += LANES) {
        const cvec value = cvec_load_interleaved(both + 2 * i);
        vec_store(re + i, value.re);
        vec_store(im + i, value.im);
    }
}

const sweep_kernels XP_VARIANT(sweep_kernels) = {interleave, separate};
