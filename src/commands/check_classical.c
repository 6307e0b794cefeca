#include "src/commands/check.h"

#include "src/files/csv.h"

#include <math.h>

enum { PICTURE_POINTS = 241 };

static const struct {
    const char *name, *meaning;
} METRICS[] = {{"stages", ""},
               {"order", "by rooted trees"},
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

static expint_status analyse(analysis *a, expint_weights weights, expint_error *error) {
    XP_TRY(expint_check_classical(a->method, weights, &a->classical[weights], error));
    a->orders[weights] = a->classical[weights].order;
    return EXPINT_OK;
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

static int lower_order_weights(const analysis *a) {
    return a->orders[EXPINT_ESTIMATE] <= a->orders[EXPINT_RESULT] ? EXPINT_ESTIMATE : EXPINT_RESULT;
}

static void add_verdict(json *j, const analysis *a) {
    json_text(j, "robust", NULL);
    if (a->info->has_estimate)
        json_flag(j, "defective", a->classical[lower_order_weights(a)].zero_terms > 0);
    else
        json_text(j, "defective", NULL);
}

static void print(FILE *out, const analysis *a) {
    fprintf(out, "\n%-12s %12s %12s\n", "", "result", a->info->has_estimate ? "estimate" : "");
    for (size_t i = 1; i < XP_COUNT(METRICS); i++) {
        fprintf(out, "%-12s", METRICS[i].name);
        for (int weights = 0; weights < weight_sets(a); weights++) {
            const double value = values_of(a, weights).at[i];
            if (isnan(value))
                fprintf(out, " %12s", "-");
            else
                fprintf(out, " %12.6g", value);
        }
        fprintf(out, "%s%s\n", *METRICS[i].meaning ? "   " : "", METRICS[i].meaning);
    }
    if (a->info->has_estimate)
        fputs(a->classical[lower_order_weights(a)].zero_terms > 0
                  ? "\ndefective: a leading error term of the lower order vanishes, so the "
                    "estimate is blind to it\n"
                  : "\nnot defective: the estimate sees every leading error term\n",
              out);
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

/* A blank line ends each row of the grid, as gnuplot's contours need. */
static void write_amplification(FILE *out, const void *content) {
    const analysis *a = content;
    double reach = 3;
    for (int weights = 0; weights < weight_sets(a); weights++) {
        const double limit = a->classical[weights].delta_real;
        reach = fmax(reach, isfinite(limit) ? limit : 4.0 * a->info->stages);
    }
    const double left = -1.25 * reach,
                 width = (a->info->family == EXPINT_IMPLICIT ? 2.5 : 1.75) * reach,
                 height = 2.5 * reach;
    fputs("re,im,result,estimate\n", out);
    for (int row = 0; row < PICTURE_POINTS; row++) {
        for (int column = 0; column < PICTURE_POINTS; column++) {
            double cells[4] = {left + width * column / (PICTURE_POINTS - 1),
                               height * ((double)row / (PICTURE_POINTS - 1) - 0.5), NAN, NAN};
            for (int weights = 0; weights < weight_sets(a); weights++)
                cells[2 + weights] =
                    fmin(1e6, expint_amplification(a->method, (expint_weights)weights, cells[0],
                                                   cells[1]));
            csv_numbers(out, cells, XP_COUNT(cells), 6);
        }
        fputc('\n', out);
    }
}

static expint_status write_tables(const char *folder, const analysis *a, expint_error *error) {
    XP_TRY(write_file(folder, "metrics.csv", write_metrics, a, error));
    return write_file(folder, "stability.csv", write_amplification, a, error);
}

const checker classical_checker = {analyse, add_weights, add_verdict, print, write_tables};
