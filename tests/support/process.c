#include "tests/support/process.h"

#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 64, LONGEST_SECONDS = 300 };

void give_up(const char *message) {
    fprintf(stderr, "cannot go on: %s\n", message);
    abort();
}

const char *text(const char *format, ...) {
    static char buffers[512][4096];
    static size_t turn;
    char *buffer = buffers[turn++ % 512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer, sizeof buffers[0], format, arguments);
    va_end(arguments);
    return buffer;
}

process process_start(const char *const *words, long file_limit) {
    process p = {.out_file = tmpfile(), .err_file = tmpfile()};
    require(p.out_file && p.err_file && (p.id = fork()) >= 0, "no new process");
    if (p.id > 0)
        return p;
    dup2(fileno(p.out_file), STDOUT_FILENO);
    dup2(fileno(p.err_file), STDERR_FILENO);
    if (file_limit > 0)
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)file_limit, (rlim_t)file_limit});
    alarm(LONGEST_SECONDS); /* a hang then fails its test */
    execvp(words[0], (char *const *)words);
    _exit(127);
}

const char *take_content(FILE *file, char **kept, size_t *size) {
    require(fseek(file, 0, SEEK_END) == 0, "a file cannot be read");
    *size = (size_t)ftell(file);
    rewind(file);
    free(*kept);
    *kept = calloc(*size + 1, 1);
    require(*kept && fread(*kept, 1, *size, file) == *size, "a file cannot be read");
    fclose(file);
    return *kept;
}

process process_finish(process p) {
    static char *out, *err;
    int outcome = 0;
    struct rusage usage = {0};
    require(wait4(p.id, &outcome, 0, &usage) == p.id, "a process was lost");
    p.status = WIFEXITED(outcome) ? WEXITSTATUS(outcome) : 128 + WTERMSIG(outcome);
    p.peak_bytes = 1024 * (double)usage.ru_maxrss;
    p.processor_seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                          1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    size_t size = 0;
    p.out = take_content(p.out_file, &out, &size);
    p.err = take_content(p.err_file, &err, &size);
    return p;
}

process launcher_start(int ranks, const char *const *words, long file_limit) {
    const char *all[MOST_WORDS] = {NULL};
    size_t count = 0;
    /* The ranks talk through shared memory alone. */
    const char *const *launcher = WORDS("mpirun", "--oversubscribe", "--mca", "pml", "ob1", "--mca",
                                        "btl", "self,vader", "-n", text("%d", ranks));
    while (ranks > 0 && *launcher)
        all[count++] = *launcher++;
    if (ranks > 0 && geteuid() == 0)
        all[count++] = "--allow-run-as-root";
    while (*words && count + 1 < MOST_WORDS)
        all[count++] = *words++;
    return process_start(all, file_limit);
}

process expturb_start(int ranks, const char *const *words, long file_limit) {
    const char *all[MOST_WORDS] = {PROGRAM_PATH};
    for (size_t count = 1; *words && count + 1 < MOST_WORDS; count++)
        all[count] = *words++;
    return launcher_start(ranks, all, file_limit);
}

void preload_spy(void) {
    setenv("LD_PRELOAD", BUILD_PATH "/tests/libspy.so", 1);
}

json_t *json_of(process p) {
    static json_t *kept[32];
    static size_t turn;
    json_t **slot = &kept[turn++ % 32];
    json_decref(*slot);
    *slot = json_loads(p.out, JSON_REJECT_DUPLICATES, NULL);
    if (!*slot)
        fprintf(stderr, "status %d and no JSON:\n%s%s", p.status, p.out, p.err);
    return *slot;
}

double number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}
