/* How much memory the machine, the control group and the process's limits allow. All in bytes. */
#ifndef EXPINT_BASE_MEMORY_H
#define EXPINT_BASE_MEMORY_H

#include "expint/expint.h"

typedef struct {
    double mapped, resident, data; /* `data` is what has been allocated, written or not */
} xp_memory_use;

xp_memory_use xp_memory_in_use(void);

/* What ulimit -v and -d leave to be allocated; infinite without them. */
double xp_address_room(void);

/* Of the machine, or of this process's control group if that is less. */
double xp_machine_bytes(void);

/* The least limit of the groups that `membership` names, as /proc/self/cgroup does, and of those
 * above them; infinite if there is none. Version 2 is mounted at `root`, and version 1 at its
 * memory/. */
double xp_group_bytes(const char *membership, const char *root);

/* Likewise their quota of processor time, in cores; version 1 is at cpu/. */
double xp_group_cores(const char *membership, const char *root);

/* Refuses `purpose` with the figures if it needs more than `limit`, or for 0 than there is. */
expint_status xp_check_memory(double bytes, size_t limit, const char *purpose, expint_error *error);

/* Whether that much can be taken for what is only a gain in speed, beside what it holds already,
 * and leave room for the rest. */
bool xp_can_spare(double bytes, double held_bytes);

#endif
