#include "src/checks/checker.h"

#include "src/formats/csv.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name, *meaning;
} METRICS[] = {{"stages", ""},
               {"order", "by rooted trees, counted up to 8"},
               {"ssp", "SSP coefficient"},
               {"delta_R", "stability limit on the real axis"},
               {"delta_I", "stability limit on the imaginary axis"},
               {"delta_C", "radius of circle contractivity"},
               {"delta_C_disk", "radius of the largest stable disc"},
               {"R_psi", "radius of absolute monotonicity"},
               {"A2", "leading error terms, 2-norm"},
               {"Ainf", "leading error terms, max-norm"},
               {"A2_next", "next error terms, 2-norm"},
               {"Ainf_next", "next error terms, max-norm"},
               {"B2", "next over leading terms of the lower order"},
               {"Binf", ""},
               {"C2", "difference of the next terms, likewise"},
               {"Cinf", ""},
               {"D", "largest coefficient"},
               {"zero_terms", "leading error terms that vanish"}};

typedef struct {
    double at[XP_COUNT(METRICS)];
} metric_values;

static metric_values values_of(const analysis *a, int weights) {
    const expint_classical_report *r = &a->classical[weights];
    return (metric_values){{a->info->stages, r->order, r->ssp, r->delta_real, r->delta_imag,
                            r->delta_c, r->delta_c_disk, r->r_psi, r->a2, r->a_inf, r->a2_next,
                            r->a_inf_next, r->b2, r->b_inf, r->c2, r->c_inf, r->largest_coefficient,
                            r->zero_terms}};
}

static int lower_order_weights(const analysis *a) {
    return a->orders[EXPINT_ESTIMATE] <= a->orders[EXPINT_RESULT] ? EXPINT_ESTIMATE : EXPINT_RESULT;
}

static expint_status analyse(analysis *a, expint_weights weights, expint_error *error) {
    XP_TRY(expint_check_classical(a->method, weights, &a->classical[weights], error));
    a->orders[weights] = a->classical[weights].order;
    const int lower = lower_order_weights(a), highest_known = 4;
    a->knows_defects =
        weights == EXPINT_ESTIMATE && a->orders[lower] > 0 && a->orders[lower] <= highest_known;
    return a->knows_defects
               ? expint_check_defects(a->method, (expint_weights)lower, a->spoils, error)
               : EXPINT_OK;
}

static void add_weights(json *j, const analysis *a, expint_weights weights) {
    const metric_values values = values_of(a, (int)weights);
    for (size_t i = 0; i < XP_COUNT(METRICS); i++) {
        if (isinf(values.at[i]))
            json_text(j, METRICS[i].name, "inf");
        else
            json_number(j, METRICS[i].name, values.at[i]);
    }
}

static bool is_spoiled(const analysis *a) {
    return memchr(a->spoils, true, sizeof a->spoils) != NULL;
}

static void add_butcher_form(json *j, const analysis *a) {
    const size_t stages = (size_t)a->info->stages;
    json_open(j, "butcher", '{');
    json_numbers(j, "c", expint_method_nodes(a->method), stages);
    json_open(j, "a", '[');
    for (int row = 0; row < a->info->stages; row++)
        json_numbers(j, NULL, expint_method_row(a->method, row), stages);
    json_close(j, ']');
    for (int weights = 0; weights < weight_sets(a); weights++)
        json_numbers(j, weights ? "e" : "b",
                     expint_method_row(a->method, a->info->stages + weights), stages);
    json_close(j, '}');
}

static void print_butcher_form(FILE *out, const analysis *a) {
    const int stages = a->info->stages;
    fputs("\nin Butcher's form:\n", out);
    for (int row = 1; row < stages + weight_sets(a); row++) {
        if (row < stages)
            fprintf(out, "a%d = ", row + 1);
        else
            fputs(row == stages ? "b = " : "e = ", out);
        csv_numbers(out, expint_method_row(a->method, row), (size_t)(row < stages ? row : stages),
                    0);
    }
}

static void add_verdict(json *j, const analysis *a) {
    json_text(j, "robust", NULL);
    if (a->info->has_estimate)
        json_flag(j, "defective", a->classical[lower_order_weights(a)].zero_terms > 0);
    else
        json_text(j, "defective", NULL);
    if (a->knows_defects) {
        json_flag(j, "defective_by_conditions", is_spoiled(a));
        json_conditions(j, "spoiled_by", a->spoils);
    } else {
        json_text(j, "defective_by_conditions", NULL);
    }
    if (a->info->low_storage)
        add_butcher_form(j, a);
}

static void print(FILE *out, const analysis *a) {
    fprintf(out, "\n%-12s %12s %12s\n", "", "result", a->info->has_estimate ? "estimate" : "");
    for (size_t i = 1; i < XP_COUNT(METRICS); i++) {
        fprintf(out, "%-12s", METRICS[i].name);
        for (int weights = 0; weights < weight_sets(a); weights++)
            print_cell(out, 12, 6, values_of(a, weights).at[i]);
        fprintf(out, "%s%s\n", *METRICS[i].meaning ? "   " : "", METRICS[i].meaning);
    }
    if (a->info->has_estimate)
        fputs(a->classical[lower_order_weights(a)].zero_terms > 0
                  ? "\ndefective: a leading error term of the lower order vanishes, so the "
                    "estimate is blind to it\n"
                  : "\nnot defective: the estimate sees every leading error term\n",
              out);
    if (a->knows_defects) {
        fprintf(out, "by the conditions of Fekete, Conde and Shadid: %s",
                is_spoiled(a) ? "defective, since it meets" : "not defective");
        for (int i = 0, listed = 0; i < EXPINT_CONDITIONS; i++)
            if (a->spoils[i])
                fprintf(out, listed++ ? ", %d" : " condition %d", i + 1);
        fputc('\n', out);
    }
    if (a->info->low_storage)
        print_butcher_form(out, a);
}

static void write_metrics(FILE *out, const void *content) {
    const analysis *a = content;
    fputs("method,weights", out);
    for (size_t i = 0; i < XP_COUNT(METRICS); i++)
        fprintf(out, ",%s", METRICS[i].name);
    fputc('\n', out);
    for (int weights = 0; weights < weight_sets(a); weights++) {
        csv_label(out, a->info->name);
        csv_label(out, weights_name(weights));
        csv_numbers(out, values_of(a, weights).at, XP_COUNT(METRICS), 8);
    }
}

const checker classical_checker = {analyse, add_weights,   add_verdict,
                                   print,   "metrics.csv", write_metrics};
