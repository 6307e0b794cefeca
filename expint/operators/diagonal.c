/* A diagonal A: every weight is an array with one value for each distinct entry. */
#include "expint/operators/operator.h"
#include "expint/operators/weights.h"

/* Doubles of stack for the phi functions of a chunk of entries, and for looked-up weights. */
enum {
    FUNCTIONS_SCRATCH = 2 * XP_BLOCK * XP_MAX_SCALES * (PHI_MAX_ORDER + 1),
    LONGEST_CHUNK = 128,
    WEIGHTS_SCRATCH = 2048,
    LOOK_AHEAD = 64
};

_Static_assert(WEIGHTS_SCRATCH >= XP_BLOCK * 2 * 2 * XP_PLAN_WIDTH, "room for one block");

/* The weights are stored in blocks, one row after another. If few values are distinct, a block is
 * one value, so that the sums find all the weights of an entry in one place. */
typedef struct {
    xp_operator base;
    const xp_weight_kernels *kernels;
    xp_distinct values;
    size_t parts;  /* 2 if the weights are complex */
    size_t length; /* of each array of weights */
    double *inside_weights;
    xp_sum rows[XP_PLAN_WIDTH + 1], finish, inside;
    size_t offsets[XP_PLAN_WIDTH + 1];
} diagonal_operator;

typedef struct {
    const diagonal_operator *self;
    xp_plan_request request;
    bool used[XP_MAX_SCALES];
    size_t chunk;
    double *out;
} filling;

static void evaluate_scale(const filling *job, const xp_plan_scale *scale, size_t begin,
                           size_t count, double *functions) {
    const xp_distinct *values = &job->self->values;
    const xp_rates rates = {values->re + begin, values->im ? values->im + begin : NULL,
                            scale->scale * job->request.theta * job->request.h, count};
    job->self->kernels->phi(rates, scale->order,
                            functions + (size_t)scale->first * job->self->parts * job->chunk,
                            job->chunk);
}

/* The error's weights share the blocks of the result's, since one pass reads both. */
static void assemble_in_blocks(const filling *job, size_t begin, size_t count,
                               const double *functions) {
    const diagonal_operator *self = job->self;
    const xp_plan *plan = self->base.plan;
    const xp_plan_request *wanted = &job->request;
    const size_t width = self->values.index ? 1 : XP_BLOCK;
    for (int row = 1; row <= plan->result_row; row++) {
        const int first = plan->rows[row].first;
        const int weights =
            row < plan->result_row ? plan->rows[row].count : wanted->first + wanted->count - first;
        const size_t arrays = first < wanted->first ? 0 : (size_t)weights * self->parts;
        for (size_t array = 0; array < arrays; array++) {
            const size_t part = self->parts == 2 ? array % 2 : 0;
            const xp_function_table table = {functions + part * job->chunk,
                                             self->parts * job->chunk, count};
            double values[LONGEST_CHUNK];
            double *out = job->out + (size_t)(first - wanted->first) * self->parts * self->length +
                          begin * arrays + array * width;
            self->kernels->weigh(plan, wanted, first + (int)(self->parts == 2 ? array / 2 : array),
                                 table, width > 1 ? out : values, width > 1 ? arrays : 1);
            for (size_t i = 0; width == 1 && i < count; i++)
                out[i * arrays] = values[i];
        }
    }
}

static void fill_chunk(void *context, size_t piece, size_t worker) {
    (void)worker;
    const filling *job = context;
    const diagonal_operator *self = job->self;
    const xp_plan *plan = self->base.plan;
    const size_t begin = piece * job->chunk, count = xp_least(job->chunk, self->length - begin);
    double functions[FUNCTIONS_SCRATCH];
    for (int i = 0; i < plan->scale_count; i++)
        if (job->used[i])
            evaluate_scale(job, &plan->scales[i], begin, count, functions);
    assemble_in_blocks(job, begin, count, functions);
}

static expint_status fill(xp_operator *op, xp_plan_request request, double *out) {
    const diagonal_operator *self = (diagonal_operator *)op;
    const xp_plan *plan = op->plan;
    const size_t fitting = FUNCTIONS_SCRATCH / self->parts / (size_t)plan->function_count;
    filling job = {
        self, request, {false}, xp_least(fitting / XP_BLOCK * XP_BLOCK, LONGEST_CHUNK), out};
    for (int i = 0; i < plan->scale_count; i++)
        job.used[i] = xp_plan_uses_scale(plan, &request, i);
    const size_t pieces = xp_pieces(self->length, job.chunk), worth_threads = 8;
    xp_for_each(pieces, pieces >= worth_threads ? xp_thread_limit() : 1, fill_chunk, &job);
    return EXPINT_OK;
}

typedef struct {
    const diagonal_operator *self;
    const xp_sum *sum;
    const double *weights;
    size_t arrays;
} lookup;

static inline void look_up(const lookup *job, const uint32_t *index, const uint32_t *later,
                           double *restrict block) {
    const size_t arrays = job->arrays;
    const double *rows[XP_BLOCK];
#pragma GCC unroll 8
    for (size_t i = 0; i < XP_BLOCK; i++) {
        rows[i] = job->weights + index[i] * arrays;
        __builtin_prefetch(job->weights + later[i] * arrays + arrays / 2);
    }
    for (size_t array = 0; array < arrays; array++)
#pragma GCC unroll 8
        for (size_t i = 0; i < XP_BLOCK; i++)
            block[array * XP_BLOCK + i] = rows[i][array];
}

static xp_norm sum_with_lookup(const void *context, size_t begin, size_t end) {
    const lookup *job = context;
    const xp_space *space = job->sum->space;
    const size_t block_size = job->sum->block_size, chunk = WEIGHTS_SCRATCH / block_size * XP_BLOCK;
    _Alignas(64) double weights[WEIGHTS_SCRATCH];
    xp_norm norm = {0, 0};
    for (size_t d = 0; d <= space->further_diagonals; d++) {
        if (!xp_sums_diagonal(space, d))
            continue;
        const uint32_t *indices = job->self->values.index + d * space->shape.stride;
        for (size_t first = begin; first < end; first += chunk) {
            const size_t last = xp_least(first + chunk, end);
            for (size_t at = first; at < last; at += XP_BLOCK)
                look_up(job, indices + at, indices + xp_least(at + LOOK_AHEAD, end - XP_BLOCK),
                        weights + (at - first) / XP_BLOCK * block_size);
            norm = xp_norm_merge(norm, xp_sum_range(job->sum, weights, d, first, last));
        }
    }
    return norm;
}

static inline xp_norm run(const diagonal_operator *self, const xp_sum *sum, const double *weights) {
    if (!self->values.index)
        return xp_sum_run(sum, weights);
    const int count = sum == &self->finish ? 2 * sum->count - 1 : sum->count;
    const lookup job = {self, sum, weights, (size_t)count * self->parts};
    const xp_shape *shape = &sum->space->shape;
    return xp_run_slices_if_long(shape->length, shape->stride, sum_with_lookup, &job);
}

static expint_status combine(xp_operator *op, int row, int out) {
    diagonal_operator *self = (diagonal_operator *)op;
    self->rows[row].out = out;
    run(self, &self->rows[row], op->weights + self->offsets[row]);
    return EXPINT_OK;
}

static xp_norm finish(xp_operator *op) {
    const diagonal_operator *self = (diagonal_operator *)op;
    return run(self, &self->finish, op->weights + self->offsets[op->plan->result_row]);
}

static expint_status inside(xp_operator *op, double h, double theta) {
    diagonal_operator *self = (diagonal_operator *)op;
    XP_TRY(fill(op, xp_plan_inside(op->plan, h, theta), self->inside_weights));
    run(self, &self->inside, self->inside_weights);
    return EXPINT_OK;
}

static bool describe(const xp_operator *op, xp_step_recipe *recipe) {
    const diagonal_operator *self = (const diagonal_operator *)op;
    recipe->is_exponential = true;
    recipe->parts = self->parts;
    for (int row = 1; row <= op->plan->result_row; row++)
        recipe->sums[row] = xp_sum_describe(&self->rows[row], self->offsets[row]);
    return !self->values.index;
}

static void bind_sums(diagonal_operator *self) {
    const xp_plan *plan = self->base.plan;
    const xp_plan_row *result = &plan->rows[plan->result_row];
    const xp_weight_kind kind = self->parts == 2 ? XP_PER_COMPLEX_ENTRY : XP_PER_ENTRY;
    const size_t in_block = self->parts * XP_BLOCK;
    for (int i = 1; i <= plan->error_row; i++) {
        const xp_plan_row *row = &plan->rows[i];
        const int sharing = i < plan->result_row ? row->count : 2 * result->count - 1;
        self->rows[i] = (xp_sum){.space = self->base.space,
                                 .inputs = row->inputs,
                                 .count = row->count,
                                 .out = XP_NEXT,
                                 .block_size = (size_t)sharing * in_block};
        xp_sum_bind(&self->rows[i], kind, XP_COMBINE);
        self->offsets[i] = (size_t)row->first * self->parts * self->length;
    }
    self->offsets[plan->error_row] =
        self->offsets[plan->result_row] + (size_t)result->count * in_block;
    self->finish = self->inside = self->rows[plan->result_row];
    xp_sum_bind(&self->finish, kind, self->base.fsal ? XP_NORM : XP_COMBINE_AND_NORM);
    self->inside.out = XP_STAGE;
    self->inside.block_size = (size_t)result->count * in_block;
}

expint_status xp_diagonal_operator(const xp_operator *base, const double *re, const double *im,
                                   xp_operator **op) {
    static const xp_operator_calls CALLS = {
        xp_select_from_cache, combine, finish, inside, NULL, describe, fill};
    XP_TRY(xp_operator_allocate(base, sizeof(diagonal_operator), &CALLS, op));
    diagonal_operator *self = (diagonal_operator *)*op;
    const xp_plan *plan = base->plan;
    xp_system *system = base->system;
    XP_TRY(xp_distinct_init(
        &self->values, xp_diagonal_entries(&base->space->shape, base->space->further_diagonals), re,
        im, system));
    self->kernels = XP_PICK_VARIANT(xp_weights);
    self->parts = im ? 2 : 1;
    self->length = expint_stride(self->values.count);
    const size_t per_weight = self->parts * self->length;
    XP_TRY(xp_system_check_memory(system, 2.0 * plan->weight_count * (double)per_weight,
                                  "the weights of a step"));
    XP_TRY(xp_cache_init(*op, (size_t)plan->weight_count * per_weight, SIZE_MAX));
    self->inside_weights =
        xp_take_doubles(system, (size_t)plan->rows[plan->result_row].count * per_weight);
    if (!self->inside_weights)
        return XP_OUT_OF_MEMORY(&system->error, "the weights of a step");
    bind_sums(self);
    return EXPINT_OK;
}
