/* The fields of a 2-D or 3-D model in HDF5, indexed [z][y][x], and the XDMF that describes them.
 * All ranks that share the model make these calls together. */
#ifndef SRC_FILES_FIELD_FILE_H
#define SRC_FILES_FIELD_FILE_H

#include "models/core/model.h"

expint_status field_file_read(model *m, const char *path, double *y, expint_error *error);

/* Writes final_state.h5 and final_state.xdmf. */
expint_status field_file_write_final(model *m, double t, const double *y, const char *settings_text,
                                     const char *folder, expint_error *error);

/* Writes the snapshot at t = index * interval, and lists it with the earlier ones in
 * snapshots.xdmf. */
expint_status field_file_write_snapshot(model *m, size_t index, double interval, const double *y,
                                        const char *settings_text, const char *folder,
                                        expint_error *error);

#endif
