/* A bar on a terminal, and in a log a line now and then. */
#ifndef SRC_RUN_PROGRESS_H
#define SRC_RUN_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool on_terminal, has_bar;
    double start, first_time, end, started, next_report;
} progress;

progress progress_start(bool is_silent, double start, double t, double end);
void progress_update(progress *p, double t);
void progress_finish(progress *p);

#endif
