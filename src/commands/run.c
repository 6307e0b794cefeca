#include "src/commands/run.h"

#include "expint/base/text.h"
#include "models/fourier/wisdom.h"
#include "src/files/state_table.h"
#include "src/run/clock.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WISDOM_BYTES = 16 << 20 };

expint_status run_create(const invocation *call, recording *r, const char *wisdom,
                         expint_error *error) {
    const bool measures = wisdom_is_wanted(r->settings);
    const file_path saved = path_in(folder_of(settings_origin(r->settings)).text, "fftw.wisdom");
    char *text = NULL;
    if (measures && !wisdom && path_exists(saved.text))
        xp_text_read(saved.text, MAX_WISDOM_BYTES, &text, NULL);
    if ((wisdom || text) && !wisdom_import(wisdom ? wisdom : text))
        say_warning(call, "this FFTW cannot use the saved plans, so the last bits may differ");
    free(text);
    XP_TRY(ensemble_create(&r->ensemble, r->settings, r->world, error));
    const ensemble *e = &r->ensemble;
    if (e->sharing.size > e->config.members)
        say_warning(call,
                    "%zu of %zu ranks have nothing to do; only ns3d and the members of an ensemble "
                    "spread over ranks",
                    e->sharing.size - e->config.members, e->sharing.size);
    if (measures && !r->notes.wisdom)
        r->notes.wisdom = wisdom_export();
    return team_agree(
        r->world,
        measures && !r->notes.wisdom ? XP_OUT_OF_MEMORY(error, "FFTW's plans") : EXPINT_OK, error);
}

expint_status run_to_the_end(invocation *call, recording *r, double started, expint_error *error) {
    const run_config *config = &r->ensemble.config;
    const bool quiet = call->options[OPTION_QUIET];
    XP_TRY(recording_begin(r, error));
    say_warnings(call, &r->ensemble.notices, 0);
    if (r->series.lacking[0])
        say_warning(call, "series.csv keeps the columns that it began with, and so lacks %s",
                    r->series.lacking);
    const expint_status status = recording_run(r, started, quiet, error);
    if (status != EXPINT_OK) {
        xp_describe(error, status, "%s\nexpturb: what was written is kept in %s", error->message,
                    r->folder.path);
        return status;
    }
    call->stopped_early = r->results.time < config->end;
    say_result(call, results_write_json, quiet ? NULL : results_write_text, &r->results);
    if (!call->stopped_early)
        say_warnings(call, &r->results.report.warnings, r->ensemble.notices.count);
    else
        say_note(call, "stopped at t = %g of %g by %s; continue with: expturb resume %s",
                 r->results.time, config->end, stop_signal != 0 ? "a signal" : "run.wall_limit",
                 r->folder.path);
    return ON_FIRST_RANK(
        r,
        finish_folder(call, r->folder.path, config->draws_figures && !call->stopped_early, error),
        error);
}

expint_status run_with_recording(invocation *call, run_body body, expint_error *error) {
    stop_on_signals();
    recording r = {.world = call->world};
    const expint_status status = body(call, &r, clock_seconds(), error);
    recording_release(&r);
    return status;
}

/* The folder gets its own copy of every input, so that its run.ini needs nothing outside it. */
static const char *start_name(const ensemble *e) {
    return e->start_fields ? "initial_state.csv" : "initial_state.h5";
}

static expint_status fill_folder(const invocation *call, recording *r, FILE *tableau, FILE *field,
                                 expint_error *error) {
    const ensemble *e = &r->ensemble;
    const char *folder = r->folder.path;
    XP_TRY(folder_claim(&r->folder, call->options[OPTION_OUT], e->config.kind->name, RUN_FILES,
                        call->options[OPTION_FORCE], error));
    if (tableau)
        XP_TRY(write_copy(folder, "method.tableau", tableau, error));
    if (field)
        XP_TRY(write_copy(folder, start_name(e), field, error));
    if (e->start_fields)
        XP_TRY(state_table_write(ensemble_model(e), e->start_fields, folder, start_name(e), error));
    return r->notes.wisdom ? write_text(folder, "fftw.wisdom", r->notes.wisdom, error) : EXPINT_OK;
}

/* The inputs are opened first, since --force may remove them from this very folder. */
static expint_status make_folder(const invocation *call, recording *r, expint_error *error) {
    const ensemble *e = &r->ensemble;
    const char *method_file = e->config.method_file.text;
    const bool copies_field = ensemble_model(e)->starts_from_file && !e->start_fields;
    if (*method_file)
        XP_TRY(checksum_file(method_file, 0, UINT64_MAX, &r->notes.method_file, error));
    FILE *tableau = *method_file ? fopen(method_file, "rbe") : NULL,
         *field = copies_field ? fopen(e->start_path.text, "rbe") : NULL;
    const bool opened = (!*method_file || tableau) && (!copies_field || field);
    const expint_status status =
        opened
            ? fill_folder(call, r, tableau, field, error)
            : XP_REFUSE(error,
                        "cannot read the tableau or the initial state a second time, to copy it");
    if (tableau)
        fclose(tableau);
    if (field)
        fclose(field);
    return status;
}

static expint_status run(invocation *call, recording *r, double started, expint_error *error) {
    const ensemble *e = &r->ensemble;
    XP_TRY(team_agree(r->world, command_settings(call, &r->settings, error), error));
    XP_TRY(run_create(call, r, NULL, error));
    XP_TRY(ensemble_start(&r->ensemble, error));
    XP_TRY(ON_FIRST_RANK(r, make_folder(call, r, error), error));
    team_broadcast(r->world, 0, r->folder.path, sizeof r->folder.path);
    if (ensemble_model(e)->starts_from_file)
        settings_record(r->settings, "initial.file", start_name(e));
    if (e->config.method_file.text[0]) {
        char method[256];
        snprintf(method, sizeof method, "method.tableau%s", e->config.estimate);
        settings_record(r->settings, "time.method", method);
    }
    XP_TRY(team_agree(r->world, settings_complaint(r->settings, error), error));
    return run_to_the_end(call, r, started, error);
}

static expint_status execute(invocation *call, expint_error *error) {
    return run_with_recording(call, run, error);
}

const command run_command = {
    .name = "run",
    .summary = "run a simulation from a run file",
    .help = "usage: expturb run RUNFILE [--set section.key=value]... [--out DIR] [--force] "
            "[--threads N]\n\n"
            "Runs a simulation, and writes its results, figures and checkpoints to a folder.\n"
            "SIGINT, SIGTERM and run.wall_limit save a checkpoint and exit with status 3.\n\n"
            "  --set KEY=VALUE  override a key of the run file\n"
            "  --out DIR        the folder; by default a fresh one under out/\n"
            "  --force          replace the results that the folder holds\n"
            "  --threads N      the number of OpenMP threads\n\n"
            "example: expturb run runs/goy.ini --set time.end=20 --out out/longer\n",
    .operand = "a run file",
    .needs_operand = true,
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE) | TAKES(THREADS),
    .execute = execute};
