/* The exact solution as a table, to draw beside the computed one. */
#ifndef SRC_OUTPUTS_EXACT_TABLE_H
#define SRC_OUTPUTS_EXACT_TABLE_H

#include "models/core/model.h"

/* A 1-D field at `end`, or a single unknown from `start` until then. Others get no file. */
expint_status exact_table_write(model *m, double start, double end, const char *folder,
                                const char *name, expint_error *error);

#endif
