/* The rows of a classical tableau as sums that skip its zeros. */
#ifndef EXPINT_STEPPERS_BUTCHER_SUMS_H
#define EXPINT_STEPPERS_BUTCHER_SUMS_H

#include "expint/steppers/stepper.h"

typedef struct {
    xp_sum sum;
    const double *weights;
} xp_butcher_sum;

/* Row i gives stage i from the earlier slopes; row `stages` gives the result and the error. The
 * newest slope is always the last input. */
typedef struct {
    xp_butcher_sum *rows;
    int *inputs;
    double *weights; /* of all rows in a line, as a fused step reads them */
    size_t weight_count;
} xp_butcher_sums;

/* With `last_stage_is_result`, that stage goes to XP_NEXT and the last row only takes the norm. */
expint_status xp_butcher_sums_init(xp_butcher_sums *sums, xp_stepper *stepper, xp_weight_kind kind,
                                   bool last_stage_is_result);

#endif
