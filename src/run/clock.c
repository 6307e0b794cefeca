#include "src/run/clock.h"

#include <signal.h>
#include <time.h>

atomic_int stop_signal;

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void note_signal(int number) {
    atomic_store(&stop_signal, number);
}

/* The handler stays in place, since batch systems often send a signal more than once. */
void stop_on_signals(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    static const int WARNINGS[] = {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < sizeof WARNINGS / sizeof *WARNINGS; i++) {
        struct sigaction inherited;
        if (sigaction(WARNINGS[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(WARNINGS[i], &action, NULL);
    }
    /* Whoever reads the messages may go away, often by the very signal that asks for a stop. */
    signal(SIGPIPE, SIG_IGN);
}
