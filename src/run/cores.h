/* Keeps the number of threads to the cores that other programs leave. No result depends on it. */
#ifndef SRC_RUN_CORES_H
#define SRC_RUN_CORES_H

#include <stdbool.h>
#include <stddef.h>

/* Seconds, each summed over the threads of this process or the cores that it may use. */
typedef struct {
    double wall, running, waiting, idle;
} core_times;

typedef struct {
    size_t most; /* 0 if the user has chosen the threads */
    core_times last;
} core_share;

core_share core_share_start(bool is_chosen);

/* Between rounds. */
void core_share_update(core_share *share);

/* The threads for the next round, from the times that the last one took. */
size_t threads_that_fit(size_t threads, size_t most, core_times spent);

#endif
