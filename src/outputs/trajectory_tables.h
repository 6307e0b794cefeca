/* Tables for the figures, from the first `rows` rows of a trajectory. */
#ifndef SRC_OUTPUTS_TRAJECTORY_TABLES_H
#define SRC_OUTPUTS_TRAJECTORY_TABLES_H

#include "src/outputs/trajectory.h"

/* For a field along x, adds space_time.csv: a picture of member 0. */
expint_status trajectory_report_picture(const trajectory_file *tr, size_t rows, report *r,
                                        expint_error *error);

/* Adds spectra.csv: the mean over the members, at some of the rows. */
expint_status trajectory_report_spectra(const trajectory_file *tr, size_t rows, report *r,
                                        expint_error *error);

#endif
