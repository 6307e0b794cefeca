/* Wall time, and the signals that ask a run to stop. */
#ifndef SRC_RUN_CLOCK_H
#define SRC_RUN_CLOCK_H

#include <stdatomic.h>

double clock_seconds(void);

/* After stop_on_signals, the number of the last that asked for a stop; 0 before any. */
extern atomic_int stop_signal;

void stop_on_signals(void);

#endif
