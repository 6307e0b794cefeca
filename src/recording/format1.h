/* The migration from checkpoint format 1, which held structs as they lay in memory. */
#ifndef SRC_RECORDING_FORMAT1_H
#define SRC_RECORDING_FORMAT1_H

#include "src/recording/items.h"

/* Like item_read: false for an item that format 1 did not hold. */
bool format1_read(h5_file *file, const item_table *table, const checkpoint_item *item);

#endif
