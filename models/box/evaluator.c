#include "models/box/evaluator.h"

#include <string.h>

typedef struct {
    const box_evaluator *evaluator;
    const grid_round *round;
    const evaluation *call;
    bool finishes;
} round_call;

static inline void point_at_modes(const box_evaluator *s, const evaluation *call, size_t first,
                                  const double **bases) {
    bases[BASE_STATE] = call->y ? call->y + first : NULL;
    bases[BASE_OTHER] = call->other ? call->other + first : NULL;
    bases[BASE_OUT] = call->out ? call->out + first : NULL;
    bases[BASE_TABLES] = s->tables + first;
    bases[BASE_PLACES] = s->modes->arrays + first;
    bases[BASE_PRODUCTS] = s->products + first;
    bases[BASE_CONSTANTS] = s->constants ? s->constants + first : NULL;
}

static void give_inputs(const void *context, mode_batch batch, const double **sources) {
    const round_call *c = context;
    const grid_round *r = c->round;
    const double *bases[BASES];
    point_at_modes(c->evaluator, c->call, batch.first, bases);
    bases[BASE_OUT] = batch.planes;
    if (r->plan.give.count > 0)
        kernel_run(&r->give, bases, expint_stride(batch.count));
    for (size_t plane = 0; plane < 2 * r->plan.inputs; plane++)
        if (r->plan.direct[plane / 2] != NO_VALUE)
            sources[plane] = bases[BASE_STATE] + ((size_t)r->plan.direct[plane / 2] + plane % 2) *
                                                     c->evaluator->modes->stride;
}

static void copy_batch(const box_evaluator *s, mode_batch batch, size_t planes, double *out) {
    for (size_t plane = 0; plane < planes; plane++)
        memcpy(out + plane * s->modes->stride + batch.first + batch.skipped,
               batch.planes + plane * batch.pitch + batch.skipped,
               (batch.count - batch.skipped) * sizeof *out);
}

/* The kernel writes whole vectors, and other threads own the rest of the first and the last. */
static void finish_in_chunks(const box_evaluator *s, const evaluation *call, mode_batch batch) {
    _Alignas(64) double results[MOST_PLANES * CHUNK];
    for (size_t done = 0; done < batch.count; done += CHUNK) {
        const mode_batch chunk = {batch.first + done, done == 0 ? batch.skipped : 0,
                                  xp_least(CHUNK, batch.count - done), results, CHUNK};
        const double *bases[BASES];
        point_at_modes(s, call, chunk.first, bases);
        bases[BASE_PRODUCTS] = batch.planes + done;
        bases[BASE_OUT] = results;
        kernel_run(&s->finish, bases, expint_stride(chunk.count));
        copy_batch(s, chunk, 2 * s->base.count, call->out);
    }
}

static void take_products(const void *context, mode_batch batch) {
    const round_call *c = context;
    const box_evaluator *s = c->evaluator;
    if (!c->finishes) {
        copy_batch(s, batch, 2 * c->round->plan.products, s->products);
    } else if (s->finishes_in_chunks) {
        finish_in_chunks(s, c->call, batch);
    } else {
        const double *bases[BASES];
        point_at_modes(s, c->call, batch.first, bases);
        bases[BASE_PRODUCTS] = batch.planes;
        kernel_run(&s->finish, bases, expint_stride(batch.count));
    }
}

static void run_with_coordinates(const grid_round *r, const kernel *k, size_t block,
                                 double *values) {
    _Alignas(64) double places[3 * BLOCK_POINTS];
    const size_t points = r->grid->grid.points[0];
    for (size_t first = 0; first < r->block_size; first += BLOCK_POINTS) {
        if (r->transform)
            transform_locate(r->transform, block, places);
        for (size_t i = 0; !r->transform && i < BLOCK_POINTS; i++)
            places[i] = (double)xp_least(first + i, points - 1) *
                        (r->grid->grid.length[0] / (double)points);
        kernel_run(k, (const double *[BASES]){[BASE_OUT] = values + first, [BASE_PLACES] = places},
                   xp_least(BLOCK_POINTS, r->block_size - first));
    }
}

static inline void multiply_block(const void *context, size_t block, double *fields) {
    const grid_round *r = context;
    const double *bases[] = {
        [BASE_OUT] = fields, [BASE_TABLES] = r->tables + block * r->plan.tables * r->block_size};
    if (r->plan.uses_coordinates)
        run_with_coordinates(r, &r->multiply, block, fields);
    else if (r->plan.multiply.count > 0)
        kernel_run(&r->multiply, bases, r->block_size);
}

static point_work work_of(const grid_round *r) {
    return (point_work){r->plan.inputs, r->plan.products, multiply_block, r};
}

static void run_in_box(const box_evaluator *s, size_t index, const evaluation *call) {
    const grid_round *r = &s->rounds[index];
    const round_call c = {s, r, call, index == 0 && s->base.result != GIVES_DENSITIES};
    if (index == 0 && s->base.result == GIVES_VALUES)
        transform_from_modes(r->transform, r->plan.inputs, give_inputs, &c);
    else if (s->base.result == GIVES_IMPORT)
        transform_to_modes(r->transform, r->plan.products, take_products, &c);
    else
        transform_apply(r->transform, give_inputs, work_of(r), take_products, &c);
}

static inline void run_on_line(const box_evaluator *s, size_t index, const evaluation *call) {
    const grid_round *r = &s->rounds[index];
    work_grid *grid = r->grid;
    line_transform *line = &grid->line;
    if (r->plan.give.count > 0) {
        const double *bases[BASES];
        point_at_modes(s, call, 0, bases);
        bases[BASE_OUT] = grid->modes;
        kernel_run(&r->give, bases, line->stride);
    }
    for (size_t i = 0; i < r->plan.inputs; i++)
        line->kernels->to_values(line,
                                 r->plan.direct[i] != NO_VALUE
                                     ? call->y + (size_t)r->plan.direct[i] * line->stride
                                     : grid->modes + 2 * i * line->stride,
                                 grid->values + i * grid->line.room);
    multiply_block(r, 0, grid->values);
    for (size_t i = 0; i < r->plan.products && (index > 0 || s->base.result != GIVES_VALUES); i++)
        line->kernels->to_modes(line, grid->values + i * grid->line.room,
                                s->products + 2 * i * line->stride);
}

/* Not when it is built, since the ranks must be together for a transform. */
static void prepare(box_evaluator *s) {
    s->is_prepared = true;
    if (s->of_constants)
        box_evaluate(s->of_constants, &(evaluation){.out = s->constants});
    for (const grid_round *r = s->rounds; r < s->rounds + s->round_count; r++)
        for (size_t block = 0; r->plan.tables > 0 && block < r->blocks; block++)
            run_with_coordinates(r, &r->tabulate, block,
                                 r->tables + block * r->plan.tables * r->block_size);
}

void box_evaluate(box_evaluator *s, const evaluation *call) {
    const size_t stride = s->modes->stride;
    const bool is_line = s->modes->grid.dimensions == 1;
    if (!s->is_prepared)
        prepare(s);
    kernel_set_uniforms(&s->finish, call->uniforms);
    for (size_t i = s->round_count; i-- > 0;) {
        kernel_set_uniforms(&s->rounds[i].give, call->uniforms);
        kernel_set_uniforms(&s->rounds[i].multiply, call->uniforms);
        if (is_line)
            run_on_line(s, i, call);
        else
            run_in_box(s, i, call);
    }
    if ((is_line || s->round_count == 0) && s->base.result != GIVES_VALUES &&
        s->base.result != GIVES_DENSITIES && stride > 0) {
        const double *bases[BASES];
        point_at_modes(s, call, 0, bases);
        kernel_run(&s->finish, bases, stride);
    }
}

void box_read_slab(const box_evaluator *s, size_t slab, double *values) {
    const work_grid *grid = s->rounds->grid;
    if (grid->transform)
        transform_read_slab(grid->transform, work_of(s->rounds), slab, values);
    for (size_t i = 0; !grid->transform && i < s->base.count; i++)
        memcpy(values + i * s->rounds->block_size, grid->values + i * grid->line.room,
               grid->line.points * sizeof *values);
}

void box_form_densities(const box_evaluator *s, const evaluation *call, size_t first, size_t count,
                        double *densities) {
    const double *bases[BASES];
    point_at_modes(s, call, first, bases);
    bases[BASE_OUT] = densities;
    kernel_run(&s->finish, bases, expint_stride(count));
}
