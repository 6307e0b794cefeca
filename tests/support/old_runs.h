/* A run in the folder old/, whose checkpoint a test can make look like an earlier version's. */
#ifndef TESTS_SUPPORT_OLD_RUNS_H
#define TESTS_SUPPORT_OLD_RUNS_H

#include "src/formats/h5.h"
#include "tests/support/cases.h"

/* A lone shell decays as |u|^2 = exp(-t). */
#define DECAY                                                                                      \
    "[model]\nname = goy\nshells = 1\nviscosity = 0.5\n[time]\nstep = 1e-4\n[statistics]\nfrom = " \
    "0.25\nstride = 1\n"

void run_to(const char *content, const char *end);
process extend_to(const char *end);

/* The second closes what the first has opened for changes. */
h5_file open_checkpoint(void);
void close_with_new_checksum(h5_file *file);

/* Removes these datasets or groups. */
void leave_out(const char *const *names);

#endif
