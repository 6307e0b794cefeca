/* Encodes the few instructions of x86-64 that kernels need, for four or eight lanes. */
#ifndef MODELS_KERNELS_X86_H
#define MODELS_KERNELS_X86_H

#include "models/graph/operations.h"
#include "models/graph/workspace.h"

/* As the processor numbers them. */
typedef enum {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15
} x86_register;

typedef struct {
    workspace *workspace;
    int lanes;
    unsigned char *bytes;
    size_t count;
} x86_code;

/* A vector register, or memory at a general one plus an offset in bytes. */
typedef struct {
    int number;
    bool is_memory;
    bool is_scalar; /* one double for all lanes: with four of them, only for x86_load */
    int32_t offset;
} x86_operand;

void x86_load(x86_code *code, int target, x86_operand from);

/* target = first op last; for a fused operation, target +- first last. OP_SQRT takes the root of
 * `last`, and OP_STORE writes the target there; for both, `first` is 0. */
void x86_vector(x86_code *code, operation op, int target, int first, x86_operand last);

/* The fused operation that overwrites a factor: target = last +- first target. */
void x86_fuse_into_factor(x86_code *code, operation op, int target, int first, x86_operand last);

/* The vector that starts that many lanes into the pair low, high; but with four lanes, one lane
 * means that within each half. */
void x86_align(x86_code *code, int target, int low, int high, int lanes);

/* A function's start and end. It saves these registers, and has that much aligned room at RSP. */
void x86_enter(x86_code *code, const x86_register *used, size_t count, int32_t frame_bytes);
void x86_leave(x86_code *code, const x86_register *used, size_t count);

void x86_load_pointer(x86_code *code, x86_register target, x86_register from, int32_t offset);
void x86_set_pointer(x86_code *code, x86_register target, const void *value);
void x86_add(x86_code *code, x86_register target, int32_t value);

/* Goes back to that byte if the last sum was positive. */
void x86_repeat_from(x86_code *code, size_t start);

void x86_append(x86_code *code, const x86_code *more);

#endif
