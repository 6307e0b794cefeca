#include "src/commands/bench.h"

#include "expint/base/text.h"
#include "models/expressions/numbers.h"
#include "src/formats/csv.h"
#include "src/formats/run_file.h"
#include "src/outputs/field_file.h"
#include "src/run/reference.h"

#include <stdlib.h>

/* By default a case is repeated until it has had this much time, or this many turns. */
static const double ENOUGH_SECONDS = 0.2;
static const double FAR_ABOVE_TOLERANCE = 50;
enum { ENOUGH_REPEATS = 11, MAX_CASES = 10000 };

/* A table that grows in memory while the cases run. */
typedef struct {
    FILE *stream;
    char *text;
    size_t length;
} growing_table;

typedef struct {
    invocation *call;
    item_list methods, controllers;
    double tolerances[MAX_ITEMS], atol_per_rtol, tightest;
    bool sweeps;
    size_t repeats;
    bench_table table;
    ensemble *ensemble; /* that of the call */
    reference reference;
    growing_table series, spectra;
    const bench_case *current;
} bench;

static size_t curves_per_method(const bench *b) {
    return b->controllers.count > 0 ? b->controllers.count : 1;
}

static bool is_random(const bench *b) {
    return model_is_stochastic(ensemble_model(b->ensemble));
}

static expint_status create_case(bench *b, size_t curve, size_t tolerance, expint_error *error) {
    report_release(&b->call->run.results.report);
    ensemble_release(b->ensemble);
    XP_TRY(
        command_set(b->call, "time.method", b->methods.items[curve / curves_per_method(b)], error));
    if (b->controllers.count > 0)
        XP_TRY(command_set(b->call, "time.controller",
                           b->controllers.items[curve % b->controllers.count], error));
    if (b->sweeps) {
        char text[NUMBER_TEXT];
        XP_TRY(command_set(b->call, "time.rtol", format_number(b->tolerances[tolerance], text),
                           error));
        snprintf(text, sizeof text, "%.12g", b->tolerances[tolerance] * b->atol_per_rtol);
        XP_TRY(command_set(b->call, "time.atol", text, error));
    }
    return ensemble_create(b->ensemble, b->call->run.settings, COMM_SELF, error);
}

static expint_status read_tolerances(bench *b, expint_error *error) {
    item_list list;
    XP_TRY(option_items(b->call, OPTION_TOLERANCES, false, &list, error));
    for (size_t i = 0; i < list.count; i++) {
        if (read_real(list.items[i], &b->tolerances[i], error) != EXPINT_OK)
            return option_blame(OPTION_TOLERANCES, error);
        if (b->tolerances[i] <= 0)
            return XP_REFUSE(error, "--tolerances: %s is not positive", list.items[i]);
    }
    b->table.tolerances = list.count > 0 ? list.count : 1;
    /* The run file's own tolerances say how atol goes with rtol. */
    XP_TRY(create_case(b, 0, 0, error));
    XP_TRY(ensemble_start(b->ensemble, error));
    const expint_options *options = &b->ensemble->config.options;
    char atol[NUMBER_TEXT];
    if (options->step == 0)
        XP_TRY(command_set(b->call, "time.atol", format_number(options->atol, atol), error));
    b->atol_per_rtol = options->atol / options->rtol;
    b->sweeps = list.count > 0;
    if (options->step > 0 && (b->sweeps || b->controllers.count > 0))
        return XP_REFUSE(error, "time.step asks for equal steps, so --tolerances and --controllers "
                                "would have no effect");
    return EXPINT_OK;
}

static expint_status choose_baseline(bench *b, expint_error *error) {
    const char *wanted = b->call->options[OPTION_RELATIVE_TO];
    size_t index = wanted ? 0 : b->methods.count - 1;
    while (wanted && index < b->methods.count && !xp_text_equal(wanted, b->methods.items[index]))
        index++;
    b->table.baseline = index * curves_per_method(b);
    return index < b->methods.count
               ? EXPINT_OK
               : XP_REFUSE(error, "--relative-to: '%.80s' is not one of --methods", wanted);
}

/* Builds every case once, so that nothing is refused after a long wait. */
static expint_status plan_cases(bench *b, expint_error *error) {
    bench_table *table = &b->table;
    const size_t count = b->methods.count * curves_per_method(b) * table->tolerances;
    if (count > MAX_CASES)
        return XP_REFUSE(error, "that makes %zu runs; the limit is %d", count, MAX_CASES);
    if (!(table->cases = xp_arena_take(&b->call->arena, count, sizeof *table->cases)))
        return XP_OUT_OF_MEMORY(error, "the table");
    table->end = table->cases + count;
    warning_list warnings = b->ensemble->notices;
    b->tightest = 1;
    for (size_t i = 0; i < count; i++) {
        bench_case *c = &table->cases[i];
        *c = (bench_case){.curve = i / table->tolerances,
                          .tolerance = i % table->tolerances,
                          .steps = NAN,
                          .rejected = NAN,
                          .source_evaluations = NAN,
                          .mean_step = NAN,
                          .error = NAN,
                          .error_max = NAN};
        XP_TRY(create_case(b, c->curve, c->tolerance, error));
        const run_config *config = &b->ensemble->config;
        const bool adapts = config->options.step == 0;
        c->rtol = adapts ? config->options.rtol : NAN;
        c->atol = adapts ? config->options.atol : NAN;
        c->controller =
            adapts ? CONTROLLER_NAMES[expint_get_progress(b->ensemble->members[0].integrator)
                                          ->controller]
                   : NULL;
        snprintf(c->method, sizeof c->method, "%s", expint_method_describe(config->method)->name);
        snprintf(c->label, sizeof c->label, "%s%s%s", c->method,
                 b->controllers.count > 1 ? " " : "",
                 b->controllers.count > 1 ? c->controller : "");
        b->tightest = fmin(b->tightest, adapts ? c->rtol : 0);
        config_warn(config, &warnings);
    }
    say_warnings(b->call, &warnings, 0);
    return ensemble_start(b->ensemble, error);
}

static expint_status keep_rows(void *context, size_t first, size_t count, const double *rows,
                               expint_error *error) {
    (void)error;
    const bench *b = context;
    const ensemble *e = b->ensemble;
    const size_t width = e->members[0].row_width;
    for (size_t row = 0; row < count; row++) {
        double values[2 + 2 * MAX_ROW_VALUES] = {
            (double)(b->current->curve + 1),
            member_row_time(e->members, first + row, rows + row * e->config.members * width)};
        ensemble_pool(e, rows + row * e->config.members * width, width, values + 2);
        csv_label(b->series.stream, b->current->label);
        csv_numbers(b->series.stream, values, 2 + e->members[0].values, 12);
    }
    return EXPINT_OK;
}

static void keep_spectrum(const bench *b) {
    const report_table *spectrum = report_find_table(&b->call->run.results.report, "spectrum.csv");
    FILE *out = b->spectra.stream;
    if (spectrum && ftell(out) == 0)
        fprintf(out, "label,curve,%s\n", spectrum->header);
    for (size_t row = 0; spectrum && row < spectrum->rows; row++) {
        csv_label(out, b->current->label);
        fprintf(out, "%zu,", b->current->curve + 1);
        csv_numbers(out, report_row(spectrum, row), spectrum->columns, 12);
    }
}

static expint_status run_case(bench *b, bench_case *c, expint_error *error) {
    const bool is_first = c->repeats == 0;
    /* Of a sweep, the figures against time and wavenumber show the last tolerance. */
    const bool is_shown = is_first && b->series.stream && c->tolerance + 1 == b->table.tolerances;
    b->current = c;
    XP_TRY(create_case(b, c->curve, c->tolerance, error));
    const expint_status status = ensemble_run(b->ensemble, !b->call->options[OPTION_QUIET],
                                              is_shown ? keep_rows : NULL, b, error);
    if (status == EXPINT_BLOW_UP || status == EXPINT_NO_CONVERGENCE) {
        snprintf(c->failure, sizeof c->failure, "%.255s", error->message);
        return EXPINT_OK;
    }
    XP_TRY(status);
    c->seconds[c->repeats++] = b->ensemble->wall_seconds;
    c->total_seconds += b->ensemble->wall_seconds;
    if (!is_first)
        return EXPINT_OK;
    run_results *results = &b->call->run.results;
    XP_TRY(results_gather(results, b->ensemble, error));
    c->steps = results->steps;
    c->rejected = results->rejected;
    c->source_evaluations = results->source_evaluations;
    c->mean_step = results->mean_step;
    c->error_max = results->error_max;
    c->error = is_random(b) ? NAN : reference_compare(&b->reference, b->ensemble).relative;
    const char *cancellation =
        expint_get_progress(b->ensemble->members[0].integrator)->cancellation;
    if (cancellation)
        say_warning(b->call, "%s: %s", c->label, cancellation);
    if (is_shown)
        keep_spectrum(b);
    if (c->total_seconds > 1)
        say_note(b->call, "%s took %.1f s", c->label, c->total_seconds);
    return EXPINT_OK;
}

/* The cases take turns, so that a slow spell of the machine falls on all alike. */
static expint_status run_cases(bench *b, expint_error *error) {
    for (size_t turn = 0; turn < (b->repeats > 0 ? b->repeats : ENOUGH_REPEATS); turn++)
        for (bench_case *c = b->table.cases; c < b->table.end; c++)
            if (!c->failure[0] && (b->repeats > 0 || c->total_seconds < ENOUGH_SECONDS))
                XP_TRY(run_case(b, c, error));
    bench_compare(&b->table);
    return EXPINT_OK;
}

static expint_status open_folder(bench *b, expint_error *error) {
    XP_TRY(claim_folder(b->call, "bench", BENCH_FILES, error));
    b->series.stream = open_memstream(&b->series.text, &b->series.length);
    b->spectra.stream = open_memstream(&b->spectra.text, &b->spectra.length);
    if (!b->series.stream || !b->spectra.stream)
        return XP_OUT_OF_MEMORY(error, "the tables");
    const member *first = b->ensemble->members;
    fputs("label,curve,t", b->series.stream);
    for (size_t i = 0; i < first->values; i++)
        fprintf(b->series.stream, ",%s", member_value_name(first, i));
    fputc('\n', b->series.stream);
    return EXPINT_OK;
}

static expint_status write_grown(const char *folder, const growing_table *table, const char *name,
                                 expint_error *error) {
    if (fflush(table->stream) != 0 || ferror(table->stream))
        return XP_OUT_OF_MEMORY(error, name);
    return table->length > 0 ? write_text(folder, name, table->text, error) : EXPINT_OK;
}

static expint_status write_folder(const bench *b, expint_error *error) {
    const char *folder = b->call->run.folder.path;
    XP_TRY(write_file(folder, "bench.csv", bench_write_csv, &b->table, error));
    XP_TRY(write_file(folder, "bench.json", bench_write_json, &b->table, error));
    XP_TRY(write_grown(folder, &b->series, "bench_series.csv", error));
    XP_TRY(write_grown(folder, &b->spectra, "bench_spectra.csv", error));
    XP_TRY(write_file(folder, "bench.ini", run_file_write, b->call->run.settings, error));
    XP_TRY(exact_table_write(ensemble_model(b->ensemble), b->ensemble->config.start,
                             b->ensemble->config.end, folder, "bench_exact.csv", error));
    return finish_folder(b->call, b->ensemble->config.figure_format, error);
}

static void warn_of_errors(const bench *b) {
    const bool is_exact = ensemble_model(b->ensemble)->exact_is_discrete;
    const double size = b->ensemble->size, resolution = reference_resolution(&b->reference);
    double least_error = INFINITY;
    for (const bench_case *c = b->table.cases; c < b->table.end; c++) {
        const double worst = fmax(c->error, is_exact ? c->error_max / size : NAN),
                     tolerance = c->rtol + c->atol / size;
        least_error = fmin(least_error, c->error);
        if (worst > FAR_ABOVE_TOLERANCE * tolerance && worst > resolution)
            say_warning(b->call,
                        "%s at rtol %g has an error of %.3g of the state's size, far above the "
                        "tolerance: its estimate "
                        "misses the error, or the problem amplifies it",
                        c->label, c->rtol, worst);
    }
    if (least_error < resolution)
        say_warning(b->call, REFERENCE_WARNING, b->reference.uncertainty);
}

static expint_status compare(bench *b, expint_error *error) {
    invocation *call = b->call;
    XP_TRY(option_items(call, OPTION_METHODS, true, &b->methods, error));
    XP_TRY(option_items(call, OPTION_CONTROLLERS, false, &b->controllers, error));
    XP_TRY(option_count(OPTION_REPEATS, call->options[OPTION_REPEATS], 1, MAX_REPEATS, &b->repeats,
                        error));
    XP_TRY(choose_baseline(b, error));
    XP_TRY(command_settings(call, error));
    XP_TRY(command_set(call, "output.trajectory", "no", error));
    XP_TRY(command_set(call, "output.spectra", "no", error));
    XP_TRY(read_tolerances(b, error));
    XP_TRY(plan_cases(b, error));
    /* A random run has no error, so its spectra are all that there is to compare. */
    if (call->options[OPTION_OUT] || is_random(b))
        XP_TRY(open_folder(b, error));
    if (!is_random(b))
        XP_TRY(reference_compute(&b->reference, b->ensemble,
                                 fmax(1e-13, fmin(1e-11, 1e-4 * b->tightest)), &call->arena,
                                 !call->options[OPTION_QUIET], error));
    XP_TRY(run_cases(b, error));
    say_result(call, bench_write_json, bench_write_text, &b->table);
    warn_of_errors(b);
    if (b->series.stream)
        XP_TRY(write_folder(b, error));
    for (const bench_case *c = b->table.cases; c < b->table.end; c++)
        if (c->failure[0])
            return XP_FAIL(error, EXPINT_BLOW_UP, "%s: %s", c->label, c->failure);
    return EXPINT_OK;
}

static void release_grown(growing_table *table) {
    if (table->stream)
        fclose(table->stream);
    free(table->text);
}

static expint_status execute(invocation *call, expint_error *error) {
    bench b = {.call = call, .ensemble = &call->run.ensemble};
    const expint_status status = compare(&b, error);
    release_grown(&b.series);
    release_grown(&b.spectra);
    return status;
}

const command bench_command = {
    .name = "bench",
    .summary = "compare methods on one case, side by side",
    .help = "usage: expturb bench RUNFILE --methods A,B [--tolerances 1e-4,1e-6] [options]\n\n"
            "Runs each method on the same case, and prints steps, time, speed-up and the relative "
            "error\n"
            "at the end. A random run has no error; its spectra are overlaid instead.\n\n"
            "  --methods LIST      names or tableau files\n"
            "  --tolerances LIST   values of rtol; atol keeps its ratio to rtol from the run file\n"
            "  --controllers LIST  i, pi, pid, gustafsson, carpenter-kennedy, per-unit-step,\n"
            "                      cautious\n"
            "  --relative-to NAME  the baseline; by default the last method\n"
            "  --repeats N         time each run N times; by default only short runs are repeated\n"
            "  --out DIR           write the tables and figures; --force replaces earlier ones\n"
            "  --set KEY=VALUE     override a key of the run file\n"
            "  --threads N         the number of OpenMP threads\n\n"
            "example: expturb bench runs/goy-window.ini --methods erk43zb,cashkarp54 --tolerances "
            "1e-4,1e-6\n",
    .operand = "a run file",
    .needs_operand = true,
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE) | TAKES(THREADS) | TAKES(METHODS) |
               TAKES(TOLERANCES) | TAKES(CONTROLLERS) | TAKES(RELATIVE_TO) | TAKES(REPEATS),
    .execute = execute};
