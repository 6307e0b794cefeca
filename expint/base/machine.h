/* What the hot loops need from the machine: instruction sets, aligned memory, threads. */
#ifndef EXPINT_BASE_MACHINE_H
#define EXPINT_BASE_MACHINE_H

#include "expint/expint.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* The baseline is SSE2 on x86-64, and NEON on AArch64. */
typedef enum { XP_BASELINE, XP_AVX2, XP_AVX512 } xp_instruction_set;

/* The widest that the processor has, unless the variable EXPINT_SIMD names a narrower one. */
xp_instruction_set xp_instructions(void);

/* A file named *_simd.c is compiled once for each instruction set, and exports one table under
 * XP_VARIANT(name). Its header declares the tables, and its users pick one. */
#ifdef __x86_64__
#define XP_DECLARE_VARIANTS(type, name)                                                            \
    extern const type name##_baseline, name##_avx2, name##_avx512
#define XP_PICK_VARIANT(name)                                                                      \
    (xp_instructions() == XP_AVX512 ? &name##_avx512                                               \
     : xp_instructions() == XP_AVX2 ? &name##_avx2                                                 \
                                    : &name##_baseline)
#else
#define XP_DECLARE_VARIANTS(type, name) extern const type name##_baseline
#define XP_PICK_VARIANT(name) (&name##_baseline)
#endif

/* Zeroed and aligned for every instruction set; null on failure. Large blocks take up memory only
 * once they are written. */
double *xp_allocate(size_t count);
void xp_release(double *block);

/* Owns blocks like those, so that they are freed together. It starts as zero. */
typedef struct {
    double *newest;
} xp_arena;

void *xp_arena_take(xp_arena *arena, size_t count, size_t size);
void xp_arena_release(xp_arena *arena);

/* Frees only what was taken since `earlier` was copied from the arena. */
void xp_arena_rewind(xp_arena *arena, xp_arena earlier);

/* Gives the memory of a block back for now. Its values are lost. */
void xp_discard(double *block, size_t count);

/* Subnormal numbers are up to a hundred times slower, and decaying modes are full of them. */
typedef unsigned xp_float_mode;

#if defined(__x86_64__)
enum { XP_FLUSH_BITS = 0x8040 }; /* of MXCSR: for results, and for operands */

static inline xp_float_mode xp_get_float_mode(void) {
    return _mm_getcsr();
}

static inline void xp_set_float_mode(xp_float_mode mode) {
    _mm_setcsr(mode);
}
#elif defined(__aarch64__)
enum { XP_FLUSH_BITS = 1 << 24 }; /* of FPCR: for both */

static inline xp_float_mode xp_get_float_mode(void) {
    uint64_t mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return (xp_float_mode)mode;
}

static inline void xp_set_float_mode(xp_float_mode mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"((uint64_t)mode) : "memory");
}
#else
enum { XP_FLUSH_BITS = 1 };

static inline xp_float_mode xp_get_float_mode(void) {
    return 0;
}

static inline void xp_set_float_mode(xp_float_mode mode) {
    (void)mode;
}
#endif

static inline xp_float_mode xp_flush_subnormals(void) {
    const xp_float_mode before = xp_get_float_mode() & XP_FLUSH_BITS;
    if (before != XP_FLUSH_BITS)
        xp_set_float_mode(xp_get_float_mode() | XP_FLUSH_BITS);
    return before;
}

static inline void xp_restore_float_mode(xp_float_mode before) {
    if (before != XP_FLUSH_BITS)
        xp_set_float_mode((xp_get_float_mode() & ~(unsigned)XP_FLUSH_BITS) | before);
}

/* `worker` picks a thread's scratch memory; it stays below `threads`. */
typedef void (*xp_work)(void *context, size_t piece, size_t worker);

/* Does each piece below `pieces`, on at most that many OpenMP threads. Subnormals are flushed on
 * each, so the result does not depend on their number. */
void xp_for_each(size_t pieces, size_t threads, xp_work work, void *context);

size_t xp_thread_limit(void);

/* Grows when the process gains a thread. */
size_t xp_count_threads(void);

/* Gives this mode to OpenMP's workers, which flush if they were born while their parent did. */
void xp_reset_workers(xp_float_mode mode);

static inline size_t xp_least(size_t left, size_t right) {
    return left < right ? left : right;
}

static inline size_t xp_pieces(size_t count, size_t piece_size) {
    return (count + piece_size - 1) / piece_size;
}

#endif
