/* The space of Fourier modes in a periodic box, in one to three dimensions. */
#include "models/box/box_model.h"

#include "expint/base/blocks.h"

static double wavenumber(const model *m, size_t entry) {
    return sqrt(mode_array(&((const box_model *)m)->modes, MODE_K_SQUARED)[entry]);
}

static void wavevector(const model *m, size_t entry, double k[3]) {
    for (size_t d = 0; d < 3; d++)
        k[d] = mode_array(&((const box_model *)m)->modes, MODE_KX + d)[entry];
}

static double band_wavenumber(const model *m, size_t band) {
    return (double)band * ((const box_model *)m)->modes.band_width;
}

static void report_averages(const model *m, const model_averages *averages, report *r) {
    const box_model *self = (const box_model *)m;
    balances_report(&self->text.balances, NULL, self->modes.band_width, averages->sums, r);
    if (self->gradient)
        flow_report(&self->flow, averages, r);
}

/* The mean of a real field is real, and that of a complex one is kept in its first component. */
static bool is_free(const model *m, size_t offset) {
    const mode_arrays *modes = &((const box_model *)m)->modes;
    const size_t plane = offset / modes->stride;
    const text_field *f = field_at(m, offset);
    if (!is_mean(m, offset))
        return mode_array(modes, MODE_WEIGHT)[offset % modes->stride] > 0;
    return f->kind == COMPLEX_FIELD ? plane / 2 == f->first : plane % 2 == 0;
}

/* One probe shows the mean of a steady polynomial. Of anything else, it must be proven. */
static bool may_move_mean_unseen(const text_build *b, size_t component) {
    const field *f = field_of_part(b->equations, component);
    for (size_t part = f->first; part < f->first + f->parts; part++) {
        const graded terms = grade(b->equations->graph, b->split->source[part], 0);
        expression source = add(b->equations->graph, terms.linear, terms.rest);
        if (source->depends & (ON_TIME | ON_FIELDS_BY_FUNCTION) &&
            without_mean(b->equations->graph, source, NULL) != source)
            return true;
    }
    return false;
}

/* A mean that nothing can change would only add an exponent of 0. The real models that were built
 * in never counted theirs. */
static void find_kept_means(const text_build *b, box_model *self) {
    model *m = &self->text.base;
    const xp_shape shape = model_shape(m);
    double *y = workspace_keep_doubles(b->workspace, 3 * shape.length), *v = y + shape.length,
           *out = v + shape.length;
    random_stream stream = random_start(0, 0);
    probe_state(m, &stream, smooth_probe(m), y);
    probe_state(m, &stream, smooth_probe(m), v);
    m->ops->tangent(m, M_LN2, y, 1, v, out);
    xp_add_blocks(&m->problem, v, out);
    const bool is_left_out = self->text.kind->was_built_in && !m->grid.is_complex;
    for (size_t c = 0; c < shape.components; c++, out += 2 * shape.stride) {
        const size_t at = model_rates_of(m, c);
        const bool has_rate = m->problem.diagonal[at] != 0 ||
                              (m->problem.diagonal_imag && m->problem.diagonal_imag[at] != 0);
        double largest = 0;
        for (size_t i = 0; i < 2 * shape.stride; i++)
            largest = fmax(largest, fabs(out[i]));
        self->text.keeps_mean[c] =
            is_left_out || (!has_rate && hypot(out[0], out[shape.stride]) <= 1e-12 * largest &&
                            !may_move_mean_unseen(b, c));
    }
}

static void read_keys(text_build *b) {
    if (b->text->purpose != TO_RUN)
        return;
    box_read_forcing(b);
    box_read_random_start(b);
    if (b->equations->velocity_field)
        flow_read(b->request->settings, &((box_model *)b->text)->flow);
}

/* Where no linear term makes a mode grow, it and its conjugate cannot drift apart, so both may be
 * kept. The norms of the step control then count both, as they always have for the flows that state
 * their saturation. */
static void choose_layout(text_build *b) {
    equations *eq = b->equations;
    const bool needs_independent_modes = b->has_tangents || b->text->purpose != TO_RUN,
               is_stable_flow = eq->has_saturations && b->split->is_stable &&
                                eq->field_count == 1 && eq->fields->kind != COMPLEX_FIELD;
    eq->space.grid.halves_mirror_plane = needs_independent_modes || !is_stable_flow;
}

static evaluator *plan(text_build *b, evaluation_request request) {
    const evaluation_plan *made = plan_evaluation(b->equations, &b->tables, request);
    work_grid **grids = &((box_model *)b->text)->grids;
    return &box_evaluator_create(b->workspace, made, grids, &b->equations->space.grid)->base;
}

static void count_transforms(text_model *text) {
    const box_evaluator *s = (box_evaluator *)text->evaluators.source;
    for (const grid_round *r = s->rounds; r < s->rounds + s->round_count; r++) {
        text->to_grid += r->plan.inputs;
        text->to_modes += r->plan.products;
        for (int d = 0; d < 3; d++)
            if (r->grid->grid.points[d] > text->largest_grid[d])
                text->largest_grid[d] = r->grid->grid.points[d];
    }
}

/* Gives the table of each field's weight, or NO_TABLE for that of the modes. A field that the
 * energy lacks counts with half its square. */
static void plan_weights(text_build *b, size_t *tables) {
    const equations *eq = b->equations;
    graph *g = eq->graph;
    expression energy = has_spectrum(eq, eq->quantities)
                            ? quadratic_density(eq, eq->quantities[0].value)
                            : g->zero,
               plain = scale(g, 0.5, at_place(g, PLACE_MULTIPLICITY));
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        expression weight = weight_in(g, energy, 2 * f->first,
                                      f->kind == COMPLEX_FIELD ? scale(g, 0.5, plain) : plain);
        tables[i] = weight == plain ? NO_TABLE : tables_add(&b->tables, weight);
    }
}

static size_t slab_doubles(const text_build *b) {
    const size_t *points = b->equations->space.grid.points;
    size_t fields = 0;
    for (const evaluator *e = b->planned; e; e = e->next)
        if (e->result == GIVES_VALUES && e->count > fields)
            fields = e->count;
    return fields * expint_stride(points[0] * points[1]);
}

static void check_memory(const text_build *b, const box_model *self, double bands) {
    const size_t parts = b->equations->parts;
    size_t coupled = 0;
    for (size_t part = 0; part < parts; part++)
        coupled += b->split->coupling.is_coupled[part];
    /* The blocks of A, and the vectors that the integrator makes of them. */
    const size_t for_blocks = coupled * coupled + 2 * coupled * (coupled - (coupled > 0));
    const double stride = (double)self->modes.stride, state = 2 * (double)parts * stride,
                 tables = (double)(MODE_ARRAYS + b->tables.count + parts + for_blocks) * stride,
                 rows_of_bands = (2 + (double)box_density_slices(self->modes.grid.count, bands)) *
                                 (double)(b->text->balances.columns + 2);
    double bytes =
        work_grids_bytes(self->grids) +
        (tables + state + (double)slab_doubles(b) + rows_of_bands * bands) * sizeof(double);
    for (const evaluator *e = b->planned; e; e = e->next)
        bytes += box_evaluator_bytes((const box_evaluator *)e, &self->modes.grid);
    workspace_require(b->workspace,
                      model_check_memory(b->request, "model.points", bytes, state * sizeof(double),
                                         b->workspace->error));
}

static void lay_out_modes(text_build *b, box_model *self) {
    mode_arrays *modes = &self->modes;
    const spectral_grid *grid = &b->equations->space.grid;
    *modes = (mode_arrays){*grid, expint_stride(grid->count),
                           .band_width = spectral_least_wavenumber(grid)};
    const double bands = round(spectral_greatest_wavenumber(grid) / modes->band_width) + 1;
    check_memory(b, self, bands);
    b->text->balances.bins = modes->bands = (size_t)bands;
    box_prepare_densities(b);
    self->slab = workspace_keep_doubles(b->workspace, slab_doubles(b));
    modes->arrays = workspace_keep_doubles(b->workspace, MODE_ARRAYS * modes->stride);
    mode_arrays_fill(modes);
    b->tables.modes = modes;
}

static int reduce(double *largest, double *sums, size_t count, void *user) {
    const model *m = user;
    *largest = comm_largest(m->comm, *largest);
    comm_sum(m->comm, sums, count);
    return 0;
}

static void describe_state(const text_build *b, const spectral_grid *grid, model *m) {
    const equations *eq = b->equations;
    model_set_line(m, grid->points[0], 1, "x", b->part_names);
    m->grid.dimensions = grid->dimensions;
    m->grid.is_periodic = true;
    m->grid.keeps_sphere = grid->column_starts != NULL;
    for (int d = 0; d < grid->dimensions; d++) {
        m->grid.points[d] = grid->points[d];
        m->grid.spacing[d] = grid->length[d] / (double)grid->points[d];
    }
    m->grid.slab_size = grid->points[0] * grid->points[1];
    m->grid.first_slab = comm_share_start(grid->comm, grid->comm.rank, grid->points[2]);
    m->grid.slabs = comm_share(grid->comm, grid->comm.rank, grid->points[2]);
    m->problem.size = grid->count;
    m->problem.is_complex = true;
    m->problem.reduce = grid->comm.size > 1 ? reduce : NULL;
    m->global_size = spectral_all_modes(grid);
    m->first_entry = grid->first;
    /* The mean of an envelope with a known saturation is a mode like any other. */
    const bool counts_mean = eq->has_saturations && is_one_complex_field(eq);
    m->fixed_entries = grid->first == 0 && grid->count > 0 && !counts_mean;
    /* In a vorticity the noise of the products grows with k^2, and its modes hardly fall. */
    if (grid->is_mixed)
        m->least_atol = grid->dimensions == 3 ? 1e-8 : 1e-6;
    for (size_t part = 0; part < eq->parts; part++)
        if (eq->start_kind != START_FILE && eq->start[part]->depends & ON_TIME)
            m->starts_rough = true;
}

static void build(text_build *b) {
    box_model *self = (box_model *)b->text;
    text_model *text = b->text;
    size_t weights[MOST_PARTS] = {0};
    count_transforms(text);
    box_plan_fields(b);
    if (text->purpose == TO_RUN)
        box_plan_losses(b);
    if (text->purpose == TO_RUN && b->equations->velocity_field)
        box_plan_velocity(b);
    plan_weights(b, weights);
    lay_out_modes(b, self);
    describe_state(b, &self->modes.grid, &text->base);
    text->tables = tables_fill(&b->tables);
    for (size_t i = 0; i < b->equations->field_count; i++)
        text->fields[i].weights = weights[i] == NO_TABLE
                                      ? mode_array(&self->modes, MODE_WEIGHT)
                                      : text->tables + weights[i] * self->modes.stride;
    work_grids_build(b->workspace, self->grids, b->request, &text->base);
    for (evaluator *e = b->planned; e; e = e->next)
        box_evaluator_build(b->workspace, (box_evaluator *)e, &self->modes, text->tables);
}

static void declare_statistics(text_build *b) {
    box_model *self = (box_model *)b->text;
    if (self->gradient)
        box_declare_flow(b);
    if (b->text->evaluators.tangent && b->text->base.comm.size == 1)
        find_kept_means(b, self);
}

static const model_ops MODEL_OPS = {.wavenumber = wavenumber,
                                    .band_wavenumber = band_wavenumber,
                                    .kick = box_kick,
                                    .observe_numbers = box_observe_numbers,
                                    .sample = box_sample_flow,
                                    .report_averages = report_averages,
                                    .unresolved = box_unresolved,
                                    .report_state = box_report_state,
                                    .begin_export = box_begin_export,
                                    .export_slab = box_export_slab,
                                    .import_slab = box_import_slab,
                                    .end_import = box_end_import,
                                    .shift = box_shift,
                                    .constrain = box_constrain};

const space_ops BOX_SPACE = {.model_bytes = sizeof(box_model),
                             .ops = &MODEL_OPS,
                             .read_keys = read_keys,
                             .choose_layout = choose_layout,
                             .plan = plan,
                             .build = build,
                             .declare_statistics = declare_statistics,
                             .set_force = box_set_force,
                             .evaluate = box_run,
                             .add_by_band = box_add_by_band,
                             .totals = box_totals,
                             .draw_start = box_draw_start,
                             .wavevector = wavevector,
                             .is_free = is_free,
                             .warn_of_losses = box_warn_of_losses};
