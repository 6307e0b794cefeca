/* The few instructions that kernels need, as each kind of processor encodes them. Any machine can
 * write the code of any other. */
#ifndef MODELS_KERNELS_ASSEMBLER_H
#define MODELS_KERNELS_ASSEMBLER_H

#include "models/kernels/bytecode.h"

/* A function has up to this many pointers, of which the first four are its arguments. */
enum { PASSED_POINTERS = 4, POINTERS = BASES + 1, STACK_POINTER = POINTERS };

typedef struct {
    workspace *workspace;
    int lanes;
    unsigned char *bytes;
    size_t count, room;
} machine_code;

/* Adds that many bytes, for the caller to fill. */
static inline unsigned char *code_extend(machine_code *code, size_t count) {
    if (code->count + count > code->room) {
        code->room = 2 * (code->count + count);
        unsigned char *larger = SCRATCH(code->workspace, unsigned char, code->room);
        code->bytes = code->count > 0 ? memcpy(larger, code->bytes, code->count) : larger;
    }
    code->count += count;
    return code->bytes + code->count - count;
}

/* The least significant byte comes first. */
static inline void code_put(machine_code *code, uint64_t value, size_t bytes) {
    unsigned char *at = code_extend(code, bytes);
    for (size_t i = 0; i < bytes; i++)
        at[i] = (unsigned char)(value >> 8 * i);
}

/* A vector register, or memory at a pointer plus an offset in bytes. */
typedef struct {
    int32_t offset;
    int16_t number;
    bool is_memory;
    bool is_scalar; /* one double for all lanes */
} operand;

static inline operand vector_register(int number) {
    return (operand){.number = (int16_t)number};
}

/* What surrounds the body of a native_code. */
typedef struct {
    int base_of[POINTERS];
    size_t pointers;
    const double *pool;
    int32_t stack_bytes;
    int registers;   /* the body uses those below this */
    unsigned moving; /* a bit for each pointer that moves on in a loop; 0 without a loop */
} function_frame;

typedef struct {
    const char *name;
    int lanes, registers;
    /* Whether the last operand of arithmetic may lie in memory, as a vector or as a scalar. */
    bool reads_vectors, reads_scalars;
    size_t longest_loop; /* in bytes */

    void (*load)(machine_code *code, int target, operand from);
    void (*store)(machine_code *code, int from, operand to);
    /* target = first op last; for a fused operation, target +- first last. OP_SQRT takes the root
     * of `last`, and `first` is 0. */
    void (*operate)(machine_code *code, operation op, int target, int first, operand last);
    /* Optional: the fused operation that overwrites a factor, target = last +- first target. */
    void (*fuse_into_factor)(machine_code *code, operation op, int target, int first, operand last);
    /* The vector that starts that many lanes into the pair low, high; but with four lanes, one lane
     * means that within each half. */
    void (*align)(machine_code *code, int target, int low, int high, int lanes);
    /* What precedes the body, and what follows one that starts at that byte. */
    void (*enter)(machine_code *code, const function_frame *frame);
    void (*leave)(machine_code *code, const function_frame *frame, size_t body);
} assembler;

extern const assembler AVX2_ASSEMBLER, AVX512_ASSEMBLER, NEON_ASSEMBLER;

#endif
