/* Bytecode that is ready to run: as native code where the processor has AVX2, AVX-512 or NEON, and
 * else in an interpreter that works on blocks in the cache. */
#ifndef MODELS_KERNELS_KERNEL_H
#define MODELS_KERNELS_KERNEL_H

#include "models/kernels/bytecode.h"

typedef struct interpreted interpreted;

/* Does `count` entries, a positive multiple of 8, or all of them if it is unrolled. The first four
 * bases come in registers, and `bases` is read only for the others. */
typedef void (*native_code)(const double *, const double *, const double *, const double *,
                            const double *const *bases, size_t count);

typedef struct {
    native_code native;
    const interpreted *interpreted;
    double *pool;
    const pool_step *steps;
    size_t step_count;
    bool has_uniforms;
} kernel;

/* The planes of a base lie its pitch apart. */
typedef struct {
    size_t of[BASES + 1];
} pitches;

kernel kernel_make(workspace *w, const bytecode *p, pitches pitch);

/* For bytecode that is unrolled already. Its code may be null. */
kernel kernel_make_straight(workspace *w, const bytecode *p, pitches pitch);

/* For all `size` entries at once; false if that would not be native, or not short. */
bool kernel_make_unrolled(workspace *w, const bytecode *p, pitches pitch, size_t size,
                          kernel *made);

/* Why kernels are interpreted here, or null if they are not. */
const char *kernel_why_interpreted(void);

void kernel_derive_uniforms(const kernel *k);
void kernel_interpret(const kernel *k, const double *const *bases, size_t count);

/* Not while it runs on other threads. They are volatile so that they are read one at a time: a
 * wider load would stall on the caller's stores. */
static inline void kernel_set_uniforms(const kernel *k, const volatile double uniforms[UNIFORMS]) {
    for (size_t i = 0; k->has_uniforms && i < UNIFORMS; i++)
        k->pool[i] = uniforms[i];
    if (k->step_count > 0)
        kernel_derive_uniforms(k);
}

/* There are at least four bases. It stores through those that the bytecode does. */
static inline void kernel_run(const kernel *k, const double *const *bases, size_t count) {
    if (k->native)
        k->native(bases[0], bases[1], bases[2], bases[3], bases, count);
    else
        kernel_interpret(k, bases, count);
}

#endif
