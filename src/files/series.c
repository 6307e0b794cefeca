#include "src/files/series.h"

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

expint_status series_open(series_file *series, const char *path, checksum kept, const char *header,
                          expint_error *error) {
    *series = (series_file){.path = path_in("", path),
                            .written = path_exists(path) ? kept : (checksum){0, 0}};
    series->file = fopen(path, "ae");
    if (!series->file || ftruncate(fileno(series->file), (off_t)series->written.bytes) != 0)
        return write_failed(path, error);
    if (series->written.bytes > 0)
        return EXPINT_OK;
    XP_TRY(add_text(series, header, error));
    return add_text(series, "\n", error);
}

expint_status series_add_row(series_file *series, double t, const double *values, size_t count,
                             expint_error *error) {
    char cell[40];
    /* Fifteen digits print 3 * 0.1 as 0.3. */
    snprintf(cell, sizeof cell, "%.15g", t);
    XP_TRY(add_text(series, cell, error));
    for (size_t i = 0; i < count; i++) {
        snprintf(cell, sizeof cell, ",%.17g", isnan(values[i]) ? NAN : values[i]);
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
