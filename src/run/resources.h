/* A run either fits into memory or is refused before it begins. OpenBLAS and OpenMP cannot report a
 * lack of it, so theirs is taken first. */
#ifndef SRC_RUN_RESOURCES_H
#define SRC_RUN_RESOURCES_H

#include "expint/base/memory.h"
#include "src/run/config.h"

/* OpenBLAS maps this much for each thread that calls it. */
#define BLAS_BUFFER_BYTES (129 * 0x1p20)

/* The memory in use before the run, to which resources_reserve adds what the libraries map. */
xp_memory_use resources_start(void);

/* For that many members of this model in one process. Lowers the number of threads if need be. */
expint_status resources_reserve(xp_memory_use *before, const run_config *config, const model *m,
                                size_t members, expint_error *error);

/* Once all is built, for what the run will still allocate. */
expint_status resources_check(const xp_memory_use *before, double coming_bytes,
                              size_t ranks_on_machine, expint_error *error);

#endif
