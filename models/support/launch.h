/* What the environment says of the launcher that started this process. */
#ifndef MODELS_SUPPORT_LAUNCH_H
#define MODELS_SUPPORT_LAUNCH_H

#include "expint/expint.h"

typedef struct {
    size_t tasks;    /* copies of this process that it started; 1 if there is no launcher */
    bool serves_mpi; /* it has set up what MPI needs to connect them */
} launch;

launch launch_of_process(void);

/* Refuses copies that MPI has not connected, since each would repeat the whole run. */
expint_status launch_refuse_copies(launch l, const char *remedy, expint_error *error);

#endif
