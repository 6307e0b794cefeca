/* Questions about a CSV file of results. One that is missing has no columns. */
#ifndef SRC_FORMATS_TABLE_SCAN_H
#define SRC_FORMATS_TABLE_SCAN_H

#include "src/formats/cells.h"

/* Of the first column whose name matches the pattern. The first asks for a number other than 0. */
bool table_has_numbers(const char *path, const char *column);
bool table_never_rises(const char *path, const char *column);

void table_read_names(const char *path, cells *names);

#endif
