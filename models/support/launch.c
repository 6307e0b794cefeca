#include "models/support/launch.h"

#include "expint/base/error.h"

#include <stdlib.h>
#include <string.h>

static size_t count_in(const char *variable) {
    const char *value = getenv(variable);
    return value ? strtoull(value, NULL, 10) : 0;
}

/* A batch script sees SLURM_NTASKS too, and so does the one shell of srun --pty. Slurm numbers its
 * own steps from 0xfffffff0. */
static size_t slurm_tasks(void) {
    const char *step = getenv("SLURM_STEP_ID");
    const bool is_in_step = getenv("SLURM_STEP_NUM_TASKS") || count_in("SLURM_PROCID") > 0 ||
                            (step && *step >= '0' && *step <= '9');
    if (!is_in_step || getenv("SLURM_PTY_PORT") || count_in("SLURM_STEP_ID") >= 0xFFFFFFF0)
        return 1;
    return count_in(getenv("SLURM_STEP_NUM_TASKS") ? "SLURM_STEP_NUM_TASKS" : "SLURM_NTASKS");
}

launch launch_of_process(void) {
    const char *wanted = getenv("EXPTURB_MPI");
    if (wanted && strcmp(wanted, "no") == 0)
        return (launch){1, false};
    const char *size = getenv("OMPI_COMM_WORLD_SIZE") ? "OMPI_COMM_WORLD_SIZE" : "PMI_SIZE";
    if (getenv(size))
        return (launch){count_in(size) > 1 ? count_in(size) : 1, count_in(size) > 1};
    /* PMIx keeps the size to itself. */
    const size_t tasks = slurm_tasks();
    const bool has_pmi = getenv("PMIX_RANK") || getenv("PMI_RANK");
    return (launch){tasks > 1 ? tasks : 1, has_pmi && count_in("SLURM_STEP_NUM_TASKS") != 1};
}

expint_status launch_refuse_copies(launch l, const char *remedy, expint_error *error) {
    if (l.tasks == 1)
        return EXPINT_OK;
    return XP_REFUSE(
        error,
        "%zu tasks were started, but MPI does not connect them, so each would repeat the "
        "whole run; %s. If each has a run of its own, set EXPTURB_MPI=no",
        l.tasks, remedy);
}
