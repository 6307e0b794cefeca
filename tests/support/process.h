/* Starts programs without a shell, for the tests and the benchmarks. */
#ifndef TESTS_SUPPORT_PROCESS_H
#define TESTS_SUPPORT_PROCESS_H

#include <jansson.h>
#include <stdbool.h>
#include <sys/types.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    FILE *out_file, *err_file;
    pid_t id;
    /* Once it has ended. The texts last until the next process has. */
    int status; /* 128 + the signal, if one ended it */
    const char *out, *err;
    double peak_bytes, processor_seconds;
} process;

/* A nonzero file_limit caps the size of the files that it may write. */
process process_start(const char *const *words, long file_limit);
process process_finish(process p);

/* Any program, and the one under test, on that many MPI ranks unless that is 0. */
process launcher_start(int ranks, const char *const *words, long file_limit);
process expturb_start(int ranks, const char *const *words, long file_limit);
#define EXPTURB(...) process_finish(expturb_start(0, WORDS(__VA_ARGS__), 0))

/* Every later process has tests/support/preload/spy.c in it. */
void preload_spy(void);

/* Its output, which must be one JSON value. It lasts for the next few calls. */
json_t *json_of(process p);

/* NaN if the key holds no number. */
double number_at(const json_t *object, const char *key);

/* Formats into one of many buffers that are used in turn. */
__attribute__((format(printf, 1, 2))) const char *text(const char *format, ...);

/* Reads and closes a file. Its bytes and a NUL replace those in *kept. */
const char *take_content(FILE *file, char **kept, size_t *size);

/* For what a test needs, not for what it checks. */
#define require(condition, message) ((condition) ? (void)0 : give_up(message))
_Noreturn void give_up(const char *message);

#endif
