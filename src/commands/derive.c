#include "src/commands/command.h"

#include "src/derive/search.h"
#include "src/formats/json.h"

#include <stdlib.h>
#include <unistd.h>

enum { DEFAULT_STARTS = 20, MOST_STARTS = 1000000 };

typedef struct {
    invocation *call;
    search_plan plan;
    method_template template;
    problem problem;
    descent descent;
    double *x, before_rounding, score;
    char *tableau;
} method_search;

static void report_start(const void *context, size_t start, double score, double best) {
    const method_search *d = context;
    const problem *p = &d->problem;
    if (isnan(score))
        say_note(d->call, "start %zu of %zu: no solution", start + 1, d->plan.starts);
    else
        say_note(d->call, "start %zu of %zu: %s = %.7g; the best is %.7g", start + 1,
                 d->plan.starts, problem_score_name(p), problem_shown_score(p, score),
                 problem_shown_score(p, best));
}

static void write_tableau(FILE *out, const void *content) {
    const method_search *d = content;
    fprintf(out, "# From 'expturb derive' with seed %zu: %s = %.7g\n%s", d->plan.seed,
            problem_score_name(&d->problem), problem_shown_score(&d->problem, d->score),
            d->tableau);
}

static void write_json(FILE *out, const void *content) {
    const method_search *d = content;
    json j = {.out = out};
    json_open(&j, NULL, '{');
    json_text(&j, "objective", problem_score_name(&d->problem));
    json_number(&j, "value", problem_shown_score(&d->problem, d->score));
    json_number(&j, "before_rounding", problem_shown_score(&d->problem, d->before_rounding));
    json_text(&j, "tableau", d->tableau);
    json_close(&j, '}');
}

/* By the checker, which shares no arithmetic with the search of an exponential method. */
static expint_status verify_method(const method_search *d, const expint_method *method,
                                   expint_error *error) {
    const expint_method_info *info = expint_method_describe(method);
    if (info->fault || info->caveat)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE, "%s",
                       info->fault ? info->fault : info->caveat);
    for (int weights = !d->problem.candidate.varies_result;
         info->family == EXPINT_EXPONENTIAL && weights <= info->has_estimate; weights++) {
        expint_stiff_report stiff;
        XP_TRY(expint_check_stiff(method, (expint_weights)weights, &stiff, error));
        if (stiff.stiff_order < (weights ? info->estimate_order : info->order))
            return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                           "the method that was found has only stiff order %d, since its "
                           "coefficients are so large; try another --seed",
                           stiff.stiff_order);
    }
    return EXPINT_OK;
}

static expint_status write_and_verify(method_search *d, bool as_fractions, expint_error *error) {
    free(d->tableau);
    if (!(d->tableau = candidate_text(&d->problem.candidate, d->x, as_fractions)))
        return XP_OUT_OF_MEMORY(error, "the tableau");
    expint_method *method = NULL;
    expint_status status = expint_method_parse(d->tableau, "the derived tableau", &method, error);
    if (status == EXPINT_OK)
        status = verify_method(d, method, error);
    expint_method_free(method);
    return status;
}

static expint_status read_plan(method_search *d, expint_error *error) {
    char *const *options = d->call->options;
    d->plan =
        (search_plan){.seed = 1, .starts = DEFAULT_STARTS, .report = report_start, .context = d};
    XP_TRY(
        option_count(OPTION_SEED, options[OPTION_SEED], 0, (size_t)1 << 53, &d->plan.seed, error));
    XP_TRY(option_count(OPTION_STARTS, options[OPTION_STARTS], 1, MOST_STARTS, &d->plan.starts,
                        error));
    const char *out = options[OPTION_OUT];
    if (out && (is_folder(out) || !*out))
        return XP_REFUSE(error, "--out must name a file, not a folder");
    if (out && path_exists(out) && !options[OPTION_FORCE])
        return XP_REFUSE(error, "%s exists; choose another --out, or add --force to replace it",
                         out);
    if (out && access(path_in(folder_of(out).text, ".").text, W_OK) != 0)
        return XP_REFUSE(error, "the folder of %s is missing, or cannot be written to", out);
    return EXPINT_OK;
}

static expint_status derive(method_search *d, expint_error *error) {
    XP_TRY(read_plan(d, error));
    XP_TRY(template_read(&d->template, d->call->operand, error));
    XP_TRY(problem_init(&d->problem, &d->template, &d->call->arena, error));
    XP_TRY(descent_init(&d->descent, &d->problem, error));
    if (!(d->x = xp_arena_take(&d->call->arena, d->descent.count, sizeof *d->x)))
        return XP_OUT_OF_MEMORY(error, "the unknowns");
    say_note(d->call, "%s method with %zu unknown numbers",
             d->template.is_exponential ? "an exponential" : "a classical", d->descent.count);
    XP_TRY(search_best(&d->descent, &d->plan, d->x, error));
    if (d->problem.margin != d->template.margin)
        say_warning(
            d->call,
            "the estimate fails the next order only by a margin of %g, since %g gave no solution",
            d->problem.margin, d->template.margin);
    d->before_rounding = problem_score(&d->problem, d->x);
    if (problem_is_unbounded(&d->problem, d->before_rounding))
        return XP_FAIL(
            error, EXPINT_NO_CONVERGENCE,
            "the lead has no bound; fix more entries, or forbid negative weights with ssp = 0");
    say_note(d->call, "rounding to fractions");
    XP_TRY(round_solution(&d->descent, d->x, error));
    d->score = problem_score(&d->problem, d->x);
    if (write_and_verify(d, true, error) != EXPINT_OK)
        XP_TRY(write_and_verify(d, false, error));
    say_result(d->call, write_json, write_tableau, d);
    const char *out = d->call->options[OPTION_OUT];
    return out ? write_file("", out, write_tableau, d, error) : EXPINT_OK;
}

static expint_status execute(invocation *call, expint_error *error) {
    method_search d = {.call = call};
    const expint_status status = derive(&d, error);
    free(d.tableau);
    template_release(&d.template);
    return status;
}

const command derive_command = {
    .name = "derive",
    .summary = "find the unknown entries of a tableau",
    .help = "usage: expturb derive TEMPLATE [--out FILE] [--force] [--seed N] [--starts N]\n\n"
            "A template is a tableau file with an order line, in which ? is an unknown entry. This "
            "solves\n"
            "the order conditions, keeps the estimate robust, optimises the rest, and prints the "
            "tableau.\n"
            "If it finds none, it names the conditions that conflict, and exits with status 1.\n\n"
            "  --out FILE  write the tableau there too; --force replaces an earlier file\n"
            "  --seed N    of the random starts; by default 1\n"
            "  --starts N  how many; by default 20\n\n"
            "example: expturb derive runs/templates/erk43.template --out mine.tableau\n",
    .operand = "a template",
    .needs_operand = true,
    .options = TAKES(OUT) | TAKES(FORCE) | TAKES(SEED) | TAKES(STARTS),
    .execute = execute};
