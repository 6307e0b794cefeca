/* Questions about a CSV file of results. One that is missing has no columns. */
#ifndef SRC_FORMATS_TABLE_SCAN_H
#define SRC_FORMATS_TABLE_SCAN_H

#include "src/formats/cells.h"

typedef enum { A_NONZERO_NUMBER, A_RISE } column_feature;

/* In the first column whose name matches the pattern. */
bool table_holds(const char *path, const char *column, column_feature sought);

void table_read_names(const char *path, cells *names);

#endif
