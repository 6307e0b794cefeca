#include "src/commands/command.h"

#include "models/catalog.h"
#include "src/formats/csv.h"
#include "src/formats/json.h"
#include "src/formats/run_file.h"
#include "src/run/reference.h"

/* An order counts as reduced this far below the classical one, at relative errors between these. */
static const double REDUCTION = 0.5, ROUNDING = 1e-11, CONVERGING = 0.1;
static const double REFERENCE_RTOL = 1e-13;

enum { MAX_STEPS = 1000000000 };

typedef struct {
    char method[256];
    size_t curve, steps;
    int classical_order;
    double h, error, relative_error, observed;
    bool is_rounding, is_reduced;
} order_row;

typedef struct {
    invocation *call;
    item_list methods;
    size_t step_count, row_count;
    order_row *rows;
    ensemble *ensemble; /* that of the call */
    reference reference;
} study;

static void write_text_table(FILE *out, const void *content) {
    const study *s = content;
    for (const order_row *row = s->rows; row < s->rows + s->row_count; row++) {
        if (row == s->rows || row->curve != row[-1].curve)
            fprintf(out, "%s%s%s, classical order %d\n%10s %11s %12s %7s\n",
                    row == s->rows ? "" : "\n", row->method,
                    s->call->options[OPTION_ESTIMATE] ? "'s estimate" : "", row->classical_order,
                    "steps", "h", "error", "order");
        fprintf(out, "%10zu %11.4g ", row->steps, row->h);
        if (isnan(row->error))
            fprintf(out, "%12s", "blew up");
        else
            fprintf(out, "%12.4e", row->error);
        if (isfinite(row->observed))
            fprintf(out, " %7.2f%s", row->observed,
                    row->is_reduced    ? "  order reduction"
                    : row->is_rounding ? "  (near the floor)"
                                       : "");
        fputc('\n', out);
    }
}

static void write_json(FILE *out, const void *content) {
    const study *s = content;
    json j = {.out = out};
    json_open(&j, NULL, '[');
    for (const order_row *row = s->rows; row < s->rows + s->row_count; row++) {
        json_open(&j, NULL, '{');
        json_text(&j, "method", row->method);
        json_number(&j, "steps", (double)row->steps);
        json_number(&j, "h", row->h);
        json_number(&j, "error_l2", row->error);
        json_number(&j, "observed_order", row->observed);
        json_number(&j, "classical_order", row->classical_order);
        json_flag(&j, "order_reduction", row->is_reduced);
        json_close(&j, '}');
    }
    json_close(&j, ']');
}

static void write_csv(FILE *out, const void *content) {
    const study *s = content;
    fputs("label,curve,steps,h,error_l2,observed_order,classical_order,scaled_error,order_"
          "reduction\n",
          out);
    for (const order_row *row = s->rows; row < s->rows + s->row_count; row++) {
        const double values[] = {(double)(row->curve + 1),
                                 (double)row->steps,
                                 row->h,
                                 row->error,
                                 row->observed,
                                 row->classical_order,
                                 row->error / pow(row->h, row->classical_order),
                                 row->is_reduced};
        csv_label(out, row->method);
        csv_numbers(out, values, XP_COUNT(values), 0);
    }
}

static expint_status read_problem(invocation *call, double *duration, expint_error *error) {
    char *const *options = call->options;
    if (!options[OPTION_PROBLEM] && !call->operand)
        return XP_REFUSE(error, "order needs --problem or a run file; see 'expturb order --help'");
    XP_TRY(command_settings(call, error));
    settings *s = call->run.settings;
    XP_TRY(command_set(call, "model.name", options[OPTION_PROBLEM], error));
    XP_TRY(command_set(call, "time.phi", options[OPTION_PHI], error));
    XP_TRY(command_set(call, "time.advance", options[OPTION_ESTIMATE] ? "estimate" : NULL, error));
    XP_TRY(command_set(call, "statistics.gather", "no", error));
    XP_TRY(command_set(call, "output.trajectory", "no", error));
    XP_TRY(command_set(call, "output.spectra", "no", error));
    XP_TRY(command_set(call, "output.each_step", "no", error));
    const model_kind *kind = NULL;
    const expint_status status = config_load_kind(s, &kind, error);
    const double natural_end = status == EXPINT_OK ? kind->natural_end : 1;
    model_kind_release(kind);
    XP_TRY(status);
    char text[NUMBER_TEXT];
    const double start = model_read_start_time(s),
                 end = settings_real(s, "time.end", start + natural_end, ANY_NUMBER);
    *duration = end > start ? end - start : natural_end; /* the run refuses the second case */
    XP_TRY(command_set(call, "time.end",
                       settings_given(s, "time.end") ? NULL : format_number(end, text), error));
    return command_set(call, "output.every", format_number(*duration, text), error);
}

static expint_status create_row(study *s, const order_row *row, expint_error *error) {
    char text[NUMBER_TEXT];
    ensemble_release(s->ensemble);
    XP_TRY(command_set(s->call, "time.method", s->methods.items[row->curve], error));
    XP_TRY(command_set(s->call, "time.step", format_number(row->h, text), error));
    return ensemble_create(s->ensemble, s->call->run.settings, COMM_SELF, error);
}

static expint_status plan_rows(study *s, expint_error *error) {
    item_list list;
    double duration = 0;
    XP_TRY(read_problem(s->call, &duration, error));
    XP_TRY(option_items(s->call, OPTION_METHODS, true, &s->methods, error));
    XP_TRY(option_items(s->call, OPTION_STEPS, true, &list, error));
    s->step_count = list.count;
    s->row_count = s->methods.count * list.count;
    if (!(s->rows = xp_arena_take(&s->call->arena, s->row_count, sizeof *s->rows)))
        return XP_OUT_OF_MEMORY(error, "the table");
    for (size_t i = 0; i < s->row_count; i++)
        XP_TRY(option_count(OPTION_STEPS, list.items[i % list.count], 1, MAX_STEPS,
                            &s->rows[i].steps, error));
    for (size_t i = 0; i < s->row_count; i++) {
        order_row *row = &s->rows[i];
        row->curve = i / list.count;
        row->h = duration / (double)row->steps;
        row->observed = NAN;
        if (i % list.count == 0)
            XP_TRY(create_row(s, row, error));
        row->classical_order = expint_get_progress(s->ensemble->members[0].integrator)->order;
        snprintf(row->method, sizeof row->method, "%s",
                 expint_method_describe(s->ensemble->config.method)->name);
    }
    if (model_is_stochastic(ensemble_model(s->ensemble)))
        return XP_REFUSE(error,
                         "a run with white noise has no order to measure; set forcing.kind=none");
    XP_TRY(ensemble_start(s->ensemble, error));
    say_warnings(s->call, &s->ensemble->notices, 0);
    return EXPINT_OK;
}

static expint_status measure(study *s, order_row *row, expint_error *error) {
    XP_TRY(create_row(s, row, error));
    const expint_status status =
        ensemble_run(s->ensemble, !s->call->options[OPTION_QUIET], NULL, NULL, error);
    if (status == EXPINT_BLOW_UP || status == EXPINT_NO_CONVERGENCE) {
        row->error = NAN;
        say_warning(s->call, "%s with %zu steps: %s", row->method, row->steps, error->message);
        return EXPINT_OK;
    }
    XP_TRY(status);
    const reference_error distance = reference_compare(&s->reference, s->ensemble);
    row->error = distance.l2;
    row->relative_error = distance.relative;
    const int digits = expint_method_describe(s->ensemble->config.method)->digits;
    row->is_rounding =
        distance.relative < fmax(digits > 0 ? fmax(ROUNDING, pow(10, 1 - digits)) : ROUNDING,
                                 reference_resolution(&s->reference));
    if (row == s->rows || row[-1].curve != row->curve)
        return EXPINT_OK;
    row->observed = log(row[-1].error / row->error) / log(row[-1].h / row->h);
    const bool converges =
        row->observed > 0 && fmax(row->relative_error, row[-1].relative_error) < CONVERGING;
    row->is_reduced = converges && !row->is_rounding &&
                      model_has_linear_part(ensemble_model(s->ensemble)) &&
                      row->observed < row->classical_order - REDUCTION;
    return EXPINT_OK;
}

/* Coarse steps may only be short of their asymptotic range, so the finest clear row decides. */
static void judge_methods(study *s) {
    for (order_row *rows = s->rows; rows < s->rows + s->row_count; rows += s->step_count) {
        const order_row *finest = NULL;
        for (const order_row *row = rows + 1; row < rows + s->step_count; row++)
            if (isfinite(row->observed) && !row->is_rounding && !row[-1].is_rounding &&
                (!finest || row->h * row[-1].h < finest->h * finest[-1].h))
                finest = row;
        const bool is_reduced = finest && finest->is_reduced;
        for (order_row *row = rows; row < rows + s->step_count; row++)
            row->is_reduced = row->is_reduced && is_reduced;
    }
}

static expint_status execute(invocation *call, expint_error *error) {
    study s = {.call = call, .ensemble = &call->run.ensemble};
    const char *out = call->options[OPTION_OUT];
    XP_TRY(plan_rows(&s, error));
    XP_TRY(reference_compute(&s.reference, s.ensemble, REFERENCE_RTOL, &call->arena,
                             !call->options[OPTION_QUIET], error));
    if (out)
        XP_TRY(claim_folder(call, NULL, ORDER_FILES, error));
    size_t finished = 0;
    bool is_within_uncertainty = false;
    for (order_row *row = s.rows; row < s.rows + s.row_count; row++) {
        XP_TRY(measure(&s, row, error));
        finished += isnan(row->error) ? 0 : 1;
        if (!isnan(row->error) && row->relative_error < reference_resolution(&s.reference))
            is_within_uncertainty = true;
    }
    judge_methods(&s);
    say_result(call, write_json, write_text_table, &s);
    if (is_within_uncertainty)
        say_warning(call, REFERENCE_WARNING, s.reference.uncertainty);
    if (out) {
        XP_TRY(write_file(out, "order.csv", write_csv, &s, error));
        XP_TRY(write_file(out, "order.json", write_json, &s, error));
        XP_TRY(write_file(out, "order.ini", run_file_write, call->run.settings, error));
        XP_TRY(finish_folder(call, s.ensemble->config.figure_format, error));
    }
    return finished > 0 ? EXPINT_OK
                        : XP_FAIL(error, EXPINT_BLOW_UP, "every run blew up; take more steps");
}

const command order_command = {
    .name = "order",
    .summary = "measure orders of convergence with equal steps",
    .help =
        "usage: expturb order --problem NAME --methods A,B --steps 8,16,32 [--estimate] [--phi "
        "NAME]\n"
        "       expturb order RUNFILE --methods A,B --steps 8,16,32\n\n"
        "Prints the error at the end time and the observed order, and flags order reduction.\n\n"
        "  --problem NAME   a model of 'expturb list models' or a model file, with its defaults\n"
        "  --methods LIST   names or tableau files\n"
        "  --steps LIST     numbers of equal steps\n"
        "  --estimate       advance with the weights of the estimate\n"
        "  --phi NAME       diagonal, eigen, pade, schur or krylov\n"
        "  --out DIR        write the table and figures; --force replaces earlier ones\n"
        "  --set KEY=VALUE  set a key, as in a run file\n"
        "  --threads N      the number of OpenMP threads\n\n"
        "example: expturb order --problem heat-integral --methods erk4cm,erk43zb --steps "
        "16,32,64,128\n",
    .operand = "a run file",
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE) | TAKES(THREADS) | TAKES(METHODS) |
               TAKES(PROBLEM) | TAKES(STEPS) | TAKES(ESTIMATE) | TAKES(PHI),
    .execute = execute};
