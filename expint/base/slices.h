/* Shares a pass over a state among threads, with a result that does not depend on their number. */
#ifndef EXPINT_BASE_SLICES_H
#define EXPINT_BASE_SLICES_H

#include <stddef.h>

/* The largest and the sum of the squared scaled errors. The sum is not finite unless all is. */
typedef struct {
    double largest, sum;
} xp_norm;

static inline xp_norm xp_norm_merge(xp_norm left, xp_norm right) {
    return (xp_norm){left.largest > right.largest ? left.largest : right.largest,
                     left.sum + right.sum};
}

/* Below this many doubles in a state, threads cost more than they gain (docs/benchmarks.md). */
enum { XP_THREADED_LENGTH = 32768 };

/* Runs `part` on slices of 0..stride, on all threads. The slices do not depend on their number. */
typedef xp_norm (*xp_slice_work)(const void *context, size_t begin, size_t end);
xp_norm xp_run_slices(size_t stride, xp_slice_work part, const void *context);

/* Likewise, but in one piece on this thread if a state of `length` doubles is too short. */
static inline xp_norm xp_run_slices_if_long(size_t length, size_t stride, xp_slice_work part,
                                            const void *context) {
    return length >= XP_THREADED_LENGTH ? xp_run_slices(stride, part, context)
                                        : part(context, 0, stride);
}

#endif
