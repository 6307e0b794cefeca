/* The processes that share a piece of work. Without MPI, or outside mpirun, a communicator has one
 * member and its operations do nothing. Every member must make the same calls in the same order. */
#ifndef MODELS_SUPPORT_COMMUNICATOR_H
#define MODELS_SUPPORT_COMMUNICATOR_H

#include "expint/expint.h"

typedef struct {
    size_t rank, size;
    size_t on_machine; /* the members that share the memory of this one, itself included */
} communicator;

#define COMM_SELF ((communicator){0, 1, 1})

/* All processes of this run. */
expint_status comm_start(communicator *world, expint_error *error);
void comm_finish(void);

/* Ends every process, after a failure that the others cannot be told of. */
void comm_abort(communicator comm, int exit_status);

void comm_sum(communicator comm, double *values, size_t count);
void comm_largest_each(communicator comm, double *values, size_t count);
void comm_broadcast(communicator comm, size_t from, void *bytes, size_t count);

/* Gives every member the status and message of the first that failed. */
expint_status comm_agree(communicator comm, expint_status status, expint_error *error);

/* Makes a call on rank 0 alone, and gives every rank its outcome. */
#define ON_FIRST_RANK(comm, call, error)                                                           \
    comm_agree(comm, (comm).rank == 0 ? (call) : EXPINT_OK, error)

typedef struct {
    size_t partner;
    double *send, *receive;
    size_t send_count, receive_count;
} comm_message;

/* Sends and receives all of these at once. Messages between two members keep their order. */
void comm_exchange(const comm_message *messages, size_t count);

static inline double comm_largest(communicator comm, double value) {
    comm_largest_each(comm, &value, 1);
    return value;
}

/* Where a member's even share of `count` things starts; for rank == size, the count. */
static inline size_t comm_share_start(communicator comm, size_t rank, size_t count) {
    return rank * (count / comm.size) + (rank < count % comm.size ? rank : count % comm.size);
}

static inline size_t comm_share(communicator comm, size_t rank, size_t count) {
    return comm_share_start(comm, rank + 1, count) - comm_share_start(comm, rank, count);
}

#endif
