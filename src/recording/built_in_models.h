/* The migration of the eight models that were written in C when checkpoints had formats 1 and 2.
 * They kept other sums, and cgl other modes. */
#ifndef SRC_RECORDING_BUILT_IN_MODELS_H
#define SRC_RECORDING_BUILT_IN_MODELS_H

#include "src/recording/items.h"

typedef bool (*item_reader)(h5_file *file, const item_table *table, const checkpoint_item *item);

/* Like `read`, which it asks for the items of that time. */
bool built_in_model_read(h5_file *file, item_table *table, const checkpoint_item *item,
                         item_reader read);

#endif
