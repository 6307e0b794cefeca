#include "tests/bench/harness.h"

#include <omp.h>
#include <string.h>

static const struct {
    const char *name;
    void (*run)(void);
} GROUPS[] = {
    {"headline", bench_headline}, {"shell", bench_shell},     {"heat", bench_heat},
    {"spectral", bench_spectral}, {"scaling", bench_scaling}, {"statistics", bench_statistics},
    {"text", bench_text},         {"threads", bench_threads}, {"peers", bench_peers},
    {"release", bench_release},   {"short", bench_short},     {"gains", bench_gains},
    {"coupling", bench_coupling}, {"arm", bench_arm}};

static size_t find_group(const char *name) {
    size_t i = 0;
    while (i < XP_COUNT(GROUPS) && strcmp(GROUPS[i].name, name) != 0)
        i++;
    return i;
}

int main(int argc, char **argv) {
    bool chosen[XP_COUNT(GROUPS)] = {false};
    for (int i = 1; i < argc; i++) {
        const size_t group = find_group(argv[i]);
        if (group == XP_COUNT(GROUPS)) {
            fputs("usage: benchmarks", stderr);
            for (size_t g = 0; g < XP_COUNT(GROUPS); g++)
                fprintf(stderr, " [%s]", GROUPS[g].name);
            fputc('\n', stderr);
            return 2;
        }
        chosen[group] = true;
    }
    omp_set_num_threads(1);
    fprintf(stderr, "expturb %s with %s kernels\n", expint_version(), instructions_name());
    for (size_t i = 0; i < XP_COUNT(GROUPS); i++) {
        if (chosen[i] || argc == 1) {
            printf("<!-- %s -->\n", GROUPS[i].name);
            GROUPS[i].run();
            end_table();
            puts("<!-- end -->");
        }
    }
    return any_target_missed();
}
