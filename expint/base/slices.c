#include "expint/base/slices.h"

#include "expint/base/machine.h"

enum { SLICES = 64 };

typedef struct {
    size_t stride, slice_size;
    xp_slice_work part;
    const void *context;
    xp_norm norms[SLICES];
} slicing;

static void run_slice(void *context, size_t slice, size_t worker) {
    (void)worker;
    slicing *job = context;
    const size_t begin = slice * job->slice_size;
    job->norms[slice] =
        job->part(job->context, begin, xp_least(begin + job->slice_size, job->stride));
}

xp_norm xp_run_slices(size_t stride, xp_slice_work part, const void *context) {
    slicing job = {stride, expint_stride(xp_pieces(stride, SLICES)), part, context, {{0, 0}}};
    const size_t slices = stride > 0 ? xp_pieces(stride, job.slice_size) : 0;
    xp_for_each(slices, xp_thread_limit(), run_slice, &job);
    xp_norm norm = {0, 0};
    for (size_t slice = 0; slice < slices; slice++)
        norm = xp_norm_merge(norm, job.norms[slice]);
    return norm;
}
