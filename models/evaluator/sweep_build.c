#include "models/evaluator/sweep.h"

#include <string.h>

sweep *sweep_create(workshop *w, const sweep_plan *plan, work_grid **grids,
                    const spectral_grid *modes) {
    sweep *s = KEPT(w, sweep, 1);
    *s = (sweep){.plan = plan,
                 .kernels = XP_PICK_VARIANT(sweep_kernels),
                 .result = plan->request.result,
                 .count = plan->request.count,
                 .rounds = KEPT(w, sweep_round, plan->round_count),
                 .round_count = plan->round_count,
                 .constants_sweep =
                     plan->constants ? sweep_create(w, plan->constants, grids, modes) : NULL};
    for (size_t i = 0; i < plan->round_count; i++) {
        const round_plan *r = &plan->rounds[i];
        s->rounds[i] =
            (sweep_round){.grid = work_grid_for(w, grids, modes, r->points,
                                                r->inputs > r->products ? r->inputs : r->products),
                          .inputs = r->inputs,
                          .products = r->products,
                          .table_count = r->tables,
                          .gives = r->give.count > 0,
                          .multiplies = r->multiply.count > 0,
                          .uses_coordinates = r->uses_coordinates};
        memcpy(s->rounds[i].direct, r->direct, sizeof r->direct);
    }
    return s;
}

/* Otherwise the last products go straight from the transform into the finish. */
static bool stores_last_products(const sweep *s, const spectral_grid *modes) {
    return s->result != GIVES_VALUES && (modes->dimensions == 1 || s->result == GIVES_DENSITIES);
}

static size_t stored_products(const sweep *s, const spectral_grid *modes) {
    size_t most = 0;
    for (size_t i = stores_last_products(s, modes) ? 0 : 1; i < s->round_count; i++)
        most = s->rounds[i].products > most ? s->rounds[i].products : most;
    return most;
}

double sweep_bytes(const sweep *s, const spectral_grid *modes) {
    const sweep *constants = s->constants_sweep;
    double doubles = 2 * (double)(stored_products(s, modes) + (constants ? constants->count : 0)) *
                     (double)expint_stride(modes->count);
    for (const sweep_round *r = s->rounds; r < s->rounds + s->round_count; r++) {
        const size_t *n = r->grid->grid.points;
        doubles += (double)r->table_count * (double)(n[0] + 8) * (double)n[1] *
                   (double)xp_pieces(n[2], modes->team.size);
    }
    return doubles * sizeof(double) + (constants ? sweep_bytes(constants, modes) : 0);
}

void sweep_build(workshop *w, sweep *s, const spectral_model *m, const double *tables) {
    const size_t stride = m->stride;
    s->model = m;
    s->tables = tables;
    s->products = workshop_keep_doubles(w, 2 * stored_products(s, &m->grid) * stride);
    if (s->constants_sweep) {
        sweep_build(w, s->constants_sweep, m, tables);
        s->constants = workshop_keep_doubles(w, 2 * s->constants_sweep->count * stride);
    }
    pitches on_modes;
    for (size_t base = 0; base < XP_COUNT(on_modes.of); base++)
        on_modes.of[base] = stride;
    pitches giving = on_modes;
    giving.of[BASE_OUT] = m->grid.dimensions == 1 ? stride : CHUNK;
    for (size_t i = 0; i < s->round_count; i++) {
        const round_plan *plan = &s->plan->rounds[i];
        sweep_round *r = &s->rounds[i];
        const work_grid *grid = r->grid;
        pitches on_points = {
            {[BASE_OUT] = grid->pitch, [BASE_TABLES] = grid->block_size, [BASE_PLACES] = CHUNK}};
        if (r->gives)
            r->give = kernel_make(w, &plan->give, giving);
        if (r->multiplies)
            r->multiply = kernel_make(w, &plan->multiply, on_points);
        on_points.of[BASE_OUT] = grid->block_size;
        if (r->table_count > 0)
            r->tabulate = kernel_make(w, &plan->tabulate, on_points);
        r->tables = workshop_keep_doubles(w, grid->blocks * r->table_count * grid->block_size);
    }
    on_modes.of[BASE_PRODUCTS] = stores_last_products(s, &m->grid) ? stride : CHUNK;
    on_modes.of[BASE_OUT] = s->result == GIVES_DENSITIES ? CHUNK : stride;
    if (s->result != GIVES_VALUES)
        s->finish = kernel_make(w, &s->plan->finish, on_modes);
    s->plan = NULL;
}
