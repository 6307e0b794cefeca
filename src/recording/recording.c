#include "src/recording/recording.h"

#include "src/files/csv.h"
#include "src/files/field_file.h"
#include "src/files/run_file.h"
#include "src/files/state_table.h"
#include "src/files/trajectory.h"
#include "src/run/clock.h"
#include "src/run/cores.h"
#include "src/run/progress.h"

#include <stdlib.h>

static trajectory trajectory_of(const recording *r, file_path *path) {
    const ensemble *e = &r->ensemble;
    *path = path_in(r->folder.path, "trajectory.h5");
    return (trajectory){ensemble_model(e), e->config.members, e->config.rows, path->text,
                        r->notes.settings_text};
}

static expint_status write_snapshot(void *context, model *m, size_t index, const double *y,
                                    expint_error *error) {
    const recording *r = context;
    return field_file_write_snapshot(m, index, r->ensemble.config.snapshot_every, y,
                                     r->notes.settings_text, r->folder.path, error);
}

static expint_status open_files(recording *r, expint_error *error) {
    const ensemble *e = &r->ensemble;
    const member *first = e->members;
    file_path path;
    const trajectory states = trajectory_of(r, &path);
    if (e->config.keeps_trajectory)
        XP_TRY(trajectory_prepare(&states, e->rows_taken, error));
    XP_TRY(write_text(r->folder.path, "run.ini", r->notes.settings_text, error));
    _Static_assert(2 * MAX_ROW_VALUES <= SERIES_MAX_COLUMNS, "room for each value and its error");
    series_columns values = {.count = 0};
    for (int errors = 0; errors <= (e->config.members > 1); errors++)
        for (size_t i = 0; i < first->values; i++)
            snprintf(values.names[values.count++], sizeof values.names[0], "%s%s",
                     member_value_name(first, i), errors ? "_error" : "");
    return series_open(&r->series, path_in(r->folder.path, "series.csv").text, r->notes.series,
                       &values, error);
}

expint_status recording_begin(recording *r, expint_error *error) {
    member *first = r->ensemble.members;
    if (first->index == 0) {
        first->write_snapshot = write_snapshot;
        first->snapshot_context = r;
    }
    free(r->notes.settings_text);
    r->notes.settings_text = write_to_memory(run_file_write, r->settings);
    XP_TRY(team_agree(r->world,
                      r->notes.settings_text ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the settings"),
                      error));
    return ON_FIRST_RANK(r, open_files(r, error), error);
}

static expint_status write_rows(void *context, size_t first, size_t count, const double *rows,
                                expint_error *error) {
    recording *r = context;
    const ensemble *e = &r->ensemble;
    const size_t members = e->config.members, width = e->members[0].row_width,
                 values = e->members[0].values;
    double *times = xp_allocate(count);
    if (!times)
        return XP_OUT_OF_MEMORY(error, "the rows of the series");
    const checksum before = r->series.written;
    expint_status status = EXPINT_OK;
    for (size_t row = 0; row < count && status == EXPINT_OK; row++) {
        double pooled[2 * MAX_ROW_VALUES];
        ensemble_pool(e, rows + row * members * width, width, pooled);
        times[row] = config_multiple(&e->config, e->config.every, (double)(first + row));
        status = series_add_row(&r->series, times[row], pooled, error);
    }
    if (status == EXPINT_OK)
        status = series_flush(&r->series, error);
    file_path path;
    const trajectory states = trajectory_of(r, &path);
    if (status == EXPINT_OK && e->config.keeps_trajectory) {
        status = trajectory_append(&states, first, count, times, rows + values, width, error);
        r->has_lost_trajectory = status != EXPINT_OK;
        r->series.written = r->has_lost_trajectory ? before : r->series.written;
    }
    xp_release(times);
    return status;
}

static expint_status settle_files(recording *r, expint_error *error) {
    file_path path;
    XP_TRY(series_flush(&r->series, error));
    XP_TRY(make_durable(r->series.path.text, error));
    r->notes.series = r->series.written;
    const bool has_trajectory =
        r->ensemble.config.keeps_trajectory && is_regular_file(trajectory_of(r, &path).path);
    return has_trajectory ? make_durable(path.text, error) : EXPINT_OK;
}

/* A checkpoint is saved once all that it counts on is on the disk. */
static expint_status save(recording *r, expint_error *error) {
    XP_TRY(ON_FIRST_RANK(r, settle_files(r, error), error));
    return checkpoint_write(&r->ensemble, &r->notes, r->folder.path, error);
}

static expint_status take_round(recording *r, double seconds, expint_error *error) {
    const expint_status status = ensemble_advance(&r->ensemble, seconds, error);
    /* The rows up to a blow-up are kept, and its message is the one that matters. */
    expint_error secondary;
    const expint_status written =
        ensemble_take_rows(&r->ensemble, write_rows, r, status == EXPINT_OK ? error : &secondary);
    if (status == EXPINT_OK && team_largest(r->world, r->has_lost_trajectory) > 0 &&
        save(r, &secondary) == EXPINT_OK)
        xp_describe(error, written, "%s; a checkpoint is saved, so the run can be resumed",
                    error->message);
    return status != EXPINT_OK ? status : written;
}

static expint_status step_to_a_stop(recording *r, double started, progress *shown,
                                    expint_error *error) {
    ensemble *e = &r->ensemble;
    const run_config *config = &e->config;
    const double limit = config->wall_limit > 0 ? started + config->wall_limit : INFINITY;
    const double interval = config->checkpoint_seconds > 0 ? config->checkpoint_seconds : INFINITY;
    double now = clock_seconds(), next_save = now + interval;
    const double wall_offset = e->wall_seconds - now;
    core_share cores = core_share_start(r->has_chosen_threads);
    for (double t = ensemble_time(e); t < config->end;) {
        XP_TRY(take_round(r, fmin(ROUND_SECONDS, fmin(limit, next_save) - now), error));
        t = ensemble_time(e);
        progress_update(shown, t);
        core_share_update(&cores);
        now = clock_seconds();
        e->wall_seconds = wall_offset + now;
        r->was_signalled = team_largest(r->world, stop_signal != 0) > 0;
        if (r->was_signalled || team_largest(r->world, now >= limit) > 0)
            break;
        if (team_largest(r->world, now >= next_save) > 0 && t < config->end) {
            XP_TRY(save(r, error));
            now = clock_seconds();
            next_save = now + interval;
        }
    }
    return EXPINT_OK;
}

/* That of member 0; the ranks that hold no part of it have nothing to do. */
static expint_status write_final_state(recording *r, expint_error *error) {
    const member *first = r->ensemble.members;
    model *m = first->model;
    const double *y = expint_state(first->integrator);
    if (first->index != 0)
        return EXPINT_OK;
    if (m->ops->report_state)
        m->ops->report_state(m, expint_time(first->integrator), y, &r->results.report);
    if (m->grid.dimensions == 1)
        return state_table_write(m, grid_fields(m, y), false, r->folder.path, "final_state.csv",
                                 error);
    return field_file_write_final(m, expint_time(first->integrator), y, r->notes.settings_text,
                                  r->folder.path, error);
}

static expint_status give_member(void *context, size_t index, size_t slab, const double **fields,
                                 expint_error *error) {
    (void)error;
    const ensemble *e = context;
    const member *m = &e->members[index - e->members[0].index];
    *fields = grid_slab(m->model, expint_state(m->integrator), slab);
    return EXPINT_OK;
}

static expint_status write_final_members(recording *r, expint_error *error) {
    ensemble *e = &r->ensemble;
    const field_part part = {.model = ensemble_model(e),
                             .settings_text = r->notes.settings_text,
                             .t = r->results.time,
                             .members = e->config.members,
                             .first_member = e->members[0].index,
                             .member_count = e->count,
                             .slabs = ensemble_model(e)->grid.points[2],
                             .give = give_member,
                             .context = e};
    return field_file_write(r->world, path_in(r->folder.path, "final_members.h5").text, part,
                            error);
}

static expint_status write_results(recording *r, expint_error *error) {
    const ensemble *e = &r->ensemble;
    report *found = &r->results.report;
    file_path path;
    const trajectory states = trajectory_of(r, &path);
    if (e->config.keeps_trajectory)
        XP_TRY(trajectory_report(&states, e->rows_taken, found, error));
    if (found->out_of_memory)
        return XP_OUT_OF_MEMORY(error, "the results");
    for (size_t i = 0; i < found->table_count; i++)
        XP_TRY(csv_write_table(r->folder.path, &found->tables[i], error));
    return write_file(r->folder.path, "summary.json", results_write_json, &r->results, error);
}

expint_status recording_run(recording *r, double started, bool quiet, expint_error *error) {
    progress shown = progress_start(quiet || r->world.rank != 0, ensemble_time(&r->ensemble),
                                    r->ensemble.config.end);
    const expint_status status = step_to_a_stop(r, started, &shown, error);
    progress_finish(&shown);
    XP_TRY(status);
    XP_TRY(save(r, error));
    XP_TRY(results_gather(&r->results, &r->ensemble, error));
    XP_TRY(team_agree(r->world, write_final_state(r, error), error));
    if (r->ensemble.config.members > 1)
        XP_TRY(write_final_members(r, error));
    return ON_FIRST_RANK(r, write_results(r, error), error);
}

void recording_release(recording *r) {
    report_release(&r->results.report);
    series_close(&r->series);
    free(r->notes.settings_text);
    free(r->notes.wisdom);
    ensemble_release(&r->ensemble);
    settings_free(r->settings);
    folder_release(&r->folder);
}
