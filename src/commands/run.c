#include "src/commands/command.h"

#include "expint/base/text.h"
#include "models/fourier/wisdom.h"
#include "models/kernels/kernel.h"
#include "src/figures/figures.h"
#include "src/outputs/field_file.h"
#include "src/run/clock.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WISDOM_BYTES = 16 << 20 };

expint_status run_create(invocation *call, expint_error *error) {
    recording *r = &call->run;
    const char *wisdom = r->notes.wisdom;
    const bool measures = wisdom_is_wanted(r->settings);
    const file_path saved = path_in(folder_of(settings_origin(r->settings)).text, "fftw.wisdom");
    char *text = NULL;
    if (measures && !wisdom && path_exists(saved.text))
        xp_text_read(saved.text, MAX_WISDOM_BYTES, &text, NULL);
    if ((wisdom || text) && !fftw_import_wisdom_from_string(wisdom ? wisdom : text))
        say_warning(call, "this FFTW cannot use the saved plans, so the last bits may differ");
    free(text);
    XP_TRY(ensemble_create(&r->ensemble, r->settings, r->world, error));
    const ensemble *e = &r->ensemble;
    const char *why = e->config.kind->text ? kernel_why_interpreted() : NULL;
    if (why)
        say_note(call, "the equations are interpreted, which is slower for shells: %s", why);
    if (kind_is_copied(e->config.kind))
        checksum_add(&r->notes.model_file, e->config.kind->text, strlen(e->config.kind->text));
    if (e->sharing.size > e->config.members)
        say_warning(
            call,
            "%zu of %zu ranks have nothing to do; only 3-D flows and the members of an ensemble "
            "spread over ranks",
            e->sharing.size - e->config.members, e->sharing.size);
    if (measures && !r->notes.wisdom)
        r->notes.wisdom = fftw_export_wisdom_to_string();
    return comm_agree(
        r->world,
        measures && !r->notes.wisdom ? XP_OUT_OF_MEMORY(error, "FFTW's plans") : EXPINT_OK, error);
}

expint_status run_to_the_end(invocation *call, double started, expint_error *error) {
    recording *r = &call->run;
    const run_config *config = &r->ensemble.config;
    const bool quiet = call->options[OPTION_QUIET];
    start_file_close(r->ensemble.start);
    r->ensemble.start = NULL;
    XP_TRY(recording_begin(r, error));
    say_warnings(call, &r->ensemble.notices, 0);
    if (r->series.lacking[0])
        say_warning(call, "series.csv keeps the columns that it began with, and so lacks %s",
                    r->series.lacking);
    r->has_chosen_threads = call->options[OPTION_THREADS] != NULL;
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
        say_note(call,
                 "stopped at t = %g of %g by %s; 'expturb plot' draws the figures; continue with: "
                 "expturb resume %s",
                 r->results.time, config->end, r->was_signalled ? "a signal" : "run.wall_limit",
                 r->folder.path);
    return ON_FIRST_RANK(
        r->world, finish_folder(call, call->stopped_early ? NULL : config->figure_format, error),
        error);
}

/* The folder gets its own copy of every input, so that its run.ini needs nothing outside it. */
static size_t copied_states(const ensemble *e) {
    return xp_least(e->start->members, e->config.members);
}

static bool copies_to_table(const ensemble *e) {
    return ensemble_model(e)->grid.dimensions == 1 && copied_states(e) == 1;
}

static const char *start_name(const ensemble *e) {
    return copies_to_table(e) ? "initial_state.csv" : "initial_state.h5";
}

static const double *give_start(void *context, size_t state, size_t slab, expint_error *error) {
    start_file *file = context;
    return start_file_read(file, state, slab, error) == EXPINT_OK ? file->slab : NULL;
}

static expint_status copy_start(const ensemble *e, const char *folder, expint_error *error) {
    const model *m = &e->start->model;
    const placement *placements = e->start->placements;
    const size_t states = copied_states(e);
    if (!copies_to_table(e))
        return field_file_write(COMM_SELF, path_in(folder, start_name(e)).text,
                                (field_part){.model = m,
                                             .settings_text = "",
                                             .members = states > 1 ? states : 0,
                                             .member_count = states,
                                             .slabs = m->grid.points[2],
                                             .placements = placements,
                                             .give = give_start,
                                             .context = e->start},
                                error);
    XP_TRY(start_file_read(e->start, 0, 0, error));
    return state_table_write(m, e->start->slab, placements[0].is_staggered, folder, start_name(e),
                             error);
}

static expint_status fill_folder(invocation *call, recording *r, FILE *tableau,
                                 expint_error *error) {
    const ensemble *e = &r->ensemble;
    const char *folder = r->folder.path;
    XP_TRY(claim_folder(call, e->config.kind->name, RUN_FILES, error));
    if (tableau)
        XP_TRY(write_copy(folder, "method.tableau", tableau, error));
    if (kind_is_copied(e->config.kind))
        XP_TRY(write_text(folder, MODEL_COPY, e->config.kind->text, error));
    if (e->start)
        XP_TRY(copy_start(e, folder, error));
    return r->notes.wisdom ? write_text(folder, "fftw.wisdom", r->notes.wisdom, error) : EXPINT_OK;
}

/* The inputs are opened first, since --force may remove them from this very folder. */
static expint_status make_folder(invocation *call, recording *r, expint_error *error) {
    const char *method_file = r->ensemble.config.method_file.text;
    if (!*method_file)
        return fill_folder(call, r, NULL, error);
    XP_TRY(checksum_file(method_file, 0, UINT64_MAX, &r->notes.method_file, error));
    FILE *tableau = fopen(method_file, "rbe");
    if (!tableau)
        return XP_REFUSE(error, "cannot read the tableau a second time, to copy it");
    const expint_status status = fill_folder(call, r, tableau, error);
    fclose(tableau);
    return status;
}

static expint_status execute(invocation *call, expint_error *error) {
    if (!call->operand && call->set_count == 0)
        return XP_REFUSE(error, "run needs a run file, or keys by --set; see 'expturb run --help'");
    const double started = clock_seconds();
    recording *r = &call->run;
    const ensemble *e = &r->ensemble;
    XP_TRY(comm_agree(r->world, command_settings(call, error), error));
    XP_TRY(run_create(call, error));
    const char *out = call->options[OPTION_OUT];
    XP_TRY(ON_FIRST_RANK(
        r->world, recording_check_disk(r, out ? out : "out", call->options[OPTION_FORCE], error),
        error));
    XP_TRY(ensemble_start(&r->ensemble, error));
    XP_TRY(ON_FIRST_RANK(r->world, make_folder(call, r, error), error));
    comm_broadcast(r->world, 0, r->folder.path, sizeof r->folder.path);
    if (kind_is_copied(e->config.kind))
        settings_record(r->settings, "model.name", MODEL_COPY);
    if (e->start)
        settings_record(r->settings, "initial.file", start_name(e));
    settings_record(r->settings, "initial.axes", NULL);
    settings_record(r->settings, "initial.datasets", NULL);
    if (e->config.method_file.text[0]) {
        char method[256];
        snprintf(method, sizeof method, "method.tableau%s", e->config.estimate);
        settings_record(r->settings, "time.method", method);
    }
    XP_TRY(comm_agree(r->world, settings_complaint(r->settings, error), error));
    return run_to_the_end(call, started, error);
}

const command run_command = {
    .name = "run",
    .summary = "run a simulation from a run file",
    .help = "usage: expturb run [RUNFILE] [--set section.key=value]... [--out DIR] [--force] "
            "[--threads N]\n\n"
            "Runs a simulation, and writes its results, figures and checkpoints to a folder.\n"
            "run.wall_limit and the signals INT, TERM, HUP, USR1, USR2 and XCPU save a checkpoint\n"
            "and exit with status 3.\n\n"
            "  --set KEY=VALUE  override a key of the run file\n"
            "  --out DIR        the folder; by default a fresh one under out/\n"
            "  --force          replace the results that the folder holds\n"
            "  --threads N      the number of OpenMP threads\n\n"
            "example: expturb run runs/goy.ini --set time.end=20 --out out/longer\n",
    .operand = "a run file",
    .is_resumable = true,
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE) | TAKES(THREADS),
    .execute = execute};
