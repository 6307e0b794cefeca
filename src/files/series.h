/* series.csv, which grows during a run. A checkpoint records how much of it counts. */
#ifndef SRC_FILES_SERIES_H
#define SRC_FILES_SERIES_H

#include "src/files/checksum.h"
#include "src/files/output.h"

typedef struct {
    file_path path;
    FILE *file;
    checksum written;
} series_file;

/* Refuses a file that does not begin with what `kept` describes. A missing one is fine. */
expint_status series_verify(const char *path, checksum kept, expint_error *error);

/* Cuts the file back to `kept`. If that is empty or the file is missing, starts it with `header`.
 */
expint_status series_open(series_file *series, const char *path, checksum kept, const char *header,
                          expint_error *error);

expint_status series_add_row(series_file *series, double t, const double *values, size_t count,
                             expint_error *error);
expint_status series_flush(series_file *series, expint_error *error);

/* What has not been flushed may be lost. */
void series_close(series_file *series);

#endif
