#include "tests/bench/harness.h"

#include <omp.h>

static bool missed, is_in_table;

comparison summarise(const double *firsts, const double *seconds, int rounds) {
    double values[3][MOST_ROUNDS], least = INFINITY, most = 0;
    for (int round = 0; round < rounds; round++) {
        values[0][round] = firsts[round] / seconds[round];
        values[1][round] = firsts[round];
        values[2][round] = seconds[round];
        least = fmin(least, values[0][round]);
        most = fmax(most, values[0][round]);
    }
    const size_t count = (size_t)rounds;
    return (comparison){median(values[0], count), median(values[1], count),
                        median(values[2], count), least, most};
}

comparison compare(contender first, contender second, int rounds) {
    double firsts[MOST_ROUNDS], seconds[MOST_ROUNDS];
    for (int round = 0; round < rounds; round++) {
        firsts[round] = first.work(first.context, round);
        seconds[round] = second.work(second.context, round);
    }
    return summarise(firsts, seconds, rounds);
}

static const char *rounded(double value) {
    return text("%.*f", value < 0.095 ? 3 : value < 9.95 ? 2 : value < 29.95 ? 1 : 0, value);
}

static const char *as_time(double seconds) {
    const int thousands = seconds >= 1 ? 0 : seconds >= 1e-3 ? 1 : seconds >= 1e-6 ? 2 : 3;
    return text("%s %s", rounded(seconds * pow(1000, thousands)),
                WORDS("s", "ms", "µs", "ns")[thousands]);
}

void end_table(void) {
    if (is_in_table)
        putchar('\n');
    is_in_table = false;
}

void print_ratio(const char *what, comparison found, target_kind kind, double target) {
    const bool met = kind == AT_LEAST ? found.ratio >= target : found.ratio <= target;
    if (!is_in_table)
        puts("| comparison | median | range | times | target |\n|---|---|---|---|---|");
    is_in_table = true;
    printf("| %s | %s | %s | %s | %s |\n", what, rounded(found.ratio),
           found.most > found.least ? text("%s to %s", rounded(found.least), rounded(found.most))
                                    : "",
           found.second_seconds > 0
               ? text("%s, %s", as_time(found.first_seconds), as_time(found.second_seconds))
               : "",
           kind == NO_TARGET
               ? ""
               : text("%s %g%s", kind == AT_LEAST ? "≥" : "≤", target, met ? "" : ", **missed**"));
    fflush(stdout);
    missed = missed || (kind != NO_TARGET && !met);
}

bool any_target_missed(void) {
    return missed;
}

double time_run(const void *run, int round) {
    const run_case *c = run;
    const char *keys[32] = {text("run.seed=%d", c->new_seeds ? round + 1 : 1),
                            "output.trajectory=no"};
    for (size_t i = 0; c->keys[i]; i++)
        keys[2 + i] = c->keys[i];
    omp_set_num_threads(c->threads > 0 ? c->threads : 1);
    simulation *s = simulation_run(simulation_create(c->run_file, keys));
    omp_set_num_threads(1);
    const double seconds = s->ensemble.wall_seconds;
    simulation_free(s);
    return seconds;
}

process start_program(int ranks, const char *const *words, int copy) {
    const char *all[48] = {"run",
                           "--json",
                           "--force",
                           "--threads",
                           "1",
                           "--out",
                           text(BUILD_PATH "/benchmark-run-%d", copy),
                           "--set",
                           "output.figures=no"};
    for (size_t i = 0; words[i]; i++)
        all[9 + i] = words[i];
    return expturb_start(ranks, all, 0);
}

double seconds_of_program(process running) {
    const double seconds = number_at(json_of(process_finish(running)), "wall_seconds");
    require(seconds > 0, "the program failed");
    return seconds;
}
