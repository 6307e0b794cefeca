/* OpenMP and OpenBLAS read the environment when they are loaded, before main. So the program sets
 * what it needs before any of their code has run. The list cannot grow at that point. So each new
 * variable takes the place of one that only a shell cares for, until the libraries are loaded. If
 * there are too few of those, the program starts itself again, which doubles the time to load. */
#include "expint/base/error.h"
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

enum { MOST_WANTED = 3 };

static char *wanted[MOST_WANTED + 1];

/* Entries of the environment, with what they held. */
static struct { char **entry, *assignment; } borrowed[MOST_WANTED];

static char **borrow_entry(char **environment, size_t index) {
    static const char *const IDLE[] = {
        "_=", "SHLVL=", "OLDPWD=", "PWD=", "SHELL=", "TERM=", "USER=", "LOGNAME="};
    for (size_t i = 0; i < XP_COUNT(IDLE); i++) {
        char **entry = find(environment, IDLE[i]);
        if (*entry) {
            borrowed[index].assignment = *entry;
            return borrowed[index].entry = entry;
        }
    }
    return NULL;
}

static void return_entries(void) {
    for (size_t i = 0; i < MOST_WANTED; i++) {
        if (borrowed[i].entry)
            *borrowed[i].entry = borrowed[i].assignment;
        borrowed[i].entry = NULL;
    }
}

static bool set_in_place(char **environment) {
    for (size_t i = 0; wanted[i]; i++) {
        char **own = find(environment, wanted[i]),
             **entry = *own ? own : borrow_entry(environment, i);
        if (!entry) {
            return_entries();
            return false;
        }
        *entry = wanted[i];
    }
    return true;
}

/* Without a base, the loader was run by hand, and its options would be lost. If the new start
 * fails, this one goes on as it is. */
static void start_again(char **argv, char **environment) {
    size_t count = 0;
    while (environment[count])
        count++;
    char *settled[count + MOST_WANTED + 1];
    memset(settled, 0, sizeof settled);
    memcpy(settled, environment, count * sizeof *settled);
    for (size_t i = 0; wanted[i]; i++)
        *find(settled, wanted[i]) = wanted[i];
    const char *path = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (getauxval(AT_BASE) != 0 && !is_under_valgrind(environment))
        execve(path, argv, settled);
}

static void settle_environment(int argc, char **argv, char **environment) {
    (void)argc;
    check_blas_can_load(environment);
    wanted[0] = one_blas_thread;
    if (!*find(environment, "OMP_WAIT_POLICY=") && !*find(environment, gnu_spin) &&
        !*find(environment, llvm_spin)) {
        wanted[1] = gnu_spin;
        wanted[2] = llvm_spin;
    }
    if (!set_in_place(environment))
        start_again(argv, environment);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = settle_environment;

/* LLVM's OpenMP reads its variable later still. Without it, its threads only spin longer. */
__attribute__((constructor)) static void after_libraries(void) {
    return_entries();
    for (size_t i = 0; wanted[i]; i++)
        putenv(wanted[i]);
}
