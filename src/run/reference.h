/* A solution to measure errors against: the exact one, or else a run at a tight tolerance. */
#ifndef SRC_RUN_REFERENCE_H
#define SRC_RUN_REFERENCE_H

#include "src/run/ensemble.h"

typedef struct {
    double *fields;     /* slab after slab */
    double uncertainty; /* its relative error, judged by a run at a looser tolerance; 0 if exact */
} reference;

/* For the case of `like`, which has been started and stays as it is. A run gets `rtol`, and an atol
 * scaled alike. */
expint_status reference_compute(reference *ref, const ensemble *like, double rtol, xp_arena *memory,
                                bool shows_progress, expint_error *error);

typedef struct {
    double l2;       /* sqrt(dx sum error^2) */
    double relative; /* to the same norm of the reference */
} reference_error;

/* A relative error below this may be that of the reference itself. */
static inline double reference_resolution(const reference *ref) {
    return 2 * ref->uncertainty;
}

#define REFERENCE_WARNING                                                                          \
    "the reference is itself uncertain by %.1e, so errors near or below that mean nothing; if "    \
    "the case is chaotic, shorten time.end"

/* Of the state of the first member. */
reference_error reference_compare(const reference *ref, const ensemble *e);

#endif
