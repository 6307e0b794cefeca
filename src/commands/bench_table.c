#include "src/commands/bench.h"

#include "models/support/estimates.h"
#include "src/formats/csv.h"
#include "src/formats/json.h"

#include <math.h>
#include <string.h>

static const bench_case *baseline_of(const bench_table *table) {
    return table->cases + table->baseline * table->tolerances;
}

/* Between the two neighbouring baseline cases whose errors enclose this one's, on log axes. */
static void compare_at_same_error(bench_case *c, const bench_case *baseline, size_t count) {
    c->relative_evaluations = c->relative_time = NAN;
    for (const bench_case *a = baseline, *b = a + 1; b < baseline + count; a++, b++) {
        const double share = log(c->error / a->error) / log(b->error / a->error);
        if (!(share >= 0 && share <= 1))
            continue;
        c->relative_evaluations =
            c->source_evaluations /
            (a->source_evaluations * pow(b->source_evaluations / a->source_evaluations, share));
        c->relative_time =
            c->wall_seconds / (a->wall_seconds * pow(b->wall_seconds / a->wall_seconds, share));
    }
}

void bench_compare(bench_table *table) {
    const bench_case *baseline = baseline_of(table);
    for (bench_case *c = table->cases; c < table->end; c++)
        c->wall_seconds = c->failure[0] ? NAN : median(c->seconds, c->repeats);
    for (bench_case *c = table->cases; c < table->end; c++) {
        c->speedup = baseline[c->tolerance].wall_seconds / c->wall_seconds;
        compare_at_same_error(c, baseline, table->tolerances);
        if (c->curve == table->baseline && !isnan(c->relative_time))
            c->relative_evaluations = c->relative_time = 1;
    }
}

void bench_write_text(FILE *out, const void *content) {
    const bench_table *table = content;
    int width = (int)strlen("method");
    bool has_exact = false;
    for (bench_case *c = table->cases; c < table->end; c++) {
        width = (int)fmax(width, (double)strlen(c->label));
        has_exact = has_exact || !isnan(c->error_max);
    }
    fprintf(out, "%-*s %7s %10s %9s %11s %9s %9s %8s %9s%s\n", width, "method", "rtol", "steps",
            "rejected", "evaluations", "mean step", "seconds", "speed-up", "error",
            has_exact ? "  error_max" : "");
    for (bench_case *c = table->cases; c < table->end; c++) {
        fprintf(out, "%-*s", width, c->label);
        print_cell(out, 7, 2, c->rtol);
        if (c->failure[0]) {
            fprintf(out, " failed: %s\n", c->failure);
            continue;
        }
        fprintf(out, " %10.0f %9.0f %11.0f %9.2e %9.3g", c->steps, c->rejected,
                c->source_evaluations, c->mean_step, c->wall_seconds);
        print_cell(out, 8, 4, c->speedup);
        print_cell(out, 9, 3, c->error);
        if (has_exact)
            print_cell(out, 10, 3, c->error_max);
        fputc('\n', out);
    }
    fprintf(out, "The speed-up is over %s.\n", baseline_of(table)->label);
}

static const char *const COLUMNS[] = {
    "rtol",         "atol",  "steps",     "rejected", "source_evaluations",   "mean_step",
    "wall_seconds", "error", "error_max", "speedup",  "relative_evaluations", "relative_time"};

typedef struct {
    double at[XP_COUNT(COLUMNS) + 1]; /* the last is for the table alone */
} case_values;

static case_values values_of(const bench_case *c) {
    return (case_values){{c->rtol, c->atol, c->steps, c->rejected, c->source_evaluations,
                          c->mean_step, c->wall_seconds, c->error, c->error_max, c->speedup,
                          c->relative_evaluations, c->relative_time}};
}

void bench_write_json(FILE *out, const void *content) {
    const bench_table *table = content;
    json j = {.out = out};
    json_open(&j, NULL, '[');
    for (bench_case *c = table->cases; c < table->end; c++) {
        json_open(&j, NULL, '{');
        json_text(&j, "method", c->method);
        json_text(&j, "controller", c->controller);
        for (size_t i = 0; i < XP_COUNT(COLUMNS); i++)
            json_number(&j, COLUMNS[i], values_of(c).at[i]);
        json_text(&j, "baseline", baseline_of(table)->label);
        if (c->failure[0])
            json_text(&j, "failure", c->failure);
        json_close(&j, '}');
    }
    json_close(&j, ']');
}

void bench_write_csv(FILE *out, const void *content) {
    const bench_table *table = content;
    fputs("method,controller,label,curve", out);
    for (size_t i = 0; i < XP_COUNT(COLUMNS); i++)
        fprintf(out, ",%s", COLUMNS[i]);
    fputs(",is_baseline\n", out);
    for (bench_case *c = table->cases; c < table->end; c++) {
        csv_label(out, c->method);
        csv_label(out, c->controller ? c->controller : "none");
        csv_label(out, c->label);
        fprintf(out, "%zu,", c->curve + 1);
        case_values values = values_of(c);
        values.at[XP_COUNT(COLUMNS)] = c->curve == table->baseline;
        csv_numbers(out, values.at, XP_COUNT(values.at), 0);
    }
}
