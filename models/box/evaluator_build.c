#include "models/box/evaluator.h"

box_evaluator *box_evaluator_create(workspace *w, const evaluation_plan *plan, work_grid **grids,
                                    const spectral_grid *modes) {
    box_evaluator *s = KEPT(w, box_evaluator, 1);
    *s = (box_evaluator){
        .plan = plan,
        .base = {plan->request.result, plan->request.count, NULL},
        .rounds = KEPT(w, grid_round, plan->round_count),
        .round_count = plan->round_count,
        .of_constants =
            plan->constants ? box_evaluator_create(w, plan->constants, grids, modes) : NULL};
    for (size_t i = 0; i < plan->round_count; i++) {
        const round_plan *r = &plan->rounds[i];
        const size_t fields = r->inputs > r->products ? r->inputs : r->products;
        s->rounds[i] = (grid_round){.plan = *r,
                                    .grid = work_grid_for(w, grids, modes, r->points, fields,
                                                          plan->request.use == IN_STEPS)};
    }
    return s;
}

/* Otherwise the last products go straight from the transform into the finish. */
static bool stores_last_products(const box_evaluator *s, const spectral_grid *modes) {
    return s->base.result != GIVES_VALUES &&
           (modes->dimensions == 1 || s->base.result == GIVES_DENSITIES);
}

static size_t stored_products(const box_evaluator *s, const spectral_grid *modes) {
    size_t most = 0;
    for (size_t i = stores_last_products(s, modes) ? 0 : 1; i < s->round_count; i++)
        most = s->rounds[i].plan.products > most ? s->rounds[i].plan.products : most;
    return most;
}

double box_evaluator_bytes(const box_evaluator *s, const spectral_grid *modes) {
    const box_evaluator *constants = s->of_constants;
    double doubles = 2 *
                     (double)(stored_products(s, modes) + (constants ? constants->base.count : 0)) *
                     (double)expint_stride(modes->count);
    for (const grid_round *r = s->rounds; r < s->rounds + s->round_count; r++) {
        const size_t *n = r->grid->grid.points;
        doubles += (double)r->plan.tables * (double)(n[0] + 64) *
                   (double)(modes->dimensions > 1 ? n[1] + 32 : 1) *
                   (double)xp_pieces(n[2], modes->comm.size);
    }
    return doubles * sizeof(double) + (constants ? box_evaluator_bytes(constants, modes) : 0);
}

void box_evaluator_build(workspace *w, box_evaluator *s, const mode_arrays *modes,
                         const double *tables) {
    const size_t stride = modes->stride;
    s->modes = modes;
    s->tables = tables;
    s->product_doubles = 2 * stored_products(s, &modes->grid) * stride;
    s->products = workspace_keep_doubles(w, s->product_doubles);
    if (s->of_constants) {
        box_evaluator_build(w, s->of_constants, modes, tables);
        s->constants = workspace_keep_doubles(w, 2 * s->of_constants->base.count * stride);
    }
    pitches on_modes;
    for (size_t base = 0; base < XP_COUNT(on_modes.of); base++)
        on_modes.of[base] = stride;
    for (size_t i = 0; i < s->round_count; i++) {
        grid_round *r = &s->rounds[i];
        transform *t = r->grid->transform;
        r->transform = t && s->plan->request.use == IN_STEPS ? transform_quick(t) : t;
        r->blocks = t ? transform_blocks(r->transform) : 1;
        r->block_size = t ? BLOCK_POINTS : expint_stride(r->grid->line.points);
        pitches on_points = {{[BASE_OUT] = t ? BLOCK_POINTS : r->grid->line.room,
                              [BASE_TABLES] = r->block_size,
                              [BASE_PLACES] = BLOCK_POINTS}};
        on_modes.of[BASE_OUT] = t ? transform_mode_pitch(r->transform) : stride;
        if (r->plan.give.count > 0)
            r->give = kernel_make(w, &r->plan.give, on_modes);
        if (r->plan.multiply.count > 0)
            r->multiply = kernel_make(w, &r->plan.multiply, on_points);
        on_points.of[BASE_OUT] = r->block_size;
        if (r->plan.tables > 0)
            r->tabulate = kernel_make(w, &r->plan.tabulate, on_points);
        r->tables = workspace_keep_doubles(w, r->blocks * r->plan.tables * r->block_size);
    }
    if (s->round_count > 0 && s->rounds->transform && !stores_last_products(s, &modes->grid))
        on_modes.of[BASE_PRODUCTS] = transform_mode_pitch(s->rounds->transform);
    s->finishes_in_chunks = modes->grid.column_starts && s->round_count > 0;
    on_modes.of[BASE_OUT] =
        s->base.result == GIVES_DENSITIES || s->finishes_in_chunks ? CHUNK : stride;
    if (s->base.result != GIVES_VALUES)
        s->finish = kernel_make(w, &s->plan->finish, on_modes);
    s->plan = NULL;
}
