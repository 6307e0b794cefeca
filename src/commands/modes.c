/* `expturb modes`: the growth rates and frequencies of small disturbances of rest. */
#include "src/commands/command.h"

#include "expint/base/text.h"
#include "models/catalog.h"
#include "models/engine/text_kind.h"
#include "src/formats/csv.h"
#include "src/formats/json.h"
#include "src/formats/run_file.h"

typedef struct {
    const model *probe;
    FILE *out;
    linear_mode fastest;
    size_t count;
    warning_list warnings;
    expint_status status; /* of the last pass over the modes */
    expint_error *error;
} survey;

/* A mode is exp(i (k.x - frequency t) + growth t). */
static double frequency_of(const linear_mode *mode) {
    return 0 - cimag(mode->rate);
}

static double wavenumber_of(const linear_mode *mode) {
    return hypot(hypot(mode->k[0], mode->k[1]), mode->k[2]);
}

/* Of equals, the longest wave; and of a pair, the one that goes along k. */
static bool outgrows(const linear_mode *a, const linear_mode *b) {
    if (creal(a->rate) != creal(b->rate))
        return creal(a->rate) > creal(b->rate);
    if (wavenumber_of(a) != wavenumber_of(b))
        return wavenumber_of(a) < wavenumber_of(b);
    return frequency_of(a) > frequency_of(b);
}

static void write_row(void *context, const linear_mode *mode) {
    survey *s = context;
    double row[7] = {(double)mode->entry};
    size_t count = !s->probe->grid.is_periodic;
    for (int d = 0; s->probe->grid.is_periodic && d < s->probe->grid.dimensions; d++)
        row[count++] = mode->k[d];
    row[count++] = wavenumber_of(mode);
    row[count++] = (double)mode->branch + 1;
    row[count++] = creal(mode->rate);
    row[count++] = frequency_of(mode);
    csv_numbers(s->out, row, count, 0);
    if (s->count++ == 0 || outgrows(mode, &s->fastest))
        s->fastest = *mode;
}

/* The table is written as it is found, since a large box has millions of rows. */
static void write_table(FILE *out, const void *content) {
    survey *s = *(survey *const *)content;
    const model_grid *grid = &s->probe->grid;
    s->out = out;
    fprintf(out, "%.*sk,branch,growth,frequency\n", grid->is_periodic ? 3 * grid->dimensions : 6,
            grid->is_periodic ? "kx,ky,kz," : "shell,");
    s->status = s->probe->ops->list_modes(s->probe, write_row, s, s->error);
}

static void write_json(FILE *out, const void *content) {
    const survey *s = content;
    json j = {.out = out};
    json_open(&j, NULL, '{');
    json_text(&j, "model", text_of(s->probe)->kind->name);
    json_number(&j, "modes", (double)s->count);
    json_number(&j, "growth_rate", creal(s->fastest.rate));
    json_number(&j, "frequency", frequency_of(&s->fastest));
    json_numbers(&j, "wavevector", s->fastest.k, (size_t)s->probe->grid.dimensions);
    json_open(&j, "warnings", '[');
    for (size_t i = 0; i < s->warnings.count; i++)
        json_text(&j, NULL, s->warnings.texts[i]);
    json_close(&j, ']');
    json_close(&j, '}');
}

static void write_lines(FILE *out, const void *content) {
    const survey *s = content;
    fprintf(out,
            "%s has %zu modes, and %s.\n  growth rate: %.10g\n  frequency: %.10g\n  wavevector:",
            text_of(s->probe)->kind->name, s->count,
            creal(s->fastest.rate) > 0 ? "this one grows fastest"
                                       : "none grows. This is the least damped",
            creal(s->fastest.rate), frequency_of(&s->fastest));
    for (int d = 0; d < s->probe->grid.dimensions; d++)
        fprintf(out, "%s %.10g", d > 0 ? "," : "", s->fastest.k[d]);
    fputc('\n', out);
}

static void warn_of_source(survey *s) {
    const text_model *text = text_of(s->probe);
    char names[256] = "";
    for (const text_field *f = text->fields; f < text->fields + text->field_count; f++)
        if (f->has_linear_source)
            xp_text_list(names, sizeof names, f->name);
    if (*names)
        add_warning(&s->warnings,
                    "these rates leave out a linear term of %s that is not in A: one that varies "
                    "in space or time, couples shells, is inside a function or explicit(), or that "
                    "model.coupling = diagonal keeps out",
                    names);
    if (text->has_given_force)
        add_warning(&s->warnings, "the equations have a force, so rest is no steady state; these "
                                  "are the rates of the linear terms alone");
}

static expint_status report_modes(invocation *call, const model *probe, expint_error *error) {
    const run_config *config = &call->run.ensemble.config;
    const char *folder = call->run.folder.path;
    survey s = {.probe = probe, .error = error}, *writing = &s;
    char stem[MAX_FOLDER];
    snprintf(stem, sizeof stem, "%.200s-modes", config->kind->name);
    XP_TRY(claim_folder(call, stem, MODES_FILES, error));
    warn_of_source(&s);
    XP_TRY(write_file(folder, "modes.csv", write_table, &writing, error));
    XP_TRY(s.status);
    XP_TRY(write_file(folder, "modes.json", write_json, &s, error));
    XP_TRY(write_file(folder, "modes.ini", run_file_write, config->settings, error));
    say_result(call, write_json, write_lines, &s);
    say_warnings(call, &s.warnings, 0);
    return finish_folder(call, config->figure_format, error);
}

/* The model of the run is built too, since only that knows all keys of a run file. */
static expint_status read_run(invocation *call, expint_error *error) {
    recording *r = &call->run;
    const bool is_model_file = call->operand && names_model_file(call->operand);
    if (is_model_file)
        XP_TRY(run_file_parse("", "modes", &r->settings, error));
    XP_TRY(command_settings(call, error));
    XP_TRY(command_set(call, "model.name", is_model_file ? call->operand : NULL, error));
    XP_TRY(command_set(call, "time.end", settings_given(r->settings, "time.end") ? NULL : "1e9",
                       error));
    XP_TRY(config_read(&r->ensemble.config, r->settings, error));
    const model_kind *kind = r->ensemble.config.kind;
    if (!kind->text)
        return XP_REFUSE(error, "modes needs a shell model or a periodic one, and %s is neither",
                         kind->name);
    model *m = NULL;
    XP_TRY(model_create(&(model_request){kind, r->settings, COMM_SELF, 0, 1, 1, false}, &m, error));
    model_free(m);
    return EXPINT_OK;
}

static expint_status execute(invocation *call, expint_error *error) {
    XP_TRY(read_run(call, error));
    model *probe = NULL;
    expint_status status = text_probe_create(call->run.ensemble.config.kind, call->run.settings,
                                             TO_PROBE, &probe, error);
    if (status == EXPINT_OK)
        status = report_modes(call, probe, error);
    model_free(probe);
    return status;
}

const command modes_command = {
    .name = "modes",
    .summary = "find the growth rates and the dispersion relation of a model",
    .help =
        "usage: expturb modes RUN.ini|FILE.model [--set model.KEY=VALUE]... [--out DIR] "
        "[--force]\n\n"
        "Writes the eigenvalues of the linear terms for each wavevector or shell to modes.csv,\n"
        "draws them, and prints the mode that grows fastest.\n\n"
        "  --set KEY=VALUE  change a key\n"
        "  --out DIR        the folder for the table and the figures\n"
        "  --force          replace earlier ones\n\n"
        "example: expturb modes runs/two-layer.ini\n",
    .operand = "a run file or a model file",
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE),
    .execute = execute};
