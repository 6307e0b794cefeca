/* series.csv, which grows during a run. A checkpoint records how much of it counts. */
#ifndef SRC_OUTPUTS_SERIES_H
#define SRC_OUTPUTS_SERIES_H

#include "src/formats/cells.h"
#include "src/formats/checksum.h"
#include "src/formats/output.h"

typedef struct {
    file_path path;
    FILE *file;
    checksum written;
    size_t columns;
    size_t value_of[MAX_CELLS]; /* SIZE_MAX where no value has the column's name */
    char lacking[256];          /* a list of the values that have no column */
} series_file;

/* Refuses a file that does not begin with what `kept` describes. A missing one is fine. */
expint_status series_verify(const char *path, checksum kept, expint_error *error);

/* Cuts the file back to `kept`, and keeps its columns, which another version may have chosen. If
 * that is empty or the file is missing, starts it with the columns `order`, of which the first is
 * the time. */
expint_status series_open(series_file *series, const char *path, checksum kept, const cells *values,
                          const cells *order, expint_error *error);

expint_status series_add_row(series_file *series, double t, const double *values,
                             expint_error *error);
expint_status series_flush(series_file *series, expint_error *error);

/* What has not been flushed may be lost. */
void series_close(series_file *series);

#endif
