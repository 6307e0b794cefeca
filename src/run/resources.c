#include "src/run/resources.h"

#include "expint/base/text.h"

#include <malloc.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* For HDF5's caches, the buffers of files, and the stack. */
static const double FILES_BYTES = 24 * 0x1p20;

enum { MOST_BUFFERS = 64 };

extern void *blas_memory_alloc(int unused) __attribute__((weak));
extern void blas_memory_free(void *buffer) __attribute__((weak));

xp_memory_use resources_start(void) {
    /* What one model's compilation frees serves the next, and the run, without new page faults.
     * Large blocks still take up memory only once they are written. */
    mallopt(M_TRIM_THRESHOLD, 4 << 20);
    mallopt(M_TOP_PAD, 1 << 20);
    mallopt(M_MMAP_THRESHOLD, 2 << 20);
    /* Each further arena would map 64 MiB. */
    if (isfinite(xp_address_room()))
        mallopt(M_ARENA_MAX, 1);
    return xp_memory_in_use();
}

static bool calls_blas(const run_config *config, const model *m) {
    const expint_family family = expint_method_describe(config->method)->family;
    const bool is_diagonalised =
        !model_has_linear_part(m) || m->problem.diagonal || m->problem.eigenvalues;
    return config->exponents > 0 || family == EXPINT_IMPLICIT || m->problem.dense ||
           (family == EXPINT_EXPONENTIAL &&
            (config->options.phi > EXPINT_PHI_DIAGONAL || !is_diagonalised));
}

/* A number with B, K, M or G, of which K is the default; 0 if it is not given. */
static double stack_bytes_in(const char *variable) {
    static const char UNITS[] = "bkmg";
    const char *given = getenv(variable);
    if (!given)
        return 0;
    char *rest = NULL;
    const double number = strtod(given, &rest);
    const char letter = xp_text_lower_char(rest[strspn(rest, " \t")]),
               *unit = strchr(UNITS, letter ? letter : 'k');
    return unit ? ldexp(number, 10 * (int)(unit - UNITS)) : 0;
}

static double stack_bytes(void) {
    const double asked = fmax(stack_bytes_in("OMP_STACKSIZE"), stack_bytes_in("GOMP_STACKSIZE"));
    pthread_attr_t attributes;
    size_t bytes = 8 << 20;
    if (pthread_getattr_default_np(&attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &bytes);
        pthread_attr_destroy(&attributes);
    }
    return fmax(asked, (double)bytes);
}

/* OpenBLAS keeps the buffers that it has once had. */
static void map_buffers(size_t count) {
    void *buffers[MOST_BUFFERS];
    for (size_t i = 0; i < count; i++)
        buffers[i] = blas_memory_alloc(0);
    for (size_t i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
}

expint_status resources_reserve(xp_memory_use *before, const run_config *config, const model *m,
                                size_t members, expint_error *error) {
    static size_t mapped_buffers, started_threads = 1; /* by earlier runs of this process */
    const double room = xp_address_room(), data = xp_memory_in_use().data;
    if (isinf(room))
        return EXPINT_OK;
    const bool needs_buffers = blas_memory_alloc && blas_memory_free && calls_blas(config, m);
    if (needs_buffers && mapped_buffers == 0)
        XP_TRY(xp_check_memory(BLAS_BUFFER_BYTES + FILES_BYTES, 0, "OpenBLAS", error));
    /* Further threads get a quarter of the room. */
    const double each = stack_bytes() + (needs_buffers && members > 1 ? BLAS_BUFFER_BYTES : 0),
                 spare =
                     fmax(0, room - FILES_BYTES -
                                 (needs_buffers && mapped_buffers == 0 ? BLAS_BUFFER_BYTES : 0));
    const size_t threads = xp_least(xp_least(xp_thread_limit(), MOST_BUFFERS),
                                    started_threads + (size_t)(spare / 4 / each)),
                 buffers = needs_buffers ? xp_least(threads, members) : 0;
    omp_set_num_threads((int)threads);
    if (buffers > mapped_buffers)
        map_buffers(mapped_buffers = buffers);
    xp_reset_workers(xp_get_float_mode() & XP_FLUSH_BITS);
    started_threads = threads;
    before->data += xp_memory_in_use().data - data;
    return EXPINT_OK;
}

expint_status resources_check(const xp_memory_use *before, double coming_bytes,
                              size_t ranks_on_machine, expint_error *error) {
    const double coming = coming_bytes + FILES_BYTES,
                 whole = before->resident + xp_memory_in_use().data - before->data + coming;
    XP_TRY(xp_check_memory(coming, 0, "the files and results of this run", error));
    return xp_check_memory(whole * (double)ranks_on_machine, (size_t)xp_machine_bytes(),
                           ranks_on_machine > 1 ? "the ranks on this machine" : "this run", error);
}
