#ifndef SRC_FORMATS_CSV_H
#define SRC_FORMATS_CSV_H

#include "models/support/report.h"

#include <stdio.h>

/* Writes a cell and its comma. It stays one line of text in a spreadsheet, and in gnuplot, which
 * cannot read a double quote within it; that becomes a single one. */
void csv_label(FILE *out, const char *text);

/* Writes the rest of a line. With 0 digits, each number reads back the same. */
void csv_numbers(FILE *out, const double *values, size_t count, int digits);

expint_status csv_write_table(const char *folder, const report_table *table, expint_error *error);

#endif
