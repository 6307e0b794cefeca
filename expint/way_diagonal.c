/* A diagonal A: every weight is an array with one value for each distinct entry. */
#include "expint/cache.h"
#include "expint/distinct.h"
#include "expint/way.h"

#include <stdlib.h>

/* Doubles of stack for a chunk of phi functions or of looked-up weights: they stay in cache. */
enum { SCRATCH = 2048 };

_Static_assert(SCRATCH >= 2 * XP_MAX_SCALES * (PHI_MAX_ORDER + 1),
               "room for one entry's functions");
_Static_assert(SCRATCH >= 8 * 2 * 2 * XP_PLAN_WIDTH, "room for one block's weights");

typedef struct {
    xp_way base;
    xp_distinct values;
    size_t parts; /* 2 if the weights are complex */
    size_t pitch; /* between arrays of weights */
    xp_cache cache;
    const double *weights;
    double *inside_weights;
    xp_sum rows[XP_PLAN_WIDTH + 1], finish;
} diagonal_way;

typedef struct {
    const diagonal_way *self;
    xp_plan_request request;
    bool used[XP_MAX_SCALES];
    size_t chunk;
    double *out;
} filling;

static void evaluate_scale(const filling *job, const xp_plan_scale *scale, size_t begin,
                           size_t count, double *functions) {
    const xp_distinct *values = &job->self->values;
    const double factor = scale->scale * job->request.theta * job->request.h;
    const size_t chunk = job->chunk;
    double *first = functions + (size_t)scale->first * job->self->parts * chunk;
    for (size_t i = 0; i < count; i++) {
        if (values->im) {
            double complex phi[PHI_MAX_ORDER + 1];
            phi_complex(factor * values->re[begin + i] + I * (factor * values->im[begin + i]),
                        scale->order, phi);
            for (size_t k = 0; k <= (size_t)scale->order; k++) {
                first[2 * k * chunk + i] = creal(phi[k]);
                first[(2 * k + 1) * chunk + i] = cimag(phi[k]);
            }
        } else {
            double phi[PHI_MAX_ORDER + 1];
            phi_real(factor * values->re[begin + i], scale->order, phi);
            for (size_t k = 0; k <= (size_t)scale->order; k++)
                first[k * chunk + i] = phi[k];
        }
    }
}

static void fill_chunk(void *context, size_t piece, size_t worker) {
    (void)worker;
    const filling *job = context;
    const diagonal_way *self = job->self;
    const xp_plan *plan = self->base.plan;
    const size_t begin = piece * job->chunk,
                 count = xp_least(job->chunk, self->values.count - begin);
    double functions[SCRATCH];
    for (int i = 0; i < plan->scale_count; i++)
        if (job->used[i])
            evaluate_scale(job, &plan->scales[i], begin, count, functions);
    for (size_t part = 0; part < self->parts; part++)
        xp_plan_assemble(plan, &job->request, count, functions + part * job->chunk,
                         self->parts * job->chunk, job->out + part * self->pitch + begin,
                         self->parts * self->pitch);
}

static void fill(const diagonal_way *self, xp_plan_request request, double *out) {
    const xp_plan *plan = self->base.plan;
    filling job = {
        self, request, {false}, SCRATCH / self->parts / (size_t)plan->function_count, out};
    for (int i = 0; i < plan->scale_count; i++)
        job.used[i] = xp_plan_uses_scale(plan, &request, i);
    const size_t pieces = xp_pieces(self->values.count, job.chunk), worth_threads = 8;
    xp_for_each(pieces, pieces >= worth_threads ? xp_thread_limit() : 1, fill_chunk, &job);
}

typedef struct {
    const diagonal_way *self;
    const xp_sum *sum;
    const double *weights;
    size_t arrays;
} lookup;

static xp_norm sum_with_lookup(const void *context, size_t begin, size_t end) {
    const lookup *job = context;
    const size_t chunk = job->self->base.space->pitch;
    _Alignas(64) double weights[SCRATCH];
    xp_norm norm = {0, 0};
    for (; begin < end; begin += chunk) {
        const size_t count = xp_least(chunk, end - begin);
        const uint32_t *index = job->self->values.index + begin;
        for (size_t array = 0; array < job->arrays; array++) {
            const double *table = job->weights + array * job->self->pitch;
            for (size_t i = 0; i < count; i++)
                weights[array * chunk + i] = table[index[i]];
        }
        norm = xp_norm_merge(norm, job->sum->kernel(job->sum, weights, begin, begin + count));
    }
    return norm;
}

static inline xp_norm run(const diagonal_way *self, const xp_sum *sum, const double *weights) {
    if (!self->values.index)
        return xp_sum_run(sum, weights);
    const int count = sum == &self->finish ? 2 * sum->count - 1 : sum->count;
    const lookup job = {self, sum, weights, (size_t)count * self->parts};
    return xp_run_slices(sum->space->shape.stride, sum_with_lookup, &job);
}

static inline const double *weights_of(const diagonal_way *self, int row) {
    return self->weights + (size_t)self->base.plan->rows[row].first * self->parts * self->pitch;
}

static expint_status select_step(xp_way *way, const xp_step *step) {
    diagonal_way *self = (diagonal_way *)way;
    xp_cache_slot *slot = xp_cache_slot_of(&self->cache, step);
    if (slot->h != step->h) {
        XP_TRY(xp_cache_claim(&self->cache, slot, step->h, &way->system->error));
        fill(self, xp_plan_whole_step(way->plan, step->h), slot->weights);
        slot->h = step->h;
    }
    self->weights = slot->weights;
    return EXPINT_OK;
}

static expint_status combine(xp_way *way, int row, int out) {
    diagonal_way *self = (diagonal_way *)way;
    self->rows[row].out = out;
    run(self, &self->rows[row], weights_of(self, row));
    return EXPINT_OK;
}

static xp_norm finish(xp_way *way) {
    const diagonal_way *self = (diagonal_way *)way;
    return run(self, &self->finish, weights_of(self, way->plan->result_row));
}

static expint_status inside(xp_way *way, double h, double theta) {
    diagonal_way *self = (diagonal_way *)way;
    xp_sum *sum = &self->rows[way->plan->result_row];
    fill(self, xp_plan_inside(way->plan, h, theta), self->inside_weights);
    sum->out = XP_STAGE;
    run(self, sum, self->inside_weights);
    return EXPINT_OK;
}

static void free_way(xp_way *way) {
    diagonal_way *self = (diagonal_way *)way;
    xp_distinct_release(&self->values);
    xp_cache_release(&self->cache);
    xp_release(self->inside_weights);
    free(self);
}

expint_status xp_diagonal_way(const xp_way *base, const double *re, const double *im,
                              xp_way **way) {
    static const xp_way_ops OPS = {select_step, combine, finish, inside, NULL, free_way};
    XP_TRY(xp_way_allocate(base, sizeof(diagonal_way), &OPS, way));
    diagonal_way *self = (diagonal_way *)*way;
    const xp_plan *plan = base->plan;
    xp_system *system = base->system;
    XP_TRY(xp_distinct_init(&self->values, base->space->shape.size, re, im, &system->error));
    self->parts = im ? 2 : 1;
    self->pitch = expint_stride(self->values.count);
    const size_t per_weight = self->parts * self->pitch;
    const size_t result_count = (size_t)plan->rows[plan->result_row].count;
    XP_TRY(xp_system_check_memory(system, 2.0 * plan->weight_count * (double)per_weight,
                                  "the weights of a step"));
    xp_cache_init(&self->cache, (size_t)plan->weight_count * per_weight, &system->options);
    self->inside_weights = xp_allocate(result_count * per_weight);
    if (!self->inside_weights)
        return XP_OUT_OF_MEMORY(&system->error, "the weights of a step");
    const size_t lookup_chunk = SCRATCH / self->parts / (2 * (size_t)plan->result_row + 1) / 8 * 8;
    base->space->pitch = self->values.index ? lookup_chunk : self->pitch;
    const xp_weight_kind kind = im ? XP_PER_COMPLEX_ENTRY : XP_PER_ENTRY;
    for (int row = 1; row <= plan->error_row; row++) {
        if (plan->rows[row].count == 0)
            continue;
        self->rows[row] = (xp_sum){.space = base->space,
                                   .inputs = plan->rows[row].inputs,
                                   .count = plan->rows[row].count,
                                   .out = XP_NEXT};
        xp_sum_bind(&self->rows[row], kind, XP_COMBINE);
    }
    self->finish = self->rows[plan->result_row];
    xp_sum_bind(&self->finish, kind, base->fsal ? XP_NORM : XP_COMBINE_AND_NORM);
    return EXPINT_OK;
}
