/* The build without MPI, where every communicator has one member. */
#include "models/support/communicator.h"

#include "models/support/launch.h"

expint_status comm_start(communicator *world, expint_error *error) {
    *world = COMM_SELF;
    return launch_refuse_copies(
        launch_of_process(),
        "this build has no MPI: install Open MPI and configure with -DEXPTURB_MPI=ON", error);
}

void comm_finish(void) {}

void comm_abort(communicator comm, int exit_status) {
    (void)comm, (void)exit_status;
}

void comm_sum(communicator comm, double *values, size_t count) {
    (void)comm, (void)values, (void)count;
}

void comm_largest_each(communicator comm, double *values, size_t count) {
    (void)comm, (void)values, (void)count;
}

void comm_broadcast(communicator comm, size_t from, void *bytes, size_t count) {
    (void)comm, (void)from, (void)bytes, (void)count;
}

void comm_exchange(const comm_message *messages, size_t count) {
    (void)messages, (void)count;
}
