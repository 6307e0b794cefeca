/* A program that is ready to run: as native code where the processor has AVX2 or AVX-512, and else
 * in an interpreter that works on blocks in the cache. */
#ifndef MODELS_KERNELS_KERNEL_H
#define MODELS_KERNELS_KERNEL_H

#include "models/kernels/program.h"

typedef struct interpreted interpreted;

typedef struct {
    /* Does `count` entries, a positive multiple of 8, or all of them if it is unrolled. */
    void (*native)(const double *const *bases, size_t count);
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

kernel kernel_make(workshop *w, const program *p, pitches pitch);

/* As program_unroll; false if that would not be native, or not short. */
bool kernel_make_unrolled(workshop *w, const program *p, pitches pitch, size_t size, kernel *made);

/* Why kernels are interpreted here, or null if they are not. */
const char *kernel_why_interpreted(void);

void kernel_update_pool(const kernel *k, const double uniforms[UNIFORMS]);
void kernel_interpret(const kernel *k, const double *const *bases, size_t count);

/* Not while it runs on other threads. */
static inline void kernel_set_uniforms(const kernel *k, const double uniforms[UNIFORMS]) {
    if (k->has_uniforms)
        kernel_update_pool(k, uniforms);
}

/* It reads only those of the BASES pointers that the program names, and stores through some. */
static inline void kernel_run(const kernel *k, const double *const *bases, size_t count) {
    if (k->native)
        k->native(bases, count);
    else
        kernel_interpret(k, bases, count);
}

#endif
