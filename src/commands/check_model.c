/* `expturb check` on a model file. */
#include "src/commands/command.h"

#include "expint/base/text.h"
#include "models/catalog.h"
#include "models/engine/text_kind.h"
#include "src/formats/json.h"
#include "src/formats/run_file.h"

typedef struct {
    const model_kind *kind;
    model *probe;
    double changes[MOST_QUANTITIES];
} inspection;

/* A vector that is not solenoidal has a rate for each entry. */
static const char *rate_name(const text_field *f, size_t c, char name[REPORT_NAME]) {
    snprintf(name, REPORT_NAME, f->kind == VECTOR_FIELD ? "%s.%c" : "%s", f->name, "xyz"[c]);
    return name;
}

static void write_json(FILE *out, const void *content) {
    const inspection *found = content;
    const text_model *text = text_of(found->probe);
    char name[REPORT_NAME];
    json j = {.out = out};
    json_open(&j, NULL, '{');
    json_text(&j, "model", found->kind->name);
    json_open(&j, "linear", '{');
    for (const text_field *f = text->fields; f < text->fields + text->field_count; f++)
        for (size_t c = 0; c < 3 && f->rates[c]; c++)
            json_text(&j, rate_name(f, c, name), f->rates[c]);
    json_close(&j, '}');
    json_open(&j, "coupling", '[');
    for (const printed_coupling *c = text->couplings; c < text->couplings + text->coupling_count;
         c++) {
        json_open(&j, NULL, '{');
        json_text(&j, "of", c->row);
        json_text(&j, "from", c->column);
        json_text(&j, "symbol", c->symbol);
        json_flag(&j, "projected", c->is_projected);
        json_close(&j, '}');
    }
    json_close(&j, ']');
    json_number(&j, "transforms", (double)(text->to_grid + text->to_modes));
    json_open(&j, "conserved", '{');
    for (size_t i = 0; i < text->balances.count; i++) {
        if (!text->balances.items[i].is_conserved)
            continue;
        json_open(&j, text->balances.items[i].name, '{');
        json_number(&j, "relative_rate", found->changes[i]);
        json_flag(&j, "holds", invariant_holds(found->probe, found->changes[i]));
        json_close(&j, '}');
    }
    json_close(&j, '}');
    for (int is_note = 0; is_note < 2; is_note++) {
        json_open(&j, is_note ? "notes" : "warnings", '[');
        for (const remark *r = text->remarks; r; r = r->next)
            if (r->is_note == is_note)
                json_text(&j, NULL, r->text);
        json_close(&j, ']');
    }
    json_close(&j, '}');
}

static void print_points(FILE *out, const size_t *points, int dimensions) {
    for (int d = 0; d < dimensions; d++)
        fprintf(out, "%s%zu", d > 0 ? " x " : "", points[d]);
}

static void write_text_report(FILE *out, const void *content) {
    const inspection *found = content;
    const model_grid *grid = &found->probe->grid;
    const text_model *text = text_of(found->probe);
    char name[REPORT_NAME];
    fprintf(out, "%s, on ", found->kind->name);
    print_points(out, grid->points, grid->dimensions);
    fputs(grid->is_periodic ? " points\n" : " shells\n", out);
    for (const text_field *f = text->fields; f < text->fields + text->field_count; f++)
        for (size_t c = 0; c < 3 && f->rates[c]; c++)
            fprintf(out, "  A of %s: %s\n", rate_name(f, c, name), f->rates[c]);
    for (const printed_coupling *c = text->couplings; c < text->couplings + text->coupling_count;
         c++)
        fprintf(out, "  A of %s from %s: %s%s\n", c->row, c->column, c->symbol,
                c->is_projected ? ", before projection" : "");
    fprintf(out, "  transforms per stage: %zu", text->to_grid + text->to_modes);
    if (text->to_modes > 0) {
        fprintf(out, " (%zu to the grid and %zu back), on ", text->to_grid, text->to_modes);
        print_points(out, text->largest_grid, grid->dimensions);
        fputs(" points", out);
    }
    fputc('\n', out);
    for (size_t i = 0; i < text->balances.count; i++)
        if (text->balances.items[i].is_conserved)
            fprintf(out, "  %s: relative rate of change %.1e, %s\n", text->balances.items[i].name,
                    found->changes[i],
                    invariant_holds(found->probe, found->changes[i]) ? "conserved"
                                                                     : "NOT conserved");
    for (const remark *r = text->remarks; r; r = r->next)
        if (r->is_note)
            fprintf(out, "  %s\n", r->text);
}

static expint_status inspect(invocation *call, inspection *found, expint_error *error) {
    if (call->options[OPTION_OUT])
        return XP_REFUSE(error, "--out is for a method; a model file has no tables to write");
    XP_TRY(run_file_parse("", "check", &call->run.settings, error));
    XP_TRY(command_settings(call, error));
    XP_TRY(command_set(call, "model.name", call->operand, error));
    XP_TRY(config_load_kind(call->run.settings, &found->kind, error));
    XP_TRY(text_probe_create(found->kind, call->run.settings, TO_PROBE, &found->probe, error));
    invariants_measure(found->probe, found->changes);
    say_result(call, write_json, write_text_report, found);
    warning_list warnings = {.count = 0};
    text_add_warnings(found->probe, &warnings);
    say_warnings(call, &warnings, 0);
    const balance_set *set = &text_of(found->probe)->balances;
    char broken[512] = "";
    bool is_quadratic = true;
    for (size_t i = 0; i < set->count; i++) {
        if (set->items[i].is_conserved && !invariant_holds(found->probe, found->changes[i])) {
            xp_text_list(broken, sizeof broken, set->items[i].name);
            is_quadratic = is_quadratic && set->items[i].has_spectrum;
        }
    }
    if (!*broken)
        return EXPINT_OK;
    return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                   "the terms of degree 2 and higher do not conserve %s; %s", broken,
                   is_quadratic ? "check their signs and factors"
                                : "write quantity for conserved if only the whole, untruncated "
                                  "equation keeps it, as a Hamiltonian; else check their signs");
}

expint_status check_model(invocation *call, expint_error *error) {
    inspection found = {.kind = NULL};
    const expint_status status = inspect(call, &found, error);
    model_free(found.probe);
    model_kind_release(found.kind);
    return status;
}
