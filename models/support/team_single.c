/* The build without MPI, where every team has one member. */
#include "models/support/team.h"

#include "models/support/launch.h"

expint_status team_start(team *world, expint_error *error) {
    *world = TEAM_OF_ONE;
    return launch_refuse_copies(
        launch_of_process(),
        "this build has no MPI: install Open MPI and configure with -DEXPTURB_MPI=ON", error);
}

void team_finish(void) {}

void team_abort(team t, int exit_status) {
    (void)t, (void)exit_status;
}

void team_sum(team t, double *values, size_t count) {
    (void)t, (void)values, (void)count;
}

void team_largest_each(team t, double *values, size_t count) {
    (void)t, (void)values, (void)count;
}

void team_broadcast(team t, size_t from, void *bytes, size_t count) {
    (void)t, (void)from, (void)bytes, (void)count;
}

void team_exchange(const team_message *messages, size_t count) {
    (void)messages, (void)count;
}
