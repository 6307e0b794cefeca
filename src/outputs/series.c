#include "src/outputs/series.h"

#include "expint/base/text.h"
#include "src/formats/table_scan.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* A failure stays in the stream until the line ends. */
static void add_text(series_file *series, const char *text) {
    fputs(text, series->file);
    checksum_add(&series->written, text, strlen(text));
}

static expint_status end_line(series_file *series, expint_error *error) {
    add_text(series, "\n");
    return ferror(series->file) ? write_failed(series->path.text, error) : EXPINT_OK;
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

static size_t index_of(const cells *names, const char *name) {
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->text[i], name) == 0)
            return i;
    return SIZE_MAX;
}

expint_status series_open(series_file *series, const char *path, checksum kept, const cells *values,
                          const cells *order, expint_error *error) {
    *series = (series_file){.path = path_in("", path),
                            .written = path_exists(path) ? kept : (checksum){0, 0}};
    cells names = *order;
    if (series->written.bytes > 0)
        table_read_names(path, &names);
    if (names.count == 0 || names.overflows)
        return XP_REFUSE(error, "%s:1: cannot read the names of the columns", path);
    for (; series->columns < names.count; series->columns++)
        series->value_of[series->columns] = index_of(values, names.text[series->columns]);
    for (size_t i = 0; i < values->count; i++)
        if (index_of(&names, values->text[i]) == SIZE_MAX)
            xp_text_list(series->lacking, sizeof series->lacking, values->text[i]);
    series->file = fopen(path, "ae");
    if (!series->file || ftruncate(fileno(series->file), (off_t)series->written.bytes) != 0)
        return write_failed(path, error);
    if (series->written.bytes > 0)
        return EXPINT_OK;
    for (size_t i = 0; i < names.count; i++) {
        add_text(series, i > 0 ? "," : "");
        add_text(series, names.text[i]);
    }
    return end_line(series, error);
}

expint_status series_add_row(series_file *series, double t, const double *values,
                             expint_error *error) {
    char cell[40];
    /* Fifteen digits print 3 * 0.1 as 0.3. */
    snprintf(cell, sizeof cell, "%.15g", t);
    add_text(series, cell);
    for (const size_t *i = series->value_of + 1; i < series->value_of + series->columns; i++) {
        snprintf(cell, sizeof cell, ",%.17g",
                 *i == SIZE_MAX || isnan(values[*i]) ? NAN : values[*i]);
        add_text(series, cell);
    }
    return end_line(series, error);
}

expint_status series_flush(series_file *series, expint_error *error) {
    return fflush(series->file) == 0 ? EXPINT_OK : write_failed(series->path.text, error);
}

void series_close(series_file *series) {
    if (series->file)
        fclose(series->file);
}
