/* checkpoint.h5: all that a run needs to go on with the same bits, on any number of ranks. */
#ifndef SRC_RECORDING_CHECKPOINT_H
#define SRC_RECORDING_CHECKPOINT_H

#include "src/formats/checksum.h"
#include "src/run/ensemble.h"

typedef struct {
    char *settings_text;
    char *wisdom; /* or null */
    checksum series, method_file, model_file;
} checkpoint_notes;

/* Makes the header of the file at `path` fit the rest of it. Messages call the file `name`. */
expint_status checkpoint_write_header(const char *path, const char *name, expint_error *error);

/* All ranks call these together, and get the same status. */

/* The old checkpoint stays until the new one is whole and on the disk. */
expint_status checkpoint_write(ensemble *e, checkpoint_notes *notes, const char *folder,
                               expint_error *error);

/* Verifies every byte, and reads the texts of the notes, which the caller frees. */
expint_status checkpoint_inspect(communicator world, const char *path, checkpoint_notes *notes,
                                 expint_error *error);

/* Into an ensemble that was created from the checkpoint's settings, and the rest of the notes. */
expint_status checkpoint_restore(ensemble *e, checkpoint_notes *notes, const char *path,
                                 expint_error *error);

#endif
