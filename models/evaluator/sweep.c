#include "models/evaluator/sweep.h"

#include <string.h>

enum { MOST_DENSITIES = 2 * MOST_TRANSFORMS };

typedef struct {
    const sweep *sweep;
    const sweep_round *round;
    const evaluation *call;
    bool finishes;
} round_call;

static inline void point_at_modes(const sweep *s, const evaluation *call, size_t first,
                                  const double **bases) {
    bases[BASE_STATE] = call->y ? call->y + first : NULL;
    bases[BASE_OTHER] = call->other ? call->other + first : NULL;
    bases[BASE_OUT] = call->out ? call->out + first : NULL;
    bases[BASE_TABLES] = s->tables + first;
    bases[BASE_PLACES] = s->model->arrays + first;
    bases[BASE_PRODUCTS] = s->products + first;
    bases[BASE_CONSTANTS] = s->constants ? s->constants + first : NULL;
}

/* In the plane m_x = 0 a kept mode stands for its conjugate too. A transform takes the real part of
 * what it gets there, so the mode goes out doubled, and its conjugate is dropped on the way back.
 */
static void mind_mirror_plane(const spectral_grid *grid, size_t first, size_t count, bool goes_out,
                              double *values) {
    const size_t length = grid->slow.modes, start = (grid->first + first) / length;
    for (size_t column = xp_pieces(start, grid->fast.modes) * grid->fast.modes;
         column < start + count / length; column += grid->fast.modes) {
        double *line = values + 2 * (column - start) * length;
        const size_t row = column / grid->fast.modes, own = row == 0 ? grid->slow.cut + 1
                                                            : row <= grid->middle.cut ? length
                                                                                      : 0;
        for (size_t i = row == 0 ? 2 : 0; goes_out && i < 2 * own; i++)
            line[i] *= 2;
        if (!goes_out)
            memset(line + 2 * own, 0, 2 * (length - own) * sizeof *line);
        if (!goes_out && row == 0)
            line[1] = 0;
    }
}

static void give_inputs(const void *context, size_t first, size_t count, double *fields,
                        size_t pitch) {
    const round_call *c = context;
    const sweep *s = c->sweep;
    const sweep_round *r = c->round;
    _Alignas(64) double scratch[2 * MOST_TRANSFORMS * CHUNK];
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t now = expint_stride(xp_least(CHUNK, count - done));
        const double *bases[BASES];
        point_at_modes(s, c->call, first + done, bases);
        bases[BASE_OUT] = scratch;
        if (r->gives)
            kernel_run(&r->give, bases, now);
        for (size_t i = 0; i < r->inputs; i++) {
            const bool is_direct = r->direct[i] != NO_VALUE;
            const size_t gap = is_direct ? s->model->stride : CHUNK;
            const double *re =
                is_direct ? bases[BASE_STATE] + (size_t)r->direct[i] * gap : scratch + 2 * i * gap;
            s->kernels->interleave(now, re, re + gap, fields + i * pitch + 2 * done);
        }
    }
    for (size_t i = 0; i < r->inputs; i++)
        mind_mirror_plane(&s->model->grid, first, count, true, fields + i * pitch);
}

static void take_products(const void *context, size_t first, size_t count, double *fields,
                          size_t pitch) {
    const round_call *c = context;
    const sweep *s = c->sweep;
    const size_t products = c->round->products, gap = c->finishes ? CHUNK : s->model->stride;
    _Alignas(64) double scratch[2 * MOST_TRANSFORMS * CHUNK];
    for (size_t i = 0; i < products; i++) {
        mind_mirror_plane(&s->model->grid, first, count, false, fields + i * pitch);
        memset(fields + i * pitch + 2 * count, 0,
               2 * (expint_stride(count) - count) * sizeof *fields);
    }
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t now = expint_stride(xp_least(CHUNK, count - done));
        double *planes = c->finishes ? scratch : s->products + first + done;
        for (size_t i = 0; i < products; i++)
            s->kernels->separate(now, fields + i * pitch + 2 * done, planes + 2 * i * gap,
                                 planes + (2 * i + 1) * gap);
        const double *bases[BASES];
        point_at_modes(s, c->call, first + done, bases);
        bases[BASE_PRODUCTS] = scratch;
        if (c->finishes)
            kernel_run(&s->finish, bases, now);
    }
}

static void run_with_coordinates(const work_grid *grid, const kernel *k, size_t block,
                                 double *values) {
    _Alignas(64) double places[3 * CHUNK];
    for (size_t first = 0; first < grid->block_size; first += CHUNK) {
        const size_t count = xp_least(CHUNK, grid->block_size - first);
        work_grid_locate(grid, block, first, count, places, CHUNK);
        kernel_run(k, (const double *[BASES]){[BASE_OUT] = values + first, [BASE_PLACES] = places},
                   count);
    }
}

static inline void multiply_block(const void *context, size_t block, size_t count, double *fields) {
    const sweep_round *r = context;
    const double *bases[] = {
        [BASE_OUT] = fields, [BASE_TABLES] = r->tables + block * r->table_count * count};
    if (r->uses_coordinates)
        run_with_coordinates(r->grid, &r->multiply, block, fields);
    else if (r->multiplies)
        kernel_run(&r->multiply, bases, count);
}

static point_work work_of(const sweep_round *r) {
    return (point_work){r->inputs, r->products, multiply_block, r};
}

static void run_in_box(const sweep *s, size_t index, const evaluation *call) {
    const sweep_round *r = &s->rounds[index];
    const round_call c = {s, r, call, index == 0 && s->result != GIVES_DENSITIES};
    transform *t = r->grid->transform;
    if (r->inputs > 0)
        transform_from_modes(t, r->inputs, give_inputs, &c);
    if (index == 0 && s->result == GIVES_VALUES)
        return;
    if (s->result != GIVES_IMPORT)
        transform_products(t, work_of(r));
    transform_to_modes(t, r->products, take_products, &c);
}

static inline void run_on_line(const sweep *s, size_t index, const evaluation *call) {
    const sweep_round *r = &s->rounds[index];
    work_grid *grid = r->grid;
    line_transform *line = &grid->line;
    if (r->gives) {
        const double *bases[BASES];
        point_at_modes(s, call, 0, bases);
        bases[BASE_OUT] = grid->modes;
        kernel_run(&r->give, bases, line->stride);
    }
    for (size_t i = 0; i < r->inputs; i++)
        line->kernels->to_values(line,
                                 r->direct[i] != NO_VALUE
                                     ? call->y + (size_t)r->direct[i] * line->stride
                                     : grid->modes + 2 * i * line->stride,
                                 grid->values + i * grid->pitch);
    multiply_block(r, 0, grid->block_size, grid->values);
    for (size_t i = 0; i < r->products && (index > 0 || s->result != GIVES_VALUES); i++)
        line->kernels->to_modes(line, grid->values + i * grid->pitch,
                                s->products + 2 * i * line->stride);
}

/* Not when it is built, since the ranks must be together for a transform. */
static void prepare(sweep *s) {
    s->is_prepared = true;
    if (s->constants_sweep)
        sweep_run(s->constants_sweep, &(evaluation){.out = s->constants});
    for (const sweep_round *r = s->rounds; r < s->rounds + s->round_count; r++)
        for (size_t block = 0; r->table_count > 0 && block < r->grid->blocks; block++)
            run_with_coordinates(r->grid, &r->tabulate, block,
                                 r->tables + block * r->table_count * r->grid->block_size);
}

void sweep_run(sweep *s, const evaluation *call) {
    const size_t stride = s->model->stride;
    const bool is_line = s->model->grid.dimensions == 1;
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
    if ((is_line || s->round_count == 0) && s->result != GIVES_VALUES &&
        s->result != GIVES_DENSITIES && stride > 0) {
        const double *bases[BASES];
        point_at_modes(s, call, 0, bases);
        kernel_run(&s->finish, bases, stride);
    }
}

void sweep_slab(const sweep *s, size_t slab, double *values) {
    const work_grid *grid = s->rounds->grid;
    if (grid->transform)
        transform_read_slab(grid->transform, work_of(s->rounds), slab, values);
    for (size_t i = 0; !grid->transform && i < s->count; i++)
        memcpy(values + i * grid->block_size, grid->values + i * grid->pitch,
               grid->line.points * sizeof *values);
}

void sweep_import_slab(const sweep *s, size_t slab, const double *values) {
    const work_grid *grid = s->rounds->grid;
    if (grid->transform)
        transform_write_slab(grid->transform, s->count, slab, values);
    for (size_t i = 0; !grid->transform && i < s->count; i++)
        memcpy(grid->values + i * grid->pitch, values + i * grid->block_size,
               grid->line.points * sizeof *values);
}

void sweep_add_densities(sweep *s, const evaluation *call, const uint32_t *bin_of_mode,
                         size_t pitch, double *sums) {
    _Alignas(64) double densities[MOST_DENSITIES * CHUNK];
    const size_t modes = s->model->grid.count, count = s->count;
    sweep_run(s, call);
    for (size_t first = 0; first < modes; first += CHUNK) {
        const size_t now = xp_least(CHUNK, modes - first);
        const double *bases[BASES];
        point_at_modes(s, call, first, bases);
        bases[BASE_OUT] = densities;
        kernel_run(&s->finish, bases, expint_stride(now));
        for (size_t i = 0; bin_of_mode && i < now; i++)
            for (size_t d = 0; d < count; d++)
                sums[d * pitch + bin_of_mode[first + i]] += densities[d * CHUNK + i];
        for (size_t d = 0; !bin_of_mode && d < count; d++) {
            double total = 0;
#pragma omp simd reduction(+ : total)
            for (size_t i = 0; i < now; i++)
                total += densities[d * CHUNK + i];
            sums[d * pitch] += total;
        }
    }
}

void sweep_means(sweep *s, const evaluation *call, double *means) {
    memset(means, 0, s->count * sizeof *means);
    sweep_add_densities(s, call, NULL, 1, means);
    team_sum(s->model->base.team, means, s->count);
}
