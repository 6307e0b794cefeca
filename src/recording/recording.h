/* A run that writes to a folder: its series, checkpoints and results. All ranks make these calls
 * together; rank 0 does the writing. */
#ifndef SRC_RECORDING_RECORDING_H
#define SRC_RECORDING_RECORDING_H

#include "src/outputs/folder.h"
#include "src/outputs/series.h"
#include "src/recording/checkpoint.h"
#include "src/run/results.h"

typedef struct {
    communicator world;
    settings *settings;
    ensemble ensemble;
    result_folder folder;
    checkpoint_notes notes;
    series_file series;
    trajectory_file states, spectra;
    bool was_signalled; /* on any rank */
    bool has_chosen_threads;
    bool has_lost_trajectory; /* to someone who moved or spoilt it; that must not cost the work */
    run_results results;
} recording;

/* Refuses a run whose states would not fit on the disk of that folder. */
expint_status recording_check_disk(const recording *r, const char *folder, bool replaces,
                                   expint_error *error);

/* Writes run.ini, and opens the series and the trajectory where the ensemble stands. */
expint_status recording_begin(recording *r, expint_error *error);

/* Steps until the end, a signal or the wall limit, counted from `started`. Then saves a checkpoint,
 * and gathers and writes the results. */
expint_status recording_run(recording *r, double started, bool quiet, expint_error *error);

void recording_release(recording *r);

#endif
