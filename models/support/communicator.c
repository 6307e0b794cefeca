#include "models/support/communicator.h"

expint_status comm_agree(communicator comm, expint_status status, expint_error *error) {
    const double from_last =
        comm_largest(comm, status == EXPINT_OK ? 0 : (double)(comm.size - comm.rank));
    if (from_last == 0 || comm.size == 1)
        return status;
    error->status = status;
    comm_broadcast(comm, comm.size - (size_t)from_last, error, sizeof *error);
    return error->status;
}
