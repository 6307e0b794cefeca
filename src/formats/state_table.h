/* The state of a 1-D model as a table: its coordinate, then its fields. */
#ifndef SRC_FORMATS_STATE_TABLE_H
#define SRC_FORMATS_STATE_TABLE_H

#include "src/formats/placement.h"

/* `fields` is a zeroed slab, laid out as in model_grid. *found tells where the file's points lay.
 * `text` is cut up in place. */
expint_status state_table_parse(const model *m, char *text, const char *origin, double *fields,
                                placement *found, warning_list *warnings, expint_error *error);

#define STATE_TABLE_BYTES ((size_t)1 << 31)

/* The lines that begin with a number. */
size_t state_table_rows(const char *text);

/* Whether what should be real parts looks like a column of indices. */
bool state_table_counts_rows(const double *column, size_t rows);

/* value_list.c. Blanks what languages print round the values: the brackets of Julia and NumPy, a
 * first line that counts the rows, and MATLAB's "Columns" lines and common factor. Returns that
 * factor, or 1. */
double value_list_strip(const model_grid *grid, char *text);

/* If the text is such a list of the grid's values, sets *rows to a table of them, for the caller to
 * free, and else to null. */
expint_status value_list_to_rows(const model_grid *grid, const char *text, char **rows,
                                 expint_error *error);

#endif
