/* All trajectories of a run, be it one or many. Threads and ranks share out the members; the ranks
 * share a single member's state if its model can spread. All ranks make these calls together, and
 * get the same status. */
#ifndef SRC_RUN_ENSEMBLE_H
#define SRC_RUN_ENSEMBLE_H

#include "models/graph/workspace.h"
#include "src/run/member.h"
#include "src/starts/start_file.h"

typedef struct {
    run_config config;
    communicator world;
    communicator sharing; /* the ranks that hold different members */
    /* Those of this rank. A rank that has none keeps an idle one, to learn the sizes from. */
    member *members;
    size_t count, built;
    arena code;           /* of their fused steps */
    bool may_fuse;        /* but has not tried yet */
    start_file *start;    /* open from ensemble_start until it has been copied; or null */
    warning_list notices; /* what was known at the start; a checkpoint keeps them */
    double size;          /* of the states at the start, or of what a force will make them */
    uint64_t rows_taken;
    double wall_seconds;
} ensemble;

/* Reads and checks the settings, and builds the members. Release it whether or not this fails. */
expint_status ensemble_create(ensemble *e, settings *s, communicator world, expint_error *error);
void ensemble_release(ensemble *e);

static inline model *ensemble_model(const ensemble *e) {
    return e->members[0].model;
}

static inline model_request ensemble_request(const ensemble *e) {
    const run_config *config = &e->config;
    const double stages = config->method ? expint_method_describe(config->method)->stages : 0;
    const double vectors = config->options.low_storage ? 2 : stages + 3;
    return (model_request){.kind = config->kind,
                           .settings = config->settings,
                           .comm = e->sharing.size == e->world.size ? COMM_SELF : e->world,
                           .state_vectors = vectors,
                           .ranks_on_machine = e->world.on_machine,
                           .copies = e->count > e->built ? e->count - e->built : 1,
                           .has_whole_slopes =
                               config->method && expint_method_describe(config->method)->family !=
                                                     EXPINT_EXPONENTIAL};
}

/* start.c: sets the initial states, and then the default atol. */
expint_status ensemble_start(ensemble *e, expint_error *error);

/* fusing.c: a step as one piece of machine code. It has the bits of the plain step, so a run can
 * change over at any time. */
bool ensemble_can_fuse(const ensemble *e);
bool ensemble_fusing_pays(const ensemble *e);
void ensemble_fuse(ensemble *e);

/* Between rounds of this length, rows are taken and the progress is shown. */
#define ROUND_SECONDS 0.2

/* Advances the members for about that long. */
expint_status ensemble_advance(ensemble *e, double seconds, expint_error *error);

/* The time of the member that is furthest behind. */
double ensemble_time(const ensemble *e);

/* Rows first..first + count - 1 of every member, as [row][member][row_width]. */
typedef expint_status (*row_taker)(void *context, size_t first, size_t count, const double *rows,
                                   expint_error *error);

/* Hands the rows that all members have reached to `take` on rank 0, if that is not null.
 * Those that it fails on go on waiting. */
expint_status ensemble_take_rows(ensemble *e, row_taker take, void *context, expint_error *error);

/* Starts and runs to the end, without files. */
expint_status ensemble_run(ensemble *e, bool shows_progress, row_taker take, void *context,
                           expint_error *error);

/* The means over the members of a row's values, followed by their standard errors. */
void ensemble_pool(const ensemble *e, const double *row, size_t pitch, double *pooled);

#endif
