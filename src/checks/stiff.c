#include "src/checks/checker.h"

#include <math.h>

static const char *const FORM_NAMES[EXPINT_FORMS] = {"strong", "weak", "at_zero"};

static expint_status analyse(analysis *a, expint_weights weights, expint_error *error) {
    XP_TRY(expint_check_stiff(a->method, weights, &a->stiff[weights], error));
    a->orders[weights] = a->stiff[weights].classical_order;
    return expint_error_measure(a->method, weights, &a->error_measures[weights], error);
}

static void add_weights(json *j, const analysis *a, expint_weights weights) {
    const expint_stiff_report *stiff = &a->stiff[weights];
    json_number(j, "stiff_order", stiff->stiff_order);
    json_number(j, "error_measure", a->error_measures[weights]);
    for (int form = 0; form < EXPINT_FORMS; form++)
        json_conditions(j, FORM_NAMES[form], stiff->holds[form]);
    json_open(j, "residuals", '{');
    for (int form = 0; form < EXPINT_FORMS; form++)
        json_numbers(j, FORM_NAMES[form], stiff->residual[form], EXPINT_CONDITIONS);
    json_close(j, '}');
}

static void add_verdict(json *j, const analysis *a) {
    json_number(j, "error_measure", a->error_measures[EXPINT_RESULT]);
    if (!a->info->has_estimate) {
        json_text(j, "robust", NULL);
        return;
    }
    json_flag(j, "robust", a->stiff[EXPINT_ESTIMATE].robust);
    json_conditions(j, "spoiled_by", a->stiff[EXPINT_ESTIMATE].spoils);
}

static void print_verdict(FILE *out, const expint_stiff_report *estimate) {
    const int next = estimate->classical_order + 1;
    if (estimate->robust) {
        fprintf(out, "robust: at Z = 0 the estimate fails every condition of order %d\n", next);
        return;
    }
    fprintf(out, "not robust: at Z = 0 the estimate meets these conditions of order %d:", next);
    for (int i = 0; i < EXPINT_CONDITIONS; i++)
        if (estimate->spoils[i])
            fprintf(out, " %d", i + 1);
    fputs(next > estimate->condition_order[EXPINT_CONDITIONS - 1]
              ? " unknown, since the table ends before it\n"
              : "\n",
          out);
}

static void print(FILE *out, const analysis *a) {
    fprintf(out, "\nResiduals; * marks a condition that holds.\n%-16s%-33s%s\ncondition order", "",
            "  result", a->info->has_estimate ? "  estimate" : "");
    for (int column = 0; column < weight_sets(a) * EXPINT_FORMS; column++)
        fprintf(out, " %9s%s", FORM_NAMES[column % EXPINT_FORMS],
                column + 1 < weight_sets(a) * EXPINT_FORMS ? " " : "\n");
    for (int i = 0; i < EXPINT_CONDITIONS; i++) {
        fprintf(out, "%9d %5d", i + 1, a->stiff[0].condition_order[i]);
        for (int weights = 0; weights < weight_sets(a); weights++)
            for (int form = 0; form < EXPINT_FORMS; form++)
                fprintf(out, " %9.1e%c", a->stiff[weights].residual[form][i],
                        a->stiff[weights].holds[form][i] ? '*' : ' ');
        fputc('\n', out);
    }
    fputc('\n', out);
    for (int weights = 0; weights < weight_sets(a); weights++)
        fprintf(out, "%s: stiff order %d, classical order %d\n", weights_name(weights),
                a->stiff[weights].stiff_order, a->orders[weights]);
    if (!isnan(a->error_measures[EXPINT_RESULT]))
        fprintf(out, "error measure E%d of the result: %.7g\n", a->orders[EXPINT_RESULT] + 1,
                a->error_measures[EXPINT_RESULT]);
    if (a->orders[EXPINT_RESULT] > a->stiff[EXPINT_RESULT].stiff_order)
        fputs("the classical order is that at A = 0; unless A commutes with dF/dy it is only an "
              "upper "
              "bound,\neven when nothing is stiff\n",
              out);
    if (a->info->has_estimate)
        print_verdict(out, &a->stiff[EXPINT_ESTIMATE]);
}

static void write_conditions(FILE *out, const void *content) {
    const analysis *a = content;
    fputs("weights,condition,order,form,residual,holds\n", out);
    for (int weights = 0; weights < weight_sets(a); weights++)
        for (int i = 0; i < EXPINT_CONDITIONS; i++)
            for (int form = 0; form < EXPINT_FORMS; form++)
                fprintf(out, "%s,%d,%d,%s,%.3e,%d\n", weights_name(weights), i + 1,
                        a->stiff[weights].condition_order[i], FORM_NAMES[form],
                        a->stiff[weights].residual[form][i], a->stiff[weights].holds[form][i]);
}

const checker stiff_checker = {analyse, add_weights,      add_verdict,
                               print,   "conditions.csv", write_conditions};
