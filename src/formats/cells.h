/* The cells of a line of a table, as spreadsheets, NumPy and people write them. */
#ifndef SRC_FORMATS_CELLS_H
#define SRC_FORMATS_CELLS_H

#include "expint/base/error.h"

#include <complex.h>

enum { MAX_CELLS = 74, MAX_CELL = 512 };

typedef struct {
    char text[MAX_CELLS][MAX_CELL];
    size_t count; /* without empty cells at the end */
    bool overflows;
} cells;

/* A semicolon, tab or comma, in this order of trust, or else a space. */
char cells_separator(const char *line);

/* Both trim cells and unquote them. The first moves past one, and fails if it is too long. */
bool cells_take(const char **line, char separator, char cell[MAX_CELL]);
void cells_split(const char *line, char separator, cells *out);

/* Reads a cell with either decimal mark. *mark, at first '\0', remembers which one the table uses.
 * A pair is Fortran's and C++'s (re,im). */
expint_status cells_number(const char *cell, bool may_be_pair, char *mark, double complex *value,
                           expint_error *error);

bool cells_is_complex(const char *cell);
bool cells_is_comment(const char *line);

/* Whether most cells are numbers, finite or not. */
bool cells_are_numeric(const cells *row);

#endif
