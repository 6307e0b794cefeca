/* OpenMP and OpenBLAS read the environment when they are loaded, before main. So the program sets
 * what it needs there and starts itself again, before any of their code has run. */
#include "expint/base/memory.h"
#include "src/run/resources.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

/* About 0.1 ms, which spans the serial parts of a step. OpenMP's own defaults spin for a whole time
 * slice, on a core that the thread which is waited for may need. */
static char gnu_spin[] = "GOMP_SPINCOUNT=4000", llvm_spin[] = "KMP_BLOCKTIME=1";

/* The program never uses OpenBLAS's threads, each of which would take a buffer and spin. */
static char one_blas_thread[] = "OPENBLAS_NUM_THREADS=1";

extern int openblas_get_parallel(void) __attribute__((weak));

static char **find(char **environment, const char *assignment) {
    const size_t length = strcspn(assignment, "=") + 1;
    while (*environment && strncmp(*environment, assignment, length) != 0)
        environment++;
    return environment;
}

/* Its OpenMP build takes a buffer for each thread as it loads, and tries for ever to get them. */
static void check_blas_can_load(char **environment) {
    const int openmp_build = 2;
    if (!openblas_get_parallel || openblas_get_parallel() != openmp_build)
        return;
    const char *given = *find(environment, "OMP_NUM_THREADS=");
    const long wanted = given ? strtol(strchr(given, '=') + 1, NULL, 10) : 0,
               cores = sysconf(_SC_NPROCESSORS_ONLN);
    const double bytes =
        BLAS_BUFFER_BYTES * (double)(wanted > 0 && wanted < cores ? wanted : cores);
    if (bytes <= xp_address_room())
        return;
    dprintf(STDERR_FILENO,
            "expturb: OpenBLAS would need %.0f MiB of memory to load, which the limit of ulimit -v "
            "or -d does "
            "not leave; raise it, or lower OMP_NUM_THREADS\n",
            bytes / 0x1p20);
    _exit(2);
}

/* It would not follow into the new start. */
static bool is_under_valgrind(char **environment) {
    const char *preloaded = *find(environment, "LD_PRELOAD=");
    return preloaded && strstr(preloaded, "vgpreload");
}

static void settle_environment(int argc, char **argv, char **environment) {
    (void)argc;
    check_blas_can_load(environment);
    size_t count = 0, changes = 0;
    while (environment[count])
        count++;
    char *settled[count + 4];
    memset(settled, 0, sizeof settled);
    memcpy(settled, environment, count * sizeof *settled);
    const bool waits_as_told =
        *find(settled, "OMP_WAIT_POLICY=") || *find(settled, gnu_spin) || *find(settled, llvm_spin);
    char *const wanted[] = {one_blas_thread, waits_as_told ? NULL : gnu_spin, llvm_spin, NULL};
    for (char *const *assignment = wanted; *assignment; assignment++) {
        char **entry = find(settled, *assignment);
        changes += !*entry || strcmp(*entry, *assignment) != 0;
        *entry = *assignment;
    }
    /* Without a base, the loader was run by hand, and its options would be lost. If the new start
     * fails, this one goes on as it is. */
    const char *path = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (changes > 0 && getauxval(AT_BASE) != 0 && !is_under_valgrind(environment))
        execve(path, argv, settled);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = settle_environment;
