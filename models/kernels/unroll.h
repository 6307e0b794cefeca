/* Writes bytecode out for all entries, a vector after another. Shifts become shuffles, with zeros
 * outside the entries. Loading shifted entries instead would stall on the stores that have just
 * written them. */
#ifndef MODELS_KERNELS_UNROLL_H
#define MODELS_KERNELS_UNROLL_H

#include "models/kernels/bytecode.h"

typedef struct {
    uint32_t key; /* equal for equal instructions */
    int value;
} shared_value;

typedef struct {
    workspace *workspace;
    const bytecode *original;
    bytecode bytecode; /* so far */
    int size, lanes, blocks;
    int zero, mask;       /* values; the mask keeps the entries of the last block */
    shared_value *shared; /* the loads and shuffles that may serve again */
    size_t shared_count;
    /* Optional: the values that stand for the state, and those that would be stored, for each plane
     * and block. */
    const int *state;
    int *out;
} unrolling;

unrolling unroll_start(workspace *w, const bytecode *p, size_t size, int lanes);

/* Appends the original for one block. The gaps of its outputs stay zero. */
void unroll_block(unrolling *u, int block);

int unroll_number(unrolling *u, double value);

#endif
