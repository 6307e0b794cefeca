/* One attempted step, and the vectors that it works on. */
#ifndef EXPINT_ALGEBRA_STEP_H
#define EXPINT_ALGEBRA_STEP_H

#include <limits.h>

enum { XP_OFF_LADDER = INT_MIN };

typedef struct {
    double t, h; /* the latter is negative on the way back */
    double end;  /* t + h, as the integrator will record it */
    int rung;    /* where h stands on the ladder of cached sizes */
} xp_step;

static inline double xp_stage_time(const xp_step *step, double node) {
    return node == 1 ? step->end : step->t + node * step->h;
}

/* Indices into the vectors of an xp_space; slope j is at XP_SLOPES + j. */
enum { XP_START, XP_NEXT, XP_STAGE, XP_SLOPES };

#endif
