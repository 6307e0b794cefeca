/* MPI's default handler ends the whole job on a failure, so these calls need no checks. */
#include "models/support/communicator.h"

#include "expint/base/error.h"
#include "expint/base/machine.h"
#include "models/support/launch.h"

#include <mpi.h>

enum { MESSAGES_AT_ONCE = 320, LARGEST_PART = 1 << 27 };

expint_status comm_start(communicator *world, expint_error *error) {
    *world = COMM_SELF;
    static const char REMEDY[] =
        "use srun --mpi=pmix, or the mpirun of the MPI that expturb was built with";
    /* MPI takes a third of a second to start, and can start only once under one launcher. */
    const launch launched = launch_of_process();
    if (!launched.serves_mpi)
        return launch_refuse_copies(launched, REMEDY, error);
    int threading = 0, rank = 0, size = 1, on_machine = 1;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &on_machine);
    MPI_Comm_free(&machine);
    *world = (communicator){(size_t)rank, (size_t)size, (size_t)on_machine};
    if (threading < MPI_THREAD_FUNNELED)
        return XP_REFUSE(error, "this MPI library does not allow threads beside it");
    return size == 1 ? launch_refuse_copies(launched, REMEDY, error) : EXPINT_OK;
}

void comm_finish(void) {
    int started = 0;
    MPI_Initialized(&started);
    if (started)
        MPI_Finalize();
}

void comm_abort(communicator comm, int exit_status) {
    if (comm.size > 1)
        MPI_Abort(MPI_COMM_WORLD, exit_status);
}

void comm_sum(communicator comm, double *values, size_t count) {
    for (size_t done = 0; comm.size > 1 && done < count; done += LARGEST_PART)
        MPI_Allreduce(MPI_IN_PLACE, values + done, (int)xp_least(count - done, LARGEST_PART),
                      MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void comm_largest_each(communicator comm, double *values, size_t count) {
    if (comm.size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

void comm_broadcast(communicator comm, size_t from, void *bytes, size_t count) {
    if (comm.size > 1)
        MPI_Bcast(bytes, (int)count, MPI_BYTE, (int)from, MPI_COMM_WORLD);
}

void comm_exchange(const comm_message *messages, size_t count) {
    for (size_t first = 0; first < count; first += MESSAGES_AT_ONCE) {
        MPI_Request requests[2 * MESSAGES_AT_ONCE];
        const size_t batch = xp_least(count - first, MESSAGES_AT_ONCE);
        for (size_t i = 0; i < batch; i++) {
            const comm_message *m = &messages[first + i];
            MPI_Irecv(m->receive, (int)m->receive_count, MPI_DOUBLE, (int)m->partner, 0,
                      MPI_COMM_WORLD, &requests[2 * i]);
            MPI_Isend(m->send, (int)m->send_count, MPI_DOUBLE, (int)m->partner, 0, MPI_COMM_WORLD,
                      &requests[2 * i + 1]);
        }
        MPI_Waitall((int)(2 * batch), requests, MPI_STATUSES_IGNORE);
    }
}
