/* The one way from a file's fields into a state, which measures what is lost on it. */
#ifndef SRC_STARTS_IMPORT_H
#define SRC_STARTS_IMPORT_H

#include "src/starts/start_file.h"

/* Sums of squares over the grid, in the order in which the state is cut down. */
enum { LOST_IMAGINARY, LOST_MODES, LOST_TO_CONSTRAINT, LOSSES };

typedef struct {
    double lost[LOSSES];
    double kept;            /* about each field's mean */
    const char *constraint; /* what the model's constraint takes, or null */
} import_losses;

/* Adds to the losses, and gives a hash of the values that were read. All ranks that share the model
 * call it together. */
expint_status import_state(model *m, start_file *file, size_t state, double *y,
                           import_losses *losses, uint64_t *hash, expint_error *error);

void import_warn(const import_losses *losses, const model_grid *grid, warning_list *warnings);

#endif
