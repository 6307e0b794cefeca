/* Moves an item between memory and its dataset. Failures stay in the file's status. */
#ifndef SRC_RECORDING_ITEM_TRANSFER_H
#define SRC_RECORDING_ITEM_TRANSFER_H

#include "src/recording/items.h"

void item_define(h5_file *file, const item_table *table, const checkpoint_item *item);

/* Writes the part that this rank answers for. */
void item_write(h5_file *file, const item_table *table, const checkpoint_item *item);

/* False if the file has no such dataset. */
bool item_read(h5_file *file, const item_table *table, const checkpoint_item *item);

#endif
