#include "tests/support/model_files.h"

#include "models/catalog.h"

#include <string.h>

const char *put_model(const char *content) {
    put_file("case.model", content);
    return "model.name=case.model";
}

const char *put_shipped(const char *name, const char *starts) {
    const shipped_model *m = shipped_models;
    while (m->name && strcmp(m->name, name) != 0)
        m++;
    require(m->name != NULL, name);
    char content[4096] = "";
    for (const char *line = m->text; *line; line += strcspn(line, "\n") + 1)
        if (strncmp(line, "start ", 6) != 0)
            strncat(content, line, strcspn(line, "\n") + 1);
    return put_model(text("%s%s", content, starts));
}

double table_cell(const simulation *s, const char *file, size_t row, const char *column) {
    const report_table *t = report_find_table(&s->results.report, file);
    require(t != NULL, file);
    const char *header = text(",%s,", t->header), *found = strstr(header, text(",%s,", column));
    require(found != NULL, column);
    size_t index = 0;
    for (; header < found; header++)
        index += *header == ',';
    return report_row(t, row)[index];
}

double exact_error(const char *model_word, const char *const *keys) {
    const char *all[32] = {model_word,        "time.end=0.5",        "time.rtol=1e-10",
                           "time.atol=1e-11", "time.method=erk54lo", "output.every=1"};
    for (size_t i = 0; keys[i]; i++)
        all[6 + i] = keys[i];
    simulation *s = simulation_run(simulation_create(NULL, all));
    const double error = simulation_value(s, "error_max", 0);
    simulation_free(s);
    return error;
}
