/* series.csv, which grows during a run. A checkpoint records how much of it counts. */
#ifndef SRC_OUTPUTS_SERIES_H
#define SRC_OUTPUTS_SERIES_H

#include "src/formats/checksum.h"
#include "src/formats/output.h"

enum { SERIES_MAX_COLUMNS = 72 };

/* The names of the values that follow the time in a row. */
typedef struct {
    char names[SERIES_MAX_COLUMNS][48];
    size_t count;
} series_columns;

typedef struct {
    file_path path;
    FILE *file;
    checksum written;
    size_t columns,
        value_of[SERIES_MAX_COLUMNS]; /* SIZE_MAX where no value has the column's name */
    char lacking[256];                /* a list of the values that have no column */
} series_file;

/* Refuses a file that does not begin with what `kept` describes. A missing one is fine. */
expint_status series_verify(const char *path, checksum kept, expint_error *error);

/* Cuts the file back to `kept`, and keeps its columns, which another version may have chosen. If
 * that is empty or the file is missing, starts it with a column for each value, in the given
 * order. */
expint_status series_open(series_file *series, const char *path, checksum kept,
                          const series_columns *values, const series_columns *order,
                          expint_error *error);

expint_status series_add_row(series_file *series, double t, const double *values,
                             expint_error *error);
expint_status series_flush(series_file *series, expint_error *error);

/* What has not been flushed may be lost. */
void series_close(series_file *series);

#endif
