/* Times that a step must not pass over, since nothing before them need show that they come: where a
 * comparison in t switches, and the middle of a smooth pulse. */
#ifndef MODELS_SPACE_LANDMARKS_H
#define MODELS_SPACE_LANDMARKS_H

#include "models/equations/equations.h"

typedef struct landmarks landmarks;

/* Of the slopes, in kept memory; null if they have none. */
landmarks *landmarks_find(const equations *eq);

/* How far an adaptive step from `now` may go in a run from `start` to `end`. One step ends just
 * before a landmark, and a tiny one crosses it, so no other has stages on both sides. */
double landmarks_limit(landmarks *l, double start, double now, double end);

/* The first after `now`, with or without the smooth ones; infinite if there is none. */
double landmarks_next(const landmarks *l, double now, double end, bool with_smooth);

#endif
