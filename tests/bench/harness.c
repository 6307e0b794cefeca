#include "tests/bench/harness.h"

#include <omp.h>

static bool missed;

comparison compare(contender first, contender second, int rounds) {
    double ratios[MOST_ROUNDS], firsts[MOST_ROUNDS], seconds[MOST_ROUNDS];
    for (int round = 0; round < rounds; round++) {
        firsts[round] = first.work(first.context, round);
        seconds[round] = second.work(second.context, round);
        ratios[round] = firsts[round] / seconds[round];
    }
    return (comparison){median(ratios, rounds), median(firsts, rounds), median(seconds, rounds)};
}

void print_ratio(const char *what, comparison found, target_kind kind, double target) {
    const bool met = kind == AT_LEAST ? found.ratio >= target : found.ratio <= target;
    printf("%-66s %7.3g", what, found.ratio);
    if (found.second_seconds > 0)
        printf("  (%.3g s / %.3g s)", found.first_seconds, found.second_seconds);
    if (kind != NO_TARGET)
        printf("  target %s %g: %s", kind == AT_LEAST ? ">=" : "<=", target,
               met ? "met" : "MISSED");
    putchar('\n');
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

double time_program(int ranks, const char *const *words) {
    const char *all[48] = {"run",
                           "--json",
                           "--force",
                           "--threads",
                           "1",
                           "--out",
                           BUILD_PATH "/benchmark-run",
                           "--set",
                           "output.figures=no"};
    for (size_t i = 0; words[i]; i++)
        all[9 + i] = words[i];
    const double seconds =
        number_at(json_of(process_finish(expturb_start(ranks, all, 0))), "wall_seconds");
    require(seconds > 0, "the program failed");
    return seconds;
}
