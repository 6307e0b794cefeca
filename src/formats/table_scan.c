#include "src/formats/table_scan.h"

#include "models/expressions/numbers.h"
#include "src/formats/output.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* False, with no cells, at the end. */
static bool next_row(FILE *file, cells *row) {
    char *line = NULL;
    size_t capacity = 0;
    const bool has_line = file && getline(&line, &capacity, file) > 0;
    if (has_line)
        line[strcspn(line, "\r\n")] = '\0';
    cells_split(has_line ? line : "", ',', row);
    free(line);
    return has_line;
}

static FILE *open_table(const char *path, cells *names) {
    FILE *file = is_regular_file(path) ? fopen(path, "re") : NULL;
    next_row(file, names);
    return file;
}

/* Whether any value of the column passes the test, which also gets the value before it. */
static bool holds_any(const char *path, const char *column,
                      bool (*test)(double before, double value)) {
    cells row;
    FILE *file = open_table(path, &row);
    size_t index = 0;
    while (index < row.count && fnmatch(column, row.text[index], 0) != 0)
        index++;
    const bool has_column = index < row.count;
    bool found = false;
    for (double before = NAN, value = 0; has_column && !found && next_row(file, &row);) {
        if (index < row.count && read_real(row.text[index], &value, NULL) == EXPINT_OK) {
            found = test(before, value);
            before = value;
        }
    }
    if (file)
        fclose(file);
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

void table_read_names(const char *path, cells *names) {
    FILE *file = open_table(path, names);
    if (file)
        fclose(file);
}
