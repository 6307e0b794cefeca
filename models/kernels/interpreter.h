/* Runs bytecode one instruction at a time, each on a block of entries. */
#ifndef MODELS_KERNELS_INTERPRETER_H
#define MODELS_KERNELS_INTERPRETER_H

#include "expint/base/machine.h"
#include "models/kernels/kernel.h"

/* The values that are in use share this many doubles of stack, as BASE_SLOTS. */
enum { SLOT_DOUBLES = 8192, BASE_SLOTS = BASES };

typedef struct {
    int base;
    ptrdiff_t offset;
} address;

typedef struct {
    operation op;
    address out, in[3];
} interpreted_step;

typedef struct {
    void (*run)(const interpreted *code, const double *pool, const double *const *bases,
                size_t count);
} interpreter_kernels;

XP_DECLARE_VARIANTS(interpreter_kernels, interpreter_kernels);

struct interpreted {
    const interpreter_kernels *kernels;
    interpreted_step *steps;
    size_t *uniforms; /* the entries of the pool that fill the first slots */
    size_t count, uniform_count;
    size_t block;
    unsigned bases; /* a bit for each that it uses */
};

const interpreted *interpreter_prepare(workspace *w, const bytecode *p, pitches pitch);

#endif
