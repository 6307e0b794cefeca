/* Moves a field between memory and its dataset. Failures stay in the file's status. */
#ifndef SRC_RECORDING_DATASETS_H
#define SRC_RECORDING_DATASETS_H

#include "src/recording/fields.h"

void dataset_define(h5_file *file, const field_table *table, const field *f);

/* Writes the part that this rank answers for. */
void dataset_write(h5_file *file, const field_table *table, const field *f);

/* False if the file has no such dataset. */
bool dataset_read(h5_file *file, const field_table *table, const field *f);

#endif
