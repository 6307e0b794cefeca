/* The build without MPI, where every team has one member. */
#include "models/support/team.h"

#include "expint/base/error.h"

#include <stdlib.h>

expint_status team_start(team *world, expint_error *error) {
    *world = TEAM_OF_ONE;
    const char *size =
        getenv("OMPI_COMM_WORLD_SIZE") ? getenv("OMPI_COMM_WORLD_SIZE") : getenv("PMI_SIZE");
    if (size && strtol(size, NULL, 10) > 1)
        return XP_REFUSE(error, "this build has no MPI, so each rank would repeat the whole run; "
                                "install Open MPI and configure with -DEXPTURB_MPI=ON");
    return EXPINT_OK;
}

void team_finish(void) {}

void team_abort(team t, int exit_status) {
    (void)t, (void)exit_status;
}

void team_sum(team t, double *values, size_t count) {
    (void)t, (void)values, (void)count;
}

double team_largest(team t, double value) {
    (void)t;
    return value;
}

void team_broadcast(team t, size_t from, void *bytes, size_t count) {
    (void)t, (void)from, (void)bytes, (void)count;
}

void team_exchange(const team_message *messages, size_t count) {
    (void)messages, (void)count;
}
