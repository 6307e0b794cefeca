/* Where a shell model's exponents are fitted, and what would make them untrustworthy. */
#ifndef MODELS_STATISTICS_INERTIAL_RANGE_H
#define MODELS_STATISTICS_INERTIAL_RANGE_H

#include "models/statistics/balances.h"
#include "models/statistics/scaling.h"

/* From four octaves above the last forced shell to five below the cutoff, which is given as k / k0.
 * It is not set if that leaves under three shells. */
void fit_below_cutoff(size_t shells, double ratio, size_t forced, double cutoff, size_t fit[2]);

typedef struct {
    const model *model;
    const balance_set *balances;
    shell_scaling scaling;
    bool chooses_fit;    /* from the averages, if it has none */
    size_t last_forced;  /* by a force that is not in the equations, or 0 */
    const double *means; /* while it reports: as balances_report returns them */
} shell_cascade;

/* All tables of the averages, the fit and the mean flux, with their warnings. */
void cascade_report(shell_cascade cascade, const model_averages *averages, report *r);

#endif
