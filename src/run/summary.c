/* The results of a run as JSON and as text. */
#include "src/run/results.h"

#include "src/formats/json.h"

#include <string.h>

enum { SUMMARY_FORMAT = 1 };

void results_write_json(FILE *out, const void *content) {
    const run_results *results = content;
    const run_config *config = &results->ensemble->config;
    const report *r = &results->report;
    json j = {.out = out};
    json_open(&j, NULL, '{');
    json_number(&j, "format", SUMMARY_FORMAT);
    json_text(&j, "version", expint_version());
    json_text(&j, "model", config->kind->name);
    json_text(&j, "method", expint_method_describe(config->method)->name);
    json_flag(&j, "finished", results->time >= config->end);
    json_number(&j, "time", results->time);
    json_number(&j, "members", (double)config->members);
    json_number(&j, "steps", results->steps);
    json_number(&j, "rejected", results->rejected);
    json_number(&j, "source_evaluations", results->source_evaluations);
    json_number(&j, "mean_step", results->mean_step);
    json_number(&j, "wall_seconds", results->ensemble->wall_seconds);
    for (const report_item *item = r->items; item < r->items + r->item_count; item++) {
        if (item->is_list)
            json_numbers(&j, item->name, item->values, item->count);
        else
            json_number(&j, item->name, item->values[0]);
    }
    json_open(&j, "warnings", '[');
    for (size_t i = 0; i < r->warnings.count; i++)
        json_text(&j, NULL, r->warnings.texts[i]);
    json_close(&j, ']');
    json_close(&j, '}');
}

static const report_item *find_errors(const report *r, const report_item *item) {
    const size_t length = strlen(item->name);
    const report_item *next = item + 1;
    return next < r->items + r->item_count && strncmp(next->name, item->name, length) == 0 &&
                   strcmp(next->name + length, "_error") == 0
               ? next
               : NULL;
}

void results_write_text(FILE *out, const void *content) {
    const run_results *results = content;
    const run_config *config = &results->ensemble->config;
    const report *r = &results->report;
    fprintf(out, "%s with %s to t = %g in %.3g s\n", config->kind->name,
            expint_method_describe(config->method)->name, results->time,
            results->ensemble->wall_seconds);
    int width = 23;
    for (const report_item *item = r->items; item < r->items + r->item_count;
         item += find_errors(r, item) ? 2 : 1)
        width = (int)strlen(item->name) > width ? (int)strlen(item->name) : width;
    fprintf(out, "  %-*s %.0f (%.0f rejected), %.3g on average\n", width, "steps", results->steps,
            results->rejected, results->mean_step);
    for (const report_item *item = r->items; item < r->items + r->item_count; item++) {
        const report_item *errors = find_errors(r, item);
        const size_t shown = xp_least(item->count, 6);
        fprintf(out, "  %-*s ", width, item->name);
        for (size_t i = 0; i < shown; i++) {
            fprintf(out, "%s%.*g", i > 0 ? ", " : "", errors ? 4 : 8, item->values[i]);
            if (errors && errors->values[i] > 0)
                fprintf(out, " +- %.1g", errors->values[i]);
        }
        fputs(shown < item->count ? ", ...\n" : "\n", out);
        item += errors != NULL;
    }
}
