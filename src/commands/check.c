#include "src/commands/check.h"

#include "models/catalog.h"
#include "src/files/figures.h"
#include "src/files/folder.h"

#include <float.h>
#include <math.h>

static const checker *checker_of(const analysis *a) {
    return a->info->family == EXPINT_EXPONENTIAL ? &stiff_checker : &classical_checker;
}

static void write_json(FILE *out, const void *content) {
    const analysis *a = content;
    json j = {.out = out};
    json_open(&j, NULL, '{');
    json_text(&j, "method", a->info->name);
    for (int weights = 0; weights < weight_sets(a); weights++) {
        json_open(&j, weights_name(weights), '{');
        json_number(&j, "classical_order", a->orders[weights]);
        checker_of(a)->add_weights(&j, a, (expint_weights)weights);
        json_close(&j, '}');
    }
    if (!a->info->has_estimate)
        json_text(&j, "estimate", NULL);
    checker_of(a)->add_verdict(&j, a);
    json_number(&j, "digits", a->info->digits > 0 ? (double)a->info->digits : NAN);
    json_close(&j, '}');
}

static void write_text_report(FILE *out, const void *content) {
    const analysis *a = content;
    fprintf(out, "%s, %d stage%s%s%s\n", a->info->name, a->info->stages,
            a->info->stages == 1 ? "" : "s", *a->info->summary ? ": " : "", a->info->summary);
    checker_of(a)->print(out, a);
    if (a->info->digits > 0 && a->info->digits < DBL_DIG)
        fprintf(out,
                "note: the tableau has decimals of %d digits, so it is judged to that precision\n",
                a->info->digits);
}

static expint_status check(const invocation *call, analysis *a, result_folder *folder,
                           expint_error *error) {
    const char *out = call->options[OPTION_OUT];
    a->info = expint_method_describe(a->method);
    if (out)
        XP_TRY(folder_claim(folder, out, NULL, CHECK_FILES, call->options[OPTION_FORCE], error));
    for (int weights = 0; weights < weight_sets(a); weights++)
        XP_TRY(checker_of(a)->analyse(a, (expint_weights)weights, error));
    say_result(call, write_json, write_text_report, a);
    if (out) {
        XP_TRY(write_file(out, "check.json", write_json, a, error));
        XP_TRY(checker_of(a)->write_tables(out, a, error));
        XP_TRY(finish_folder(call, out, FIGURE_FORMATS[0], error));
    }
    if (a->info->fault)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE, "%s", a->info->fault);
    const int stated[] = {a->info->order, a->info->estimate_order},
              highest = a->info->family == EXPINT_EXPONENTIAL ? 5 : 8;
    for (int weights = 0; weights < weight_sets(a); weights++)
        if (a->orders[weights] < stated[weights] && a->orders[weights] < highest)
            return XP_FAIL(error, EXPINT_NO_CONVERGENCE, "the %s has order %d, not the stated %d",
                           weights_name(weights), a->orders[weights], stated[weights]);
    return EXPINT_OK;
}

static expint_status execute(invocation *call, expint_error *error) {
    if (names_model_file(call->operand))
        return check_model(call, error);
    if (call->set_count > 0)
        return XP_REFUSE(error, "--set is for a model file, whose name ends in .model");
    expint_method *method = NULL;
    XP_TRY(expint_method_load(call->operand, &method, error));
    result_folder folder = {.is_open = false};
    const expint_status status = check(call, &(analysis){.method = method}, &folder, error);
    folder_release(&folder);
    expint_method_free(method);
    return status;
}

const command check_command = {
    .name = "check",
    .summary = "check a method's order conditions and stability, or a model file",
    .help =
        "usage: expturb check METHOD-OR-FILE [--out DIR] [--force]\n"
        "       expturb check FILE.model [--set model.KEY=VALUE]...\n\n"
        "For an exponential method: the 18 stiff order conditions, the orders and robustness.\n"
        "For a classical one: the order, SSP coefficient, stability limits and error measures.\n"
        "Exits with status 1 if the weights do not sum to 1, or fall short of the stated order.\n"
        "For a model file: its linear part, its transforms, and whether what it calls conserved "
        "is.\n"
        "Exits with status 1 if that is not.\n\n"
        "  --out DIR  write the tables and the figure of the stability regions\n"
        "  --force    replace earlier ones\n\n"
        "example: expturb check erk43zb\n",
    .operand = "a method, a tableau or a model file",
    .needs_operand = true,
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE),
    .execute = execute};
