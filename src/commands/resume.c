#include "src/commands/command.h"

#include "expint/base/text.h"
#include "src/formats/run_file.h"
#include "src/outputs/trajectory.h"
#include "src/run/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The keys that may change between sittings. */
static bool is_adjustable(const char *key) {
    return xp_text_is_among(
        key,
        "time.end run.wall_limit output.checkpoint_seconds output.figures output.figure_format");
}

typedef const char *(*value_lookup)(const settings *s, const char *key);

/* The first key of `given` that may not change and has another value in `other`; null if none. */
static const char *first_difference(const settings *given, const settings *other,
                                    value_lookup look_up, bool other_may_lack) {
    const char *key = NULL;
    for (size_t i = 0; (key = settings_given_key(given, i)); i++) {
        const char *value = look_up(other, key);
        if (!is_adjustable(key) &&
            (value ? strcmp(value, settings_given(given, key)) != 0 : !other_may_lack))
            break;
    }
    return key;
}

static expint_status check_same(const settings *given, const settings *other, value_lookup look_up,
                                const char *checkpoint, expint_error *error) {
    const char *key = first_difference(given, other, look_up, false);
    if (!key)
        return EXPINT_OK;
    return XP_REFUSE(
        error,
        "%s and run.ini differ in %s: the checkpoint is another run's, or run.ini was edited",
        checkpoint, key);
}

/* A later version writes its new keys into run.ini before it saves a checkpoint that has them. So
 * keys that only run.ini has are moved to `added`, and must then prove to be the defaults. */
static expint_status match_settings(settings *s, const settings *saved, settings *added,
                                    const char *checkpoint, expint_error *error) {
    XP_TRY(check_same(saved, s, settings_given, checkpoint, error));
    const char *key = NULL;
    for (size_t i = 0; (key = settings_given_key(s, i)); i++)
        if (!settings_given(saved, key) && !is_adjustable(key))
            XP_TRY(settings_put(added, key, settings_given(s, key), FROM_COMMAND_LINE, error));
    for (size_t i = 0; (key = settings_given_key(added, i)); i++)
        settings_withdraw(s, key);
    return EXPINT_OK;
}

/* A crash of the machine can leave a file that was just renamed empty, or full of zeros. */
static bool is_blank(const char *path) {
    FILE *file = fopen(path, "re");
    if (!file)
        return errno == ENOENT;
    int c = 0;
    while (c == 0 || c == ' ' || c == '\n')
        c = fgetc(file);
    fclose(file);
    return c == EOF;
}

/* run.ini is rewritten first when a run is extended, so it has the latest adjustable keys. */
static expint_status read_settings(recording *r, settings *added, const char *checkpoint,
                                   expint_error *error) {
    const file_path run_file = path_in(r->folder.path, "run.ini");
    const char *saved_text = r->notes.settings_text;
    if (saved_text && is_blank(run_file.text))
        return run_file_parse(saved_text, run_file.text, &r->settings, error);
    XP_TRY(run_file_read(run_file.text, &r->settings, error));
    if (!saved_text)
        return EXPINT_OK;
    settings *saved = NULL;
    expint_status status = run_file_parse(saved_text, checkpoint, &saved, error);
    if (status == EXPINT_OK)
        status = match_settings(r->settings, saved, added, checkpoint, error);
    settings_free(saved);
    return status;
}

static expint_status apply_changes(invocation *call, const settings *s, expint_error *error) {
    XP_TRY(command_settings(call, error));
    const char *key = NULL;
    for (size_t i = 0; (key = settings_given_key(s, i)); i++)
        if (settings_from_command_line(s, key) && !is_adjustable(key))
            return XP_REFUSE(error,
                             "--set %s: resume can change only time.end, run.wall_limit, "
                             "output.checkpoint_seconds, output.figures and output.figure_format; "
                             "for other changes, "
                             "start a new run with initial.file set to this folder",
                             key);
    return EXPINT_OK;
}

static expint_status create_run(invocation *call, recording *r, const char *checkpoint,
                                expint_error *error) {
    settings *added = settings_create(checkpoint);
    expint_status status = added ? read_settings(r, added, checkpoint, error)
                                 : XP_OUT_OF_MEMORY(error, "the settings");
    if (status == EXPINT_OK)
        status = apply_changes(call, r->settings, error);
    if (status == EXPINT_OK && r->notes.settings_text)
        settings_mark_stored(r->settings);
    if ((status = comm_agree(r->world, status, error)) == EXPINT_OK)
        status = run_create(call, error);
    if (status == EXPINT_OK)
        status = comm_agree(
            r->world, check_same(added, r->settings, settings_in_use, checkpoint, error), error);
    settings_free(added);
    return status;
}

static expint_status check_method_file(recording *r, bool has_checkpoint, expint_error *error) {
    const char *path = r->ensemble.config.method_file.text;
    const checksum saved = r->notes.method_file;
    if (!*path)
        return EXPINT_OK;
    XP_TRY(checksum_file(path, 0, UINT64_MAX, &r->notes.method_file, error));
    if (has_checkpoint && !checksum_equal(r->notes.method_file, saved))
        return XP_REFUSE(error, "%s has changed since the checkpoint was saved", path);
    return EXPINT_OK;
}

static expint_status check_trajectory(const recording *r, expint_error *error) {
    const file_path path = path_in(r->folder.path, "trajectory.h5");
    if (!r->ensemble.config.keeps_trajectory || r->ensemble.rows_taken == 0 ||
        !path_exists(path.text))
        return EXPINT_OK;
    char *text = NULL;
    settings *written = NULL;
    expint_status status = trajectory_read_settings(path.text, &text, error);
    if (status == EXPINT_OK)
        status = run_file_parse(text, path.text, &written, error);
    /* A key that only one of the two has comes from another version. */
    const char *key =
        status == EXPINT_OK ? first_difference(written, r->settings, settings_given, true) : NULL;
    if (key)
        status = XP_REFUSE(error, "%s is another run's: it differs in %s", path.text, key);
    settings_free(written);
    free(text);
    if (status == EXPINT_BAD_INPUT)
        xp_describe(error, status, "%s; " TRAJECTORY_ADVICE, error->message);
    return status;
}

static expint_status check_continuation(recording *r, bool has_checkpoint, expint_error *error) {
    const ensemble *e = &r->ensemble;
    for (size_t i = 0; i < e->count; i++) {
        const double t = expint_time(e->members[i].integrator);
        if (t > e->config.end) {
            xp_describe(error, EXPINT_BAD_INPUT, "the run has already reached t = %.15g", t);
            return settings_blame(r->settings, "time.end", error);
        }
    }
    XP_TRY(check_method_file(r, has_checkpoint, error));
    if (r->world.rank != 0)
        return EXPINT_OK;
    XP_TRY(series_verify(path_in(r->folder.path, "series.csv").text, r->notes.series, error));
    XP_TRY(recording_check_disk(r, r->folder.path, false, error));
    return check_trajectory(r, error);
}

static void warn_if_missing(const invocation *call, const recording *r, const char *name) {
    if (r->ensemble.rows_taken > 0 && !path_exists(path_in(r->folder.path, name).text))
        say_warning(call, "%s is missing; the new one lacks the first %zu rows", name,
                    (size_t)r->ensemble.rows_taken);
}

/* A run that was killed before its first checkpoint starts again from its run.ini. */
static expint_status open_folder(const invocation *call, recording *r, bool *has_checkpoint,
                                 expint_error *error) {
    const char *folder = call->operand;
    XP_TRY(folder_reopen(&r->folder, folder, error));
    *has_checkpoint = path_exists(path_in(folder, "checkpoint.h5").text);
    if (!*has_checkpoint && (!path_exists(path_in(folder, "run.ini").text) ||
                             path_exists(path_in(folder, "summary.json").text)))
        return XP_REFUSE(error, "%s holds no checkpoint.h5 to resume from", folder);
    return EXPINT_OK;
}

/* Other equations may also make the checkpoint unreadable, which this then explains. */
static expint_status restore(recording *r, const char *checkpoint, expint_error *error) {
    const checksum found = r->notes.model_file;
    const expint_status status = checkpoint_restore(&r->ensemble, &r->notes, checkpoint, error);
    if (kind_is_copied(r->ensemble.config.kind) &&
        (status != EXPINT_OK || !checksum_equal(found, r->notes.model_file)))
        return status == EXPINT_OK
                   ? XP_REFUSE(error, "%s has changed since the checkpoint was saved",
                               r->ensemble.config.kind->origin)
                   : XP_FAIL(error, status, "%s; has %s been edited?", error->message,
                             r->ensemble.config.kind->origin);
    return status;
}

/* The summary would describe the run as it no longer is. */
static expint_status remove_outdated(const recording *r, expint_error *error) {
    folder_remove_leftovers(&r->folder);
    const file_path path = path_in(r->folder.path, "summary.json");
    return unlink(path.text) == 0 || errno == ENOENT ? EXPINT_OK : write_failed(path.text, error);
}

static expint_status execute(invocation *call, expint_error *error) {
    const double started = clock_seconds();
    recording *r = &call->run;
    const file_path checkpoint = path_in(call->operand, "checkpoint.h5");
    bool has_checkpoint = false;
    XP_TRY(ON_FIRST_RANK(r->world, open_folder(call, r, &has_checkpoint, error), error));
    comm_broadcast(r->world, 0, r->folder.path, sizeof r->folder.path);
    comm_broadcast(r->world, 0, &has_checkpoint, sizeof has_checkpoint);
    if (has_checkpoint)
        XP_TRY(checkpoint_inspect(r->world, checkpoint.text, &r->notes, error));
    XP_TRY(create_run(call, r, checkpoint.text, error));
    if (!has_checkpoint)
        say_note(call, "there is no checkpoint yet, so the run starts from t = %g",
                 r->ensemble.config.start);
    XP_TRY(has_checkpoint ? restore(r, checkpoint.text, error)
                          : ensemble_start(&r->ensemble, error));
    XP_TRY(comm_agree(r->world, check_continuation(r, has_checkpoint, error), error));
    warn_if_missing(call, r, "series.csv");
    if (r->ensemble.config.keeps_trajectory)
        warn_if_missing(call, r, "trajectory.h5");
    XP_TRY(ON_FIRST_RANK(r->world, remove_outdated(r, error), error));
    return run_to_the_end(call, started, error);
}

const command resume_command = {
    .name = "resume",
    .summary = "continue or extend a run from its checkpoint",
    .help =
        "usage: expturb resume DIR [--set time.end=T] [--threads N]\n\n"
        "Continues a run with the same bits as if it had not stopped, or extends a finished "
        "one.\n\n"
        "  --set KEY=VALUE  time.end, run.wall_limit, output.checkpoint_seconds, output.figures\n"
        "                   or output.figure_format\n"
        "  --threads N      the number of OpenMP threads\n\n"
        "example: expturb resume out/goy-1 --set time.end=20\n",
    .operand = "the folder of a run",
    .needs_operand = true,
    .is_resumable = true,
    .options = TAKES(SET) | TAKES(THREADS),
    .execute = execute};
