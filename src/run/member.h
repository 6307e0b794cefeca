/* One trajectory: its model, integrator, noise, statistics, and rows that wait to be written. */
#ifndef SRC_RUN_MEMBER_H
#define SRC_RUN_MEMBER_H

#include "models/core/grid.h"
#include "models/core/lyapunov.h"
#include "src/outputs/trajectory.h"
#include "src/run/averaging.h"
#include "src/run/extremes.h"

/* After the model's series come the step size and, with an exact solution, three errors; with a row
 * for each step, its estimate of the error; then the model's numbers. */
enum { MAX_ROW_VALUES = MODEL_MAX_SERIES + 5 + MODEL_MAX_NUMBERS };

/* A member pauses once the ensemble's waiting rows may fill this many doubles. */
enum { WAITING_DOUBLES = 1 << 19 };

/* Something that is gathered along the run. It begins after it is due only if the run was resumed
 * from a checkpoint that lacked it. */
typedef struct {
    const char *name;
    double due, from;
} statistic;

#define ERROR_STATISTIC "error_max"

enum { MAX_STATISTICS = AVERAGING_MAX_SUMS + 1 };

/* Aligned, so that members on different threads share no line of cache. */
typedef struct {
    _Alignas(128) const run_config *config;
    size_t index;
    model *model;
    expint *integrator;
    const grid_kernels *grid_kernels;
    lyapunov tangents;
    random_stream stream, stream_before_kick;
    double *kicked_state; /* for output inside a step with noise; the bridge's scratch follows */
    averaging averaging;
    statistic statistics[MAX_STATISTICS];
    size_t statistic_count;
    double error_max;
    run_extremes extremes;
    double renewed_at, renew_after; /* of the tangents */
    uint64_t next_row, next_snapshot, waiting_rows;
    /* A row holds `values` for the series, then any state of a 1-D trajectory, then any spectrum.
     * With a row for each step, only the time follows the values. */
    double *rows;
    size_t values, spectrum_at, row_width, row_capacity;
    const trajectory_file *trajectory;           /* of a 2-D or 3-D model, or null */
    const char *snapshot_folder, *settings_text; /* or null, if it writes no snapshots */
    uint64_t steps_between_clocks;
    bool is_busy;
} member;

/* Takes over the model, even if it fails. */
expint_status member_init(member *self, const run_config *config, size_t index, model *m,
                          expint_error *error);
void member_release(member *self);

/* Once its state is set: takes the run's atol and size, and starts any tangents. */
expint_status member_adopt_size(member *self, double size, expint_error *error);

/* Steps until the end, the deadline on clock_seconds, a signal, or enough waiting rows. */
expint_status member_advance(member *self, double deadline, expint_error *error);

bool member_can_advance(const member *self);

/* Whether it has a statistic of this name. */
bool member_gathers(const member *self, const char *name);

/* Of its state, tangents included. */
xp_shape member_shape(const member *self);

/* Of the row of that number, whose values are at `row`. */
double member_row_time(const member *self, size_t index, const double *row);

expint_status member_reserve_rows(member *self, size_t count, expint_error *error);
void member_drop_rows(member *self, size_t count);

/* Fills the values of a row, and names them. */
void member_observe(member *self, double t, const double *y, double *values);
const char *member_value_name(const member *self, size_t index);

#endif
