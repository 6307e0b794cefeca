/* The outcome of a run so far, pooled over its members. */
#ifndef SRC_RUN_RESULTS_H
#define SRC_RUN_RESULTS_H

#include "src/run/ensemble.h"

typedef struct {
    const ensemble *ensemble;
    double time;
    /* Totals over the members. */
    double steps, rejected, source_evaluations, over_tolerance;
    double mean_step, error_max; /* the latter is NaN without an exact solution */
    report report;
} run_results;

/* All ranks call it together. Release the report whether or not it fails. */
expint_status results_gather(run_results *results, ensemble *e, expint_error *error);

/* file_writers for run_results: summary.json, and a few lines for people. */
void results_write_json(FILE *out, const void *content);
void results_write_text(FILE *out, const void *content);

#endif
