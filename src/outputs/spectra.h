/* spectra.h5: E(k) at every row of the series. It is the trajectory of a line whose points are the
 * bands. */
#ifndef SRC_OUTPUTS_SPECTRA_H
#define SRC_OUTPUTS_SPECTRA_H

#include "src/outputs/trajectory.h"

#define SPECTRA_FILE "spectra.h5"

/* A model of which only the grid has a meaning. */
model spectra_line(model *m);

/* Adds spectra.csv: the mean over the members, at some of the first `rows` rows. */
expint_status spectra_report(const trajectory *tr, size_t rows, report *r, expint_error *error);

#endif
