/* Timings are compared only side by side, within one run. */
#ifndef TESTS_BENCH_HARNESS_H
#define TESTS_BENCH_HARNESS_H

#include "src/run/clock.h"
#include "tests/support/simulation.h"

/* Does some work, and returns what it cost in seconds. */
typedef double (*timed_work)(const void *context, int round);

typedef struct {
    timed_work work;
    const void *context;
} contender;

typedef struct {
    double ratio, first_seconds, second_seconds; /* medians */
    double least, most;                          /* of the ratios */
} comparison;

/* A figure that does not vary, such as a count or a size. */
static inline comparison single_figure(double value) {
    return (comparison){.ratio = value};
}

enum { MOST_ROUNDS = 99 };

/* Of the costs in each round. */
comparison summarise(const double *firsts, const double *seconds, int rounds);

/* Lets the two take turns, and takes the first's cost over the second's in each round. */
comparison compare(contender first, contender second, int rounds);

typedef enum { AT_LEAST, AT_MOST, NO_TARGET } target_kind;

/* Each is a row of a Markdown table, which the first one after end_table begins. */
void end_table(void);
void print_ratio(const char *what, comparison found, target_kind kind, double target);
bool any_target_missed(void);

/* A timed_work for a whole run, with statistics but without files. */
typedef struct {
    const char *run_file;
    const char *const *keys;
    int threads;    /* 0: one */
    bool new_seeds; /* a different one in each round */
} run_case;

double time_run(const void *run, int round);

/* The program itself, which writes its files, and its wall_seconds. Each copy has its own folder.
 */
process start_program(int ranks, const char *const *words, int copy);
double seconds_of_program(process running);

void bench_headline(void);
void bench_shell(void);
void bench_heat(void);
void bench_spectral(void);
void bench_statistics(void);
void bench_text(void);
void bench_coupling(void);
void bench_scaling(void);
void bench_threads(void);
void bench_peers(void);
void bench_release(void);
void bench_short(void);
void bench_gains(void);
void bench_arm(void);

#endif
