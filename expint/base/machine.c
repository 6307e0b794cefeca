#include "expint/base/machine.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

enum { ALIGNMENT = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

static const char *const INSTRUCTION_NAMES[] = {"baseline", "avx2", "avx512"};

const char *expint_version(void) {
    return EXPINT_VERSION;
}

xp_instruction_set xp_instructions(void) {
    xp_instruction_set widest = XP_BASELINE;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        widest = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? XP_AVX512
                                                                                         : XP_AVX2;
#endif
    const char *wanted = getenv("EXPINT_SIMD");
    for (xp_instruction_set set = XP_BASELINE; wanted && set < widest; set++)
        if (strcmp(wanted, INSTRUCTION_NAMES[set]) == 0)
            return set;
    return widest;
}

/* calloc leaves fresh pages untouched, which aligned_alloc and memset would not. The byte before
 * the block records how far it was moved up. */
double *xp_allocate(size_t count) {
    if (count > SIZE_MAX / sizeof(double) - ALIGNMENT)
        return NULL;
    const size_t bytes = count * sizeof(double);
    unsigned char *raw = calloc(bytes + ALIGNMENT, 1);
    if (!raw)
        return NULL;
    const size_t shift = ALIGNMENT - (uintptr_t)raw % ALIGNMENT;
    raw[shift - 1] = (unsigned char)shift;
#ifdef MADV_HUGEPAGE
    if (bytes >= 2 * (size_t)HUGE_PAGE) /* only a hint, so a refusal is harmless */
        madvise(raw + (PAGE - (uintptr_t)raw % PAGE), bytes - PAGE, MADV_HUGEPAGE);
#endif
    return (double *)(void *)(raw + shift);
}

void xp_discard(double *block, size_t count) {
    const size_t bytes = count * sizeof *block, skipped = PAGE - (uintptr_t)block % PAGE;
    if (bytes > skipped + PAGE) /* only a hint, so a refusal is harmless */
        madvise((char *)block + skipped, (bytes - skipped) / PAGE * PAGE, MADV_DONTNEED);
}

void xp_release(double *block) {
    unsigned char *bytes = (unsigned char *)block;
    if (bytes)
        free(bytes - bytes[-1]);
}

/* Each block begins with the arena as it was before, which chains them. */
void *xp_arena_take(xp_arena *arena, size_t count, size_t size) {
    const size_t header = ALIGNMENT / sizeof(double);
    double *block = count < SIZE_MAX / 2 / size
                        ? xp_allocate(header + xp_pieces(count * size, sizeof *block))
                        : NULL;
    if (!block)
        return NULL;
    memcpy(block, arena, sizeof *arena);
    arena->newest = block;
    return block + header;
}

void xp_arena_rewind(xp_arena *arena, xp_arena earlier) {
    while (arena->newest != earlier.newest) {
        double *block = arena->newest;
        memcpy(arena, block, sizeof *arena);
        xp_release(block);
    }
}

void xp_arena_release(xp_arena *arena) {
    xp_arena_rewind(arena, (xp_arena){NULL});
}

/* A child would wait for ever for OpenMP's threads, which it has not inherited. */
static void end_workers(void) {
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void prepare_for_fork(void) {
    pthread_atfork(end_workers, NULL, NULL); /* if it fails, only a child is the worse for it */
}

size_t xp_thread_limit(void) {
    return omp_in_parallel() ? 1 : (size_t)omp_get_max_threads();
}

/* The pieces that one thread begins with, on a cache line of their own. */
typedef struct {
    _Alignas(128) atomic_size_t next;
    size_t end;
} share;

/* A thread does its own share first, so that its memory stays near it from one pass to the next.
 * Then it helps the others, since on a busy machine no two run at the same speed. */
static void work_and_help(share *shares, size_t count, xp_work work, void *context) {
    const size_t worker = (size_t)omp_get_thread_num();
    for (size_t turn = 0; turn < count; turn++) {
        share *s = &shares[(worker + turn) % count];
        for (size_t piece;
             atomic_load_explicit(&s->next, memory_order_relaxed) < s->end &&
             (piece = atomic_fetch_add_explicit(&s->next, 1, memory_order_relaxed)) < s->end;)
            work(context, piece, worker);
    }
}

void xp_for_each(size_t pieces, size_t threads, xp_work work, void *context) {
    threads = threads > 1 ? xp_least(xp_least(threads, pieces), xp_thread_limit()) : 1;
    if (threads <= 1) {
        const xp_float_mode mode = xp_flush_subnormals();
        for (size_t piece = 0; piece < pieces; piece++)
            work(context, piece, 0);
        xp_restore_float_mode(mode);
        return;
    }
    share shares[threads];
    for (size_t i = 0; i < threads; i++) {
        atomic_init(&shares[i].next, i * pieces / threads);
        shares[i].end = (i + 1) * pieces / threads;
    }
    /* A worker that is born here inherits this thread's mode, and keeps it for good. */
    const xp_float_mode own = xp_get_float_mode() & XP_FLUSH_BITS;
    xp_restore_float_mode(0);
#pragma omp parallel num_threads((int)threads)
    {
        const xp_float_mode mode = xp_flush_subnormals();
        work_and_help(shares, threads, work, context);
        xp_restore_float_mode(mode);
    }
    if (own != 0)
        xp_flush_subnormals();
    xp_restore_float_mode(own);
}

/* Each thread is a folder there, and so a link to it. */
size_t xp_count_threads(void) {
    struct stat tasks;
    return !omp_in_parallel() && stat("/proc/self/task", &tasks) == 0 ? tasks.st_nlink : 0;
}

void xp_reset_workers(xp_float_mode mode) {
#pragma omp parallel
    xp_restore_float_mode(mode);
}
