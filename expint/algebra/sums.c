#include "expint/algebra/sums.h"

xp_fused_sum xp_sum_describe(const xp_sum *sum, size_t first) {
    xp_fused_sum described = {
        .count = sum->count - 1, .first = first, .block_size = sum->block_size};
    for (int j = 1; j < sum->count; j++)
        described.slopes[j - 1] = sum->inputs[j] - XP_SLOPES;
    return described;
}

void xp_sum_bind(xp_sum *sum, xp_weight_kind kind, xp_sum_task task) {
    sum->kernel =
        XP_PICK_VARIANT(xp_sums)->pick(kind, task, sum->space->shape.is_complex, sum->count);
}

xp_norm xp_sum_range(const xp_sum *sum, const double *weights, size_t diagonal, size_t begin,
                     size_t end) {
    const xp_space *space = sum->space;
    const xp_shape *shape = &space->shape;
    const double *rates =
        space->diagonal ? space->diagonal + diagonal * shape->stride + begin : NULL;
    const size_t per_component = (shape->is_complex ? 2 : 1) * shape->stride;
    xp_norm norm = {0, 0};
    for (size_t c = diagonal; c < shape->components; c += 1 + space->further_diagonals)
        if (!space->is_left_out || !space->is_left_out[c])
            norm = xp_norm_merge(
                norm, sum->kernel(sum, weights, rates, c * per_component + begin, end - begin));
    return norm;
}

bool xp_sums_diagonal(const xp_space *space, size_t diagonal) {
    for (size_t c = diagonal; c < space->shape.components; c += 1 + space->further_diagonals)
        if (!space->is_left_out || !space->is_left_out[c])
            return true;
    return false;
}

typedef struct {
    const xp_sum *sum;
    const double *weights;
} weighted_sum;

static xp_norm sum_slice(const void *context, size_t begin, size_t end) {
    const weighted_sum *job = context;
    const xp_space *space = job->sum->space;
    xp_norm norm = {0, 0};
    for (size_t d = 0; d <= space->further_diagonals; d++) {
        const size_t block = (d * space->shape.stride + begin) / XP_BLOCK;
        norm =
            xp_norm_merge(norm, xp_sum_range(job->sum, job->weights + block * job->sum->block_size,
                                             d, begin, end));
    }
    return norm;
}

xp_norm xp_sum_in_slices(const xp_sum *sum, const double *weights) {
    const weighted_sum job = {sum, weights};
    const xp_shape *shape = &sum->space->shape;
    return xp_run_slices_if_long(shape->length, shape->stride, sum_slice, &job);
}
