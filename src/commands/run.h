/* What run and resume share. */
#ifndef SRC_COMMANDS_RUN_H
#define SRC_COMMANDS_RUN_H

#include "src/commands/command.h"
#include "src/recording/recording.h"

/* Takes FFTW's plans from `wisdom`, or if that is null from beside the run file, and then builds.
 */
expint_status run_create(const invocation *call, recording *r, const char *wisdom,
                         expint_error *error);

/* Opens the files, runs, and tells the user. */
expint_status run_to_the_end(invocation *call, recording *r, double started, expint_error *error);

/* Calls `body` with an empty recording, and releases it afterwards. */
typedef expint_status (*run_body)(invocation *call, recording *r, double started,
                                  expint_error *error);
expint_status run_with_recording(invocation *call, run_body body, expint_error *error);

#endif
