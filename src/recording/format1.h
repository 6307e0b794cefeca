/* The migration from checkpoint format 1, which held structs as they lay in memory. */
#ifndef SRC_RECORDING_FORMAT1_H
#define SRC_RECORDING_FORMAT1_H

#include "src/recording/fields.h"

/* Like dataset_read: false for a field that format 1 did not hold. */
bool format1_read(h5_file *file, const field_table *table, const field *f);

#endif
