#include "src/outputs/series.h"

#include "expint/base/text.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static expint_status add_text(series_file *series, const char *text, expint_error *error) {
    if (fputs(text, series->file) == EOF)
        return write_failed(series->path.text, error);
    checksum_add(&series->written, text, strlen(text));
    return EXPINT_OK;
}

expint_status series_verify(const char *path, checksum kept, expint_error *error) {
    checksum found;
    if (!path_exists(path))
        return EXPINT_OK;
    XP_TRY(checksum_file(path, 0, kept.bytes, &found, error));
    if (checksum_equal(found, kept))
        return EXPINT_OK;
    return XP_REFUSE(
        error,
        "%s is not the series that the checkpoint was saved with: it was edited or cut, or the "
        "checkpoint is another run's. Move it away to resume with a new series",
        path);
}

static size_t index_of(const series_columns *columns, const char *name) {
    for (size_t i = 0; i < columns->count; i++)
        if (strcmp(columns->names[i], name) == 0)
            return i;
    return SIZE_MAX;
}

static expint_status write_header(series_file *series, const series_columns *columns,
                                  expint_error *error) {
    XP_TRY(add_text(series, "t", error));
    for (size_t i = 0; i < columns->count; i++) {
        XP_TRY(add_text(series, ",", error));
        XP_TRY(add_text(series, columns->names[i], error));
    }
    return add_text(series, "\n", error);
}

static expint_status read_header(const char *path, series_columns *columns, expint_error *error) {
    char line[sizeof columns->names + 8] = "", *cursor = line;
    FILE *file = fopen(path, "re");
    const bool is_whole = file && fgets(line, sizeof line, file) && strchr(line, '\n');
    if (file)
        fclose(file);
    line[strcspn(line, "\n")] = '\0';
    xp_text_item(&cursor, ',');
    for (columns->count = 0; cursor && columns->count < SERIES_MAX_COLUMNS; columns->count++)
        snprintf(columns->names[columns->count], sizeof columns->names[0], "%s",
                 xp_text_item(&cursor, ','));
    return is_whole && !cursor
               ? EXPINT_OK
               : XP_REFUSE(error, "%s:1: cannot read the names of the columns", path);
}

expint_status series_open(series_file *series, const char *path, checksum kept,
                          const series_columns *values, const series_columns *order,
                          expint_error *error) {
    *series = (series_file){.path = path_in("", path),
                            .written = path_exists(path) ? kept : (checksum){0, 0}};
    series_columns columns = *order;
    if (series->written.bytes > 0)
        XP_TRY(read_header(path, &columns, error));
    for (; series->columns < columns.count; series->columns++)
        series->value_of[series->columns] = index_of(values, columns.names[series->columns]);
    for (size_t i = 0; i < values->count; i++)
        if (index_of(&columns, values->names[i]) == SIZE_MAX)
            xp_text_list(series->lacking, sizeof series->lacking, values->names[i]);
    series->file = fopen(path, "ae");
    if (!series->file || ftruncate(fileno(series->file), (off_t)series->written.bytes) != 0)
        return write_failed(path, error);
    return series->written.bytes > 0 ? EXPINT_OK : write_header(series, &columns, error);
}

expint_status series_add_row(series_file *series, double t, const double *values,
                             expint_error *error) {
    char cell[40];
    /* Fifteen digits print 3 * 0.1 as 0.3. */
    snprintf(cell, sizeof cell, "%.15g", t);
    XP_TRY(add_text(series, cell, error));
    for (const size_t *i = series->value_of; i < series->value_of + series->columns; i++) {
        snprintf(cell, sizeof cell, ",%.17g",
                 *i == SIZE_MAX || isnan(values[*i]) ? NAN : values[*i]);
        XP_TRY(add_text(series, cell, error));
    }
    return add_text(series, "\n", error);
}

expint_status series_flush(series_file *series, expint_error *error) {
    return fflush(series->file) == 0 ? EXPINT_OK : write_failed(series->path.text, error);
}

void series_close(series_file *series) {
    if (series->file)
        fclose(series->file);
    series->file = NULL;
}
