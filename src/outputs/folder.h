/* A folder of results, locked for as long as this process may write to it. */
#ifndef SRC_OUTPUTS_FOLDER_H
#define SRC_OUTPUTS_FOLDER_H

#include "src/formats/output.h"

typedef enum { RUN_FILES, BENCH_FILES, ORDER_FILES, CHECK_FILES, MODES_FILES } file_group;

typedef struct {
    char path[MAX_FOLDER];
    int lock, local_lock; /* descriptors, or -1 */
    bool is_open;
} result_folder;

/* Makes `path`, or if that is null a fresh folder under out/ that is named after `stem`. Files of
 * the group in it are removed with `force`, and refused without. */
expint_status folder_claim(result_folder *folder, const char *path, const char *stem,
                           file_group group, bool force, expint_error *error);

/* Locks a folder that exists. */
expint_status folder_reopen(result_folder *folder, const char *path, expint_error *error);

/* The temporary files of a run that was killed, as far as no later one would write over them. */
void folder_remove_leftovers(const result_folder *folder);

void folder_release(result_folder *folder);

#endif
