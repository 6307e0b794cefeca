/* The processes that share a piece of work. Without MPI, or outside mpirun, a team has one member
 * and its operations do nothing. Every member must make the same calls in the same order. */
#ifndef MODELS_SUPPORT_TEAM_H
#define MODELS_SUPPORT_TEAM_H

#include "expint/expint.h"

typedef struct {
    size_t rank, size;
    size_t on_machine; /* the members that share the memory of this one, itself included */
} team;

#define TEAM_OF_ONE ((team){0, 1, 1})

/* All processes of this run. */
expint_status team_start(team *world, expint_error *error);
void team_finish(void);

/* Ends every process, after a failure that the others cannot be told of. */
void team_abort(team t, int exit_status);

void team_sum(team t, double *values, size_t count);
void team_largest_each(team t, double *values, size_t count);
void team_broadcast(team t, size_t from, void *bytes, size_t count);

/* Gives every member the status and message of the first that failed. */
expint_status team_agree(team t, expint_status status, expint_error *error);

typedef struct {
    size_t partner;
    double *send, *receive;
    size_t send_count, receive_count;
} team_message;

/* Sends and receives all of these at once. Messages between two members keep their order. */
void team_exchange(const team_message *messages, size_t count);

static inline double team_largest(team t, double value) {
    team_largest_each(t, &value, 1);
    return value;
}

/* Where a member's even share of `count` things starts; for rank == size, the count. */
static inline size_t team_share_start(team t, size_t rank, size_t count) {
    return rank * (count / t.size) + (rank < count % t.size ? rank : count % t.size);
}

static inline size_t team_share(team t, size_t rank, size_t count) {
    return team_share_start(t, rank + 1, count) - team_share_start(t, rank, count);
}

#endif
