#include "expint/sums.h"

enum { SLICES = 64 };

xp_shape xp_shape_of(size_t size, size_t components, bool is_complex) {
    xp_shape shape = {.size = size,
                      .stride = expint_stride(size),
                      .is_complex = is_complex,
                      .components = components > 0 ? components : 1};
    shape.planes = shape.components * (is_complex ? 2 : 1);
    shape.length = shape.planes * shape.stride;
    return shape;
}

void xp_sum_bind(xp_sum *sum, xp_weight_kind kind, xp_sum_task task) {
    sum->kernel =
        XP_PICK_VARIANT(xp_sums)->pick(kind, task, sum->space->shape.is_complex, sum->count);
}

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

xp_norm xp_sum_range(const xp_sum *sum, const double *weights, size_t begin, size_t end) {
    const xp_shape *shape = &sum->space->shape;
    const double *diagonal = sum->space->diagonal ? sum->space->diagonal + begin : NULL;
    const size_t per_component = (shape->is_complex ? 2 : 1) * shape->stride;
    xp_norm norm = {0, 0};
    for (size_t first = begin; first < shape->length; first += per_component)
        norm = xp_norm_merge(norm, sum->kernel(sum, weights, diagonal, first, end - begin));
    return norm;
}

typedef struct {
    const xp_sum *sum;
    const double *weights;
} weighted_sum;

static xp_norm sum_slice(const void *context, size_t begin, size_t end) {
    const weighted_sum *job = context;
    return xp_sum_range(job->sum, job->weights + begin / XP_BLOCK * job->sum->block_size, begin,
                        end);
}

xp_norm xp_sum_in_slices(const xp_sum *sum, const double *weights) {
    const weighted_sum job = {sum, weights};
    const xp_shape *shape = &sum->space->shape;
    return xp_run_slices_if_long(shape->length, shape->stride, sum_slice, &job);
}
