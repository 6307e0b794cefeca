#include "src/formats/table_scan.h"

#include "models/expressions/numbers.h"
#include "src/formats/output.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    FILE *file;
    char *line;
    size_t capacity;
    cells row;
} table_reader;

static bool next_row(table_reader *r) {
    r->row.count = 0;
    if (!r->file || getline(&r->line, &r->capacity, r->file) <= 0)
        return false;
    r->line[strcspn(r->line, "\r\n")] = '\0';
    cells_split(r->line, ',', &r->row);
    return true;
}

static void open_table(table_reader *r, const char *path) {
    *r = (table_reader){.file = is_regular_file(path) ? fopen(path, "re") : NULL};
    next_row(r);
}

static void close_table(table_reader *r) {
    free(r->line);
    if (r->file)
        fclose(r->file);
}

/* Whether any value of the column passes the test, which also gets the value before it. */
static bool holds_any(const char *path, const char *column,
                      bool (*test)(double before, double value)) {
    table_reader r;
    open_table(&r, path);
    size_t index = 0;
    while (index < r.row.count && fnmatch(column, r.row.text[index], 0) != 0)
        index++;
    const bool has_column = index < r.row.count;
    bool found = false;
    for (double before = NAN, value = 0; has_column && !found && next_row(&r);) {
        if (index < r.row.count && read_real(r.row.text[index], &value, NULL) == EXPINT_OK) {
            found = test(before, value);
            before = value;
        }
    }
    close_table(&r);
    return found;
}

static bool is_not_zero(double before, double value) {
    (void)before;
    return value != 0;
}

static bool rises(double before, double value) {
    return value - before > 1e-6 * fabs(before);
}

bool table_has_numbers(const char *path, const char *column) {
    return holds_any(path, column, is_not_zero);
}

bool table_never_rises(const char *path, const char *column) {
    return !holds_any(path, column, rises);
}

void table_column_name(const char *path, size_t index, char name[MAX_CELL]) {
    table_reader r;
    open_table(&r, path);
    snprintf(name, MAX_CELL, "%s", index < r.row.count ? r.row.text[index] : "");
    close_table(&r);
}
