/* The table of a benchmark: a curve for each method and controller, a case for each tolerance. */
#ifndef SRC_COMMANDS_BENCH_H
#define SRC_COMMANDS_BENCH_H

#include "src/commands/command.h"

enum { MAX_REPEATS = 99, MAX_LABEL = 300 };

typedef struct {
    size_t curve, tolerance;
    char method[256], label[MAX_LABEL], failure[256];
    const char *controller; /* null with equal steps */
    double rtol, atol, steps, rejected, source_evaluations, mean_step;
    double error, error_max;
    double seconds[MAX_REPEATS], total_seconds, wall_seconds; /* the last is their median */
    size_t repeats;
    /* Over the baseline's: at the same tolerance, and then at the same error. */
    double speedup, relative_evaluations, relative_time;
} bench_case;

typedef struct {
    bench_case *cases, *end; /* [curve][tolerance], and one past the last */
    size_t tolerances, baseline;
} bench_table;

/* Fills in the medians and the comparisons with the baseline. */
void bench_compare(bench_table *table);

/* file_writers for a bench_table. */
void bench_write_text(FILE *out, const void *content);
void bench_write_json(FILE *out, const void *content);
void bench_write_csv(FILE *out, const void *content);

#endif
