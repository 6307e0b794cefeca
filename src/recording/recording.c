#include "src/recording/recording.h"

#include "src/formats/csv.h"
#include "src/formats/run_file.h"
#include "src/outputs/field_file.h"
#include "src/outputs/trajectory.h"
#include "src/run/clock.h"
#include "src/run/cores.h"
#include "src/run/progress.h"

#include <stdlib.h>
#include <sys/stat.h>

static double bytes_on_disk(const char *folder, const char *name) {
    struct stat status;
    return stat(path_in(folder, name).text, &status) == 0 ? 512 * (double)status.st_blocks : 0;
}

expint_status recording_check_disk(const recording *r, const char *folder, bool replaces,
                                   expint_error *error) {
    const ensemble *e = &r->ensemble;
    const double gib = 0x1p30, to_come = 1 - (double)e->rows_taken / (double)e->config.rows,
                 needed = config_stored_bytes(&e->config, ensemble_model(e)) * to_come,
                 room = free_disk_bytes(folder) +
                        (replaces ? bytes_on_disk(folder, "trajectory.h5") : 0);
    if (needed <= room)
        return EXPINT_OK;
    return XP_REFUSE(
        error,
        "this run would write %.3g GiB of states, but the disk of %s has %.3g GiB free; raise "
        "output.every or "
        "output.snapshot_every, or see output.trajectory_points and output.trajectory_precision",
        needed / gib, folder, room / gib);
}

static void add_columns(cells *columns, const member *m, size_t first, size_t end) {
    for (int errors = 0; errors <= (m->config->members > 1); errors++)
        for (size_t i = first; i < end; i++)
            snprintf(columns->text[columns->count++], sizeof columns->text[0], "%s%s",
                     member_value_name(m, i), errors ? "_error" : "");
}

static expint_status open_trajectories(recording *r, expint_error *error) {
    ensemble *e = &r->ensemble;
    const run_config *config = &e->config;
    const model *m = ensemble_model(e);
    const char *folder = r->folder.path, *settings_text = r->notes.settings_text;
    if (config->keeps_trajectory) {
        const bool has_slabs = m->grid.dimensions > 1;
        r->states =
            trajectory_of_states(m, config->trajectory, config->rows, config->members, folder);
        XP_TRY(trajectory_open(&r->states, r->world, settings_text,
                               has_slabs ? e->members[0].next_row : e->rows_taken, error));
        for (size_t i = 0; has_slabs && i < e->count; i++)
            e->members[i].trajectory = &r->states;
    }
    if (!config->keeps_spectra)
        return EXPINT_OK;
    r->spectra = trajectory_of_spectra(m, config->rows, config->members, folder);
    return trajectory_open(&r->spectra, r->world, settings_text, e->rows_taken, error);
}

static expint_status open_series(recording *r, expint_error *error) {
    const member *first = r->ensemble.members;
    /* An ensemble has no column `estimate`. */
    _Static_assert(1 + 2 * (MAX_ROW_VALUES - 1) <= MAX_CELLS,
                   "room for the time, each value and its error");
    cells values = {.count = 0}, order = {.text = {"t"}, .count = 1};
    add_columns(&values, first, 0, first->values);
    add_columns(&order, first, 0, first->values - first->model->number_count);
    add_columns(&order, first, first->values - first->model->number_count, first->values);
    return series_open(&r->series, path_in(r->folder.path, "series.csv").text, r->notes.series,
                       &values, &order, error);
}

expint_status recording_begin(recording *r, expint_error *error) {
    free(r->notes.settings_text);
    r->notes.settings_text = write_to_memory(run_file_write, r->settings);
    XP_TRY(comm_agree(r->world,
                      r->notes.settings_text ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the settings"),
                      error));
    member *first = r->ensemble.members;
    first->snapshot_folder = first->index == 0 ? r->folder.path : NULL;
    first->settings_text = r->notes.settings_text;
    XP_TRY(open_trajectories(r, error));
    XP_TRY(ON_FIRST_RANK(
        r->world, write_text(r->folder.path, "run.ini", r->notes.settings_text, error), error));
    return ON_FIRST_RANK(r->world, open_series(r, error), error);
}

static expint_status write_rows(void *context, size_t first, size_t count, const double *rows,
                                expint_error *error) {
    recording *r = context;
    const ensemble *e = &r->ensemble;
    const size_t members = e->config.members, width = e->members[0].row_width;
    double *times = xp_allocate(count);
    if (!times)
        return XP_OUT_OF_MEMORY(error, "the rows of the series");
    const checksum before = r->series.written;
    expint_status status = EXPINT_OK;
    for (size_t row = 0; row < count && status == EXPINT_OK; row++) {
        double pooled[2 * MAX_ROW_VALUES];
        ensemble_pool(e, rows + row * members * width, width, pooled);
        times[row] = member_row_time(e->members, first + row, rows + row * members * width);
        status = series_add_row(&r->series, times[row], pooled, error);
    }
    if (status == EXPINT_OK)
        status = series_flush(&r->series, error);
    if (status == EXPINT_OK) {
        status = trajectory_finish_rows(&r->states, first, count, times, rows + e->members->values,
                                        width, error);
        if (status == EXPINT_OK)
            status = trajectory_finish_rows(&r->spectra, first, count, times,
                                            rows + e->members->spectrum_at, width, error);
        r->has_lost_trajectory = status != EXPINT_OK;
        r->series.written = r->has_lost_trajectory ? before : r->series.written;
    }
    xp_release(times);
    return status;
}

static expint_status settle_files(recording *r, expint_error *error) {
    XP_TRY(series_flush(&r->series, error));
    XP_TRY(make_durable(r->series.path.text, error));
    r->notes.series = r->series.written;
    return trajectory_make_durable(&r->spectra, error);
}

/* A checkpoint is saved once all that it counts on is on the disk. */
static expint_status save(recording *r, expint_error *error) {
    XP_TRY(comm_agree(r->world, trajectory_make_durable(&r->states, error), error));
    XP_TRY(ON_FIRST_RANK(r->world, settle_files(r, error), error));
    return checkpoint_write(&r->ensemble, &r->notes, r->folder.path, error);
}

static expint_status take_round(recording *r, double seconds, expint_error *error) {
    const expint_status status = ensemble_advance(&r->ensemble, seconds, error);
    /* The rows up to a blow-up are kept, and its message is the one that matters. */
    expint_error secondary;
    const expint_status written =
        ensemble_take_rows(&r->ensemble, write_rows, r, status == EXPINT_OK ? error : &secondary);
    if (status == EXPINT_OK && comm_largest(r->world, r->has_lost_trajectory) > 0 &&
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
        r->was_signalled = comm_largest(r->world, stop_signal != 0) > 0;
        if (r->was_signalled || comm_largest(r->world, now >= limit) > 0)
            break;
        if (comm_largest(r->world, now >= next_save) > 0 && t < config->end) {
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
        return state_table_write(m, grid_slab(m, y, 0), false, r->folder.path, "final_state.csv",
                                 error);
    return field_file_write_state((state_list){m, .start = expint_time(first->integrator)}, y,
                                  r->notes.settings_text, r->folder.path, error);
}

static const double *give_member(void *context, size_t index, size_t slab, expint_error *error) {
    (void)error;
    const ensemble *e = context;
    const member *m = &e->members[index - e->members[0].index];
    return grid_slab(m->model, expint_state(m->integrator), slab);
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
    XP_TRY(trajectory_report_picture(&r->states, e->rows_taken, found, error));
    if (e->config.keeps_spectra)
        XP_TRY(trajectory_report_spectra(&r->spectra, e->rows_taken, found, error));
    if (found->out_of_memory)
        return XP_OUT_OF_MEMORY(error, "the results");
    for (size_t i = 0; i < found->table_count; i++)
        XP_TRY(csv_write_table(r->folder.path, &found->tables[i], error));
    XP_TRY(exact_table_write(ensemble_model(e), e->config.start,
                             expint_time(e->members[0].integrator), r->folder.path, "exact.csv",
                             error));
    return write_file(r->folder.path, "summary.json", results_write_json, &r->results, error);
}

expint_status recording_run(recording *r, double started, bool quiet, expint_error *error) {
    progress shown = progress_start(quiet || r->world.rank != 0, r->ensemble.config.start,
                                    ensemble_time(&r->ensemble), r->ensemble.config.end);
    const expint_status status = step_to_a_stop(r, started, &shown, error);
    progress_finish(&shown);
    XP_TRY(status);
    XP_TRY(save(r, error));
    XP_TRY(results_gather(&r->results, &r->ensemble, error));
    XP_TRY(comm_agree(r->world, write_final_state(r, error), error));
    if (r->ensemble.config.members > 1)
        XP_TRY(write_final_members(r, error));
    return ON_FIRST_RANK(r->world, write_results(r, error), error);
}

void recording_release(recording *r) {
    report_release(&r->results.report);
    series_close(&r->series);
    trajectory_close(&r->states);
    free(r->notes.settings_text);
    free(r->notes.wisdom);
    ensemble_release(&r->ensemble);
    settings_free(r->settings);
    folder_release(&r->folder);
}
