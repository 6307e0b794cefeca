#include "src/checks/checker.h"
#include "src/commands/command.h"

#include "models/catalog.h"
#include "src/figures/figures.h"

#include <float.h>
#include <math.h>

enum { MOST_OVERLAID = 7 };

static size_t terms_of(const analysis *a, const double *polynomial) {
    size_t terms = (size_t)a->info->stages + 1;
    while (terms > 1 && polynomial[terms - 1] == 0)
        terms--;
    return terms;
}

static void add_polynomials(json *j, const analysis *a, int weights) {
    for (int below = 0; below <= (a->info->family == EXPINT_IMPLICIT); below++) {
        const double *p = polynomial_of(a, weights, below);
        json_numbers(j, below ? "stability_denominator" : "stability_polynomial", p,
                     terms_of(a, p));
    }
}

static void print_polynomials(FILE *out, const analysis *a) {
    const size_t most_shown = 12;
    const bool is_ratio = a->info->family == EXPINT_IMPLICIT;
    fprintf(out, "\nstability %s of the result%s:\n", is_ratio ? "function" : "polynomial",
            a->info->family == EXPINT_EXPONENTIAL ? " at A = 0" : "");
    for (int below = 0; below <= is_ratio; below++) {
        const double *p = polynomial_of(a, EXPINT_RESULT, below);
        fputs(below ? "  over 1" : "  1", out);
        for (size_t k = 1; k < terms_of(a, p) && k < most_shown; k++)
            fprintf(out, k == 1 ? " %c %.10g z" : " %c %.10g z^%zu", p[k] < 0 ? '-' : '+',
                    fabs(p[k]), k);
        fputs(terms_of(a, p) > most_shown ? " + ...\n" : "\n", out);
    }
}

static void write_json(FILE *out, const void *content) {
    const analysis *a = content;
    json j = {.out = out};
    json_open(&j, NULL, '{');
    json_text(&j, "method", a->info->name);
    for (int weights = 0; weights < weight_sets(a); weights++) {
        json_open(&j, weights_name(weights), '{');
        json_number(&j, "classical_order", a->orders[weights]);
        a->checker->add_weights(&j, a, (expint_weights)weights);
        add_polynomials(&j, a, weights);
        json_close(&j, '}');
    }
    if (!a->info->has_estimate)
        json_text(&j, "estimate", NULL);
    a->checker->add_verdict(&j, a);
    json_number(&j, "digits", a->info->digits > 0 ? (double)a->info->digits : NAN);
    json_close(&j, '}');
}

static void write_text_report(FILE *out, const void *content) {
    const analysis *a = content;
    fprintf(out, "%s, %d stage%s%s%s\n", a->info->name, a->info->stages,
            a->info->stages == 1 ? "" : "s", *a->info->summary ? ": " : "", a->info->summary);
    a->checker->print(out, a);
    print_polynomials(out, a);
    if (a->info->digits > 0 && a->info->digits < DBL_DIG)
        fprintf(out,
                "note: the tableau has decimals of %d digits, so it is judged to that precision\n",
                a->info->digits);
}

/* `methods` gets the one to check, and then those that only the figure shows. */
static expint_status check(invocation *call, expint_method **methods, analysis *a,
                           expint_error *error) {
    const char *out = call->options[OPTION_OUT];
    item_list others;
    XP_TRY(option_items(call, OPTION_METHODS, false, &others, error));
    if (others.count > MOST_OVERLAID || (others.count > 0 && !out))
        return XP_REFUSE(error, "--methods adds up to %d methods to the figure that --out writes",
                         MOST_OVERLAID);
    XP_TRY(expint_method_load(call->operand, &methods[0], error));
    for (size_t i = 0; i < others.count; i++)
        XP_TRY(expint_method_load(others.items[i], &methods[1 + i], error));
    a->method = methods[0];
    a->info = expint_method_describe(a->method);
    a->checker = a->info->family == EXPINT_EXPONENTIAL ? &stiff_checker : &classical_checker;
    if (!(a->polynomials =
              xp_arena_take(&call->arena, 4 * ((size_t)a->info->stages + 1), sizeof(double))))
        return XP_OUT_OF_MEMORY(error, "the stability function");
    if (out)
        XP_TRY(claim_folder(call, NULL, CHECK_FILES, error));
    for (int weights = 0; weights < weight_sets(a); weights++) {
        XP_TRY(a->checker->analyse(a, (expint_weights)weights, error));
        XP_TRY(expint_stability_function(a->method, (expint_weights)weights, 0,
                                         polynomial_of(a, weights, false),
                                         polynomial_of(a, weights, true), error));
    }
    say_result(call, write_json, write_text_report, a);
    if (out) {
        XP_TRY(write_file(out, "check.json", write_json, a, error));
        XP_TRY(write_file(out, a->checker->table_name, a->checker->write_table, a, error));
        XP_TRY(check_write_regions(out, methods, 1 + others.count, error));
        XP_TRY(finish_folder(call, FIGURE_FORMATS[0], error));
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
    expint_method *methods[1 + MOST_OVERLAID] = {NULL};
    analysis found = {.method = NULL};
    const expint_status status = check(call, methods, &found, error);
    for (size_t i = 0; i < XP_COUNT(methods); i++)
        expint_method_free(methods[i]);
    return status;
}

const command check_command = {
    .name = "check",
    .summary = "check a method's order conditions and stability, or a model file",
    .help =
        "usage: expturb check METHOD-OR-FILE [--out DIR] [--methods LIST] [--force]\n"
        "       expturb check FILE.model [--set model.KEY=VALUE]...\n\n"
        "For an exponential method: the 18 stiff order conditions, the orders, robustness\n"
        "and the error measure.\n"
        "For a classical one: the order, SSP coefficient, stability limits and error measures.\n"
        "Exits with status 1 if the weights do not sum to 1, or fall short of the stated order.\n"
        "For a model file: its linear part, its transforms, and whether what it calls conserved "
        "is.\n"
        "Exits with status 1 if that is not.\n\n"
        "  --out DIR       write the tables and the figure of the stability regions\n"
        "  --methods LIST  add the regions of these methods to that figure\n"
        "  --force         replace earlier ones\n\n"
        "example: expturb check erk43zb\n",
    .operand = "a method, a tableau or a model file",
    .needs_operand = true,
    .options = TAKES(SET) | TAKES(OUT) | TAKES(FORCE) | TAKES(METHODS),
    .execute = execute};
