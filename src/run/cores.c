#include "src/run/cores.h"

#include "expint/base/error.h"
#include "expint/base/machine.h"
#include "src/run/clock.h"

#include <dirent.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The kernel counts idle time in ticks of 10 ms. */
static const double SHORTEST_SECONDS = 0.1;

/* Threads that wait for a core, and cores that stand idle, on average. */
static const double CROWDED = 0.3, FREE = 0.7;

static void add_thread_times(core_times *times) {
    DIR *tasks = opendir("/proc/self/task");
    for (const struct dirent *task; tasks && (task = readdir(tasks));) {
        char path[64], line[128], *rest = NULL;
        snprintf(path, sizeof path, "/proc/self/task/%.20s/schedstat", task->d_name);
        FILE *file = *task->d_name != '.' ? fopen(path, "re") : NULL;
        if (file && fgets(line, sizeof line, file)) {
            times->running += 1e-9 * strtod(line, &rest);
            times->waiting += 1e-9 * strtod(rest, NULL);
        }
        if (file)
            fclose(file);
    }
    if (tasks)
        closedir(tasks);
}

/* The line of a core has its user, nice, system, idle and iowait times. */
static void add_idle_times(core_times *times) {
    cpu_set_t own;
    FILE *file = sched_getaffinity(0, sizeof own, &own) == 0 ? fopen("/proc/stat", "re") : NULL;
    for (char line[256]; file && fgets(line, sizeof line, file) && strncmp(line, "cpu", 3) == 0;) {
        char *rest = line + 3;
        if (*rest == ' ' || !CPU_ISSET(strtoul(rest, &rest, 10), &own))
            continue;
        for (int column = 0; column < 5; column++)
            times->idle += strtod(rest, &rest) * (column >= 3) / (double)sysconf(_SC_CLK_TCK);
    }
    if (file)
        fclose(file);
}

static core_times times_now(void) {
    core_times times = {.wall = clock_seconds()};
    add_thread_times(&times);
    add_idle_times(&times);
    return times;
}

core_share core_share_start(bool is_chosen) {
    static const char *const CHOICES[] = {"OMP_NUM_THREADS", "OMP_DYNAMIC", "OMP_PROC_BIND",
                                          "OMP_PLACES", "GOMP_CPU_AFFINITY"};
    for (size_t i = 0; i < XP_COUNT(CHOICES); i++)
        is_chosen = is_chosen || getenv(CHOICES[i]);
    return is_chosen || xp_thread_limit() == 1 ? (core_share){.most = 0}
                                               : (core_share){xp_thread_limit(), times_now()};
}

size_t threads_that_fit(size_t threads, size_t most, core_times spent) {
    if (spent.waiting > CROWDED * spent.wall && spent.waiting > 0.1 * spent.running)
        return (size_t)fmax(
            1, fmin((double)threads - 1, round((spent.running + spent.idle) / spent.wall)));
    return xp_least(most, threads + (size_t)fmax(0, spent.idle / spent.wall + 1 - FREE));
}

void core_share_update(core_share *share) {
    if (share->most == 0 || clock_seconds() - share->last.wall < SHORTEST_SECONDS)
        return;
    const core_times now = times_now(), last = share->last;
    const core_times spent = {now.wall - last.wall, now.running - last.running,
                              now.waiting - last.waiting, now.idle - last.idle};
    omp_set_num_threads((int)threads_that_fit(xp_thread_limit(), share->most, spent));
    share->last = now;
}
