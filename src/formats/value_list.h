/* A state that is not printed with one point to a line: as an array in brackets, in one row,
 * wrapped over several, or with a row for each column. */
#ifndef SRC_FORMATS_VALUE_LIST_H
#define SRC_FORMATS_VALUE_LIST_H

#include "models/core/model.h"

/* Blanks what languages print round the values: the brackets of Julia and NumPy, a first line that
 * counts the rows, and MATLAB's "Columns" lines and common factor. Returns that factor, or 1. */
double value_list_strip(const model_grid *grid, char *text);

/* If the text is such a list of the grid's values, sets *rows to a table of them, for the caller to
 * free, and else to null. */
expint_status value_list_to_rows(const model_grid *grid, const char *text, char **rows,
                                 expint_error *error);

#endif
