/* The cells of a line of a table, as spreadsheets, NumPy and people write them. */
#ifndef SRC_FILES_CELLS_H
#define SRC_FILES_CELLS_H

#include "expint/base/error.h"

#include <complex.h>

enum { MAX_CELLS = 32, MAX_CELL = 512 };

typedef struct {
    char text[MAX_CELLS][MAX_CELL];
    size_t count; /* without empty cells at the end */
    bool overflows;
} cells;

/* A semicolon, tab or comma, in this order of trust, or else a space. */
char cells_separator(const char *line);

/* Trims the cells and takes off their quotes. */
void cells_split(const char *line, char separator, cells *out);

/* Reads a cell with either decimal mark. *mark, at first '\0', remembers which one the table uses.
 */
expint_status cells_number(const char *cell, char *mark, double complex *value,
                           expint_error *error);

/* Whether most cells are numbers, finite or not. */
bool cells_are_numeric(const cells *row);

#endif
