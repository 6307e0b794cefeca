/* Preloaded into the program, it stands in for what a cluster has and a test machine lacks. Each
 * part is switched on by a variable. */
#include <dlfcn.h>
#include <limits.h>
#include <omp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define VISIBLE __attribute__((visibility("default")))
#define ORIGINAL(name) (__extension__(__typeof__(&(name))) dlsym(RTLD_NEXT, #name))

static void note(const char *call, const char *path) {
    const char *log = getenv("SPY_LOG"), *slash = strrchr(path, '/');
    FILE *out = log ? fopen(log, "ae") : NULL;
    if (out) {
        fprintf(out, "%s %s\n", call, slash ? slash + 1 : path);
        fclose(out);
    }
}

VISIBLE int fsync(int fd) {
    char link[64], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (readlink(link, path, sizeof path - 1) > 0)
        note("fsync", path);
    return ORIGINAL(fsync)(fd);
}

VISIBLE int rename(const char *old, const char *new) {
    note("rename", old);
    return ORIGINAL(rename)(old, new);
}

/* On NFS and Lustre, another machine does not see the lock of a folder. */
VISIBLE int flock(int fd, int operation) {
    struct stat status;
    const bool is_folder = fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
    return is_folder && getenv("SPY_REMOTE") ? 0 : ORIGINAL(flock)(fd, operation);
}

/* As OpenBLAS's OpenMP build does. */
VISIBLE void openblas_set_num_threads(int count);
void openblas_set_num_threads(int count) {
    omp_set_num_threads(count);
}
