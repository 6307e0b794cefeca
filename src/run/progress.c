#include "src/run/progress.h"

#include "src/run/clock.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

static const double BAR_SECONDS = 0.1, FIRST_LINE_SECONDS = 5, MOST_LINE_SECONDS = 300;

progress progress_start(bool is_silent, double start, double t, double end) {
    progress p = {.on_terminal = isatty(STDERR_FILENO),
                  .start = start,
                  .first_time = t,
                  .end = end,
                  .started = clock_seconds()};
    p.next_report = is_silent ? INFINITY : p.on_terminal ? 0 : FIRST_LINE_SECONDS;
    return p;
}

static void print_duration(double seconds) {
    if (seconds < 100)
        fprintf(stderr, "%.0f s", ceil(seconds));
    else if (seconds < 6000)
        fprintf(stderr, "%.0f min", seconds / 60);
    else if (seconds < 3600e3)
        fprintf(stderr, "%.1f h", seconds / 3600);
    else
        fputs("over 1000 h", stderr);
}

void progress_update(progress *p, double t) {
    const double elapsed = clock_seconds() - p->started;
    if (elapsed < p->next_report || t >= p->end)
        return;
    p->next_report = elapsed + (p->on_terminal ? BAR_SECONDS : fmin(elapsed, MOST_LINE_SECONDS));
    const double share = (t - p->start) / (p->end - p->start);
    if (p->on_terminal) {
        char bar[BAR_WIDTH + 1] = "";
        for (int i = 0; i < BAR_WIDTH; i++)
            bar[i] = i + 0.5 < BAR_WIDTH * share ? '#' : '-';
        fprintf(stderr, "\r[%s] ", bar);
        p->has_bar = true;
    }
    fprintf(stderr, "%3.0f %%  t = %.4g of %g, ", floor(100 * share), t, p->end);
    print_duration(elapsed * (p->end - t) / (t - p->first_time));
    fputs(p->on_terminal ? " remaining\033[K" : " remaining\n", stderr);
}

void progress_finish(progress *p) {
    if (p->has_bar)
        fputs("\r\033[K", stderr);
}
