/* What was put in and taken out of the energy, and of any other conserved quantity. */
#ifndef SRC_RUN_BUDGETS_H
#define SRC_RUN_BUDGETS_H

#include "src/run/averaging.h"

/* A quantity where the averages begin and end, as means over the members. */
typedef struct {
    double start, end;
} budget_ends;

void budgets_report(const averaging *a, grouped_sums groups, const budget_ends *ends, report *r);

#endif
