#include "tests/support/simulation.h"

#include "expint/base/text.h"
#include "src/formats/run_file.h"
#include "src/formats/state_table.h"

#include <stdlib.h>
#include <string.h>

static expint_error failure;

static void check(expint_status status) {
    require(status == EXPINT_OK, failure.message);
}

simulation *simulation_create(const char *run_file, const char *const *keys) {
    simulation *s = calloc(1, sizeof *s);
    if (!s)
        abort();
    check(run_file ? run_file_read(run_file, &s->settings, &failure)
                   : run_file_parse("", "test", &s->settings, &failure));
    for (; *keys; keys++)
        check(run_file_override(s->settings, *keys, &failure));
    check(ensemble_create(&s->ensemble, s->settings, COMM_SELF, &failure));
    s->model = ensemble_model(&s->ensemble);
    s->integrator = s->ensemble.members[0].integrator;
    return s;
}

void simulation_start(simulation *s) {
    check(ensemble_start(&s->ensemble, &failure));
}

simulation *simulation_run(simulation *s) {
    check(ensemble_run(&s->ensemble, false, NULL, NULL, &failure));
    check(results_gather(&s->results, &s->ensemble, &failure));
    return s;
}

void simulation_free(simulation *s) {
    report_release(&s->results.report);
    ensemble_release(&s->ensemble);
    settings_free(s->settings);
    free(s);
}

double simulation_value(const simulation *s, const char *name, size_t index) {
    const report *r = &s->results.report;
    for (const report_item *item = r->items; item < r->items + r->item_count; item++)
        if (strcmp(item->name, name) == 0 && index < item->count)
            return item->values[index];
    return NAN;
}

double table_value(const report *r, const char *file, size_t row, size_t column) {
    const report_table *t = report_find_table(r, file);
    require(t != NULL, file);
    return report_row(t, row)[column];
}

expint_status read_state_table(const model *m, const char *path, double *fields,
                               expint_error *error) {
    char *content = NULL;
    XP_TRY(xp_text_read(path, STATE_TABLE_BYTES, &content, error));
    const expint_status status = state_table_parse(m, content, path, fields, &(placement){0},
                                                   &(warning_list){.count = 0}, error);
    free(content);
    return status;
}

double error_against_table(model *m, const double *y, const char *path) {
    const size_t count = m->grid.field_count * expint_stride(m->grid.slab_size);
    double *expected = xp_allocate(count), squared_error = 0, squared_size = 0;
    check(expected ? read_state_table(m, path, expected, &failure) : EXPINT_NO_MEMORY);
    const double *found = grid_slab(m, y, 0);
    for (size_t i = 0; expected && i < count; i++) {
        squared_error += (found[i] - expected[i]) * (found[i] - expected[i]);
        squared_size += expected[i] * expected[i];
    }
    xp_release(expected);
    return sqrt(squared_error / squared_size);
}
