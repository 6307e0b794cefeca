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

bool table_holds(const char *path, const char *column, column_feature sought) {
    cells row;
    FILE *file = open_table(path, &row);
    size_t index = 0;
    while (index < row.count && fnmatch(column, row.text[index], 0) != 0)
        index++;
    const bool has_column = index < row.count;
    bool found = false;
    for (double before = NAN, value = 0; has_column && !found && next_row(file, &row);) {
        if (index < row.count && read_real(row.text[index], &value, NULL) == EXPINT_OK) {
            found = sought == A_RISE ? value - before > 1e-6 * fabs(before) : value != 0;
            before = value;
        }
    }
    if (file)
        fclose(file);
    return found;
}

void table_read_names(const char *path, cells *names) {
    FILE *file = open_table(path, names);
    if (file)
        fclose(file);
}
