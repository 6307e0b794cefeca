/* Plans and builds a periodic model. */
#include "models/evaluator/text_box.h"

#include "models/evaluator/probe_states.h"

enum { FROM_START, RANDOM };

typedef struct {
    text_build *build;
    const equations *equations;
    graph *graph;
    text_box *box; /* in scratch, until there is a model */
    work_grid *grids;
    size_t viscous_table;
} box_build;

static void plan(box_build *b, int which, sweep_request request) {
    const sweep_plan *made = plan_sweep(b->equations, &b->build->tables, request);
    b->box->sweeps[which] =
        sweep_create(b->graph->workspace, made, &b->grids, &b->equations->space.grid);
}

static void plan_repeated(box_build *b, int which, sweep_result result, const expression *wanted,
                          size_t count) {
    plan(b, which,
         (sweep_request){.result = result, .wanted = wanted, .count = count, .is_repeated = true});
}

static void plan_once(box_build *b, int which, sweep_result result, const expression *wanted,
                      size_t count) {
    plan(b, which, (sweep_request){.result = result, .wanted = wanted, .count = count});
}

static void count_transforms(const sweep *s, text_model *text) {
    for (const sweep_round *r = s->rounds; r < s->rounds + s->round_count; r++) {
        text->to_grid += r->inputs;
        text->to_modes += r->products;
        for (int d = 0; d < 3; d++)
            if (r->grid->grid.points[d] > text->largest_grid[d])
                text->largest_grid[d] = r->grid->grid.points[d];
    }
}

static void plan_states(box_build *b, bool starts_from_file) {
    const equations *eq = b->equations;
    graph *g = b->graph;
    expression parts[MOST_PARTS], start[MOST_PARTS];
    bool is_constrained = false;
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        for (size_t part = f->first; part < f->first + f->parts; part++) {
            parts[part] = state_part(g, part);
            start[part] = b->build->text->fields[i].starts_at_random ? g->zero : eq->start[part];
        }
    }
    if (!starts_from_file)
        plan_once(b, BOX_START, GIVES_STATE, start, eq->parts);
    plan_once(b, BOX_EXPORT, GIVES_VALUES, parts, eq->parts);
    plan_once(b, BOX_IMPORT, GIVES_IMPORT, NULL, eq->parts);
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        if (f->kind == SOLENOIDAL_FIELD)
            project(g, eq->space.dimensions, parts + f->first);
        is_constrained = is_constrained || f->kind == SOLENOIDAL_FIELD;
    }
    if (is_constrained)
        plan(b, BOX_PROJECTION,
             (sweep_request){
                 .result = GIVES_STATE, .wanted = parts, .count = eq->parts, .is_in_place = true});
}

static void plan_exact(box_build *b) {
    const equations *eq = b->equations;
    expression errors[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        errors[part] = subtract(b->graph, eq->exact[part], state_part(b->graph, part));
    plan_once(b, BOX_EXACT, GIVES_VALUES, eq->exact, eq->parts);
    plan_repeated(b, BOX_ERROR, GIVES_VALUES, errors, eq->parts);
}

static expression offset_in(const equations *eq, int direction) {
    const spectral_grid *grid = &eq->space.grid;
    return constant(eq->graph, M_LOG10E / (direction + 1) * grid->length[direction] /
                                   (double)grid->points[direction]);
}

static expression move_off_grid(graph *g, expression e, const void *eq) {
    return e->op == OP_PLACE && e->index <= PLACE_Z ? add(g, e, offset_in(eq, e->index)) : NULL;
}

/* What the kept modes miss of a function. It is taken between the points, since on them a mode
 * beyond the grid looks like a lower one. */
static expression missed_part(const equations *eq, expression given) {
    graph *g = eq->graph;
    if (given->is_kept)
        return g->zero;
    expression phase = g->zero;
    for (int d = 0; d < eq->space.dimensions; d++)
        phase =
            add(g, phase, multiply(g, offset_in(eq, d), at_place(g, (place_kind)(PLACE_KX + d))));
    expression even = filter(g, apply(g, OP_COS, phase, NULL), false, given),
               moved = add(g, even, filter(g, apply(g, OP_SIN, phase, NULL), true, given));
    return subtract(g, rewrite(g, given, move_off_grid, eq), moved);
}

static void plan_losses(box_build *b, bool starts_from_file) {
    const equations *eq = b->equations;
    graph *g = b->graph;
    expression squares[4 * MOST_PARTS];
    size_t count = 0;
    for (size_t i = 0; i < 2 * eq->field_count && count + 2 <= MOST_TRANSFORMS / 2; i++) {
        const field *f = &eq->fields[i / 2];
        const bool is_start = i % 2 == 0;
        if (is_start && (starts_from_file || b->build->text->fields[i / 2].starts_at_random))
            continue;
        expression all = g->zero, lost = g->zero;
        for (size_t part = f->first; part < f->first + f->parts; part++) {
            expression given = is_start ? eq->given_start[part] : b->build->split->force[part];
            all = add(g, all, multiply(g, given, given));
            expression missed = missed_part(eq, given);
            lost = add(g, lost, multiply(g, missed, missed));
        }
        if (lost == g->zero ||
            (is_start && all->depends & ON_TIME)) /* random values are meant to be cut */
            continue;
        b->box->given_functions[count / 2] =
            workspace_text(g->workspace, "the %s %s", is_start ? "start of" : "force on", f->name);
        squares[count++] = all;
        squares[count++] = lost;
    }
    if (count > 0)
        plan(
            b, BOX_LOSSES,
            (sweep_request){
                .result = GIVES_DENSITIES, .wanted = squares, .count = count, .is_unpadded = true});
}

static quantity default_picture(graph *g, const field *f) {
    expression first = state_part(g, f->first);
    if (f->kind == REAL_FIELD)
        return (quantity){.name = f->name, .value = first};
    const pair both = {first, state_part(g, f->first + 1)};
    if (f->kind == COMPLEX_FIELD)
        return (quantity){.name = workspace_text(g->workspace, "abs_%s", f->name),
                          .value = pair_function(g, OP_ABS, both).re};
    return (quantity){.name = workspace_text(g->workspace, "curl_%s", f->name),
                      .value = subtract(g, partial(g, 0, both.im), partial(g, 1, both.re))};
}

static void plan_pictures(box_build *b) {
    const equations *eq = b->equations;
    const size_t count =
        eq->picture_count > 0 ? eq->picture_count : xp_least(eq->field_count, MOST_PICTURES);
    expression values[MOST_PICTURES];
    b->box->picture_columns = "x,y";
    for (size_t i = 0; i < count; i++) {
        const quantity picture =
            eq->picture_count > 0 ? eq->pictures[i] : default_picture(b->graph, &eq->fields[i]);
        values[i] = picture.value;
        b->box->picture_columns =
            workspace_text(b->graph->workspace, "%s,%s", b->box->picture_columns, picture.name);
    }
    plan_once(b, BOX_PICTURES, GIVES_VALUES, values, count);
}

static expression fix_wavenumber(graph *g, expression e, const void *k) {
    const double value = *(const double *)k;
    return e->op != OP_PLACE ? NULL
                             : constant(g, e->index == PLACE_K_SQUARED ? value * value : value / 2);
}

/* The terms of a rate that grow with the wavenumber; the others are a drag. */
static expression viscous_part(graph *g, expression rate, double k) {
    expression core = NULL;
    const double factor = peel(g, rate, &core), half = k / 2;
    if (core->op == OP_ADD)
        return scale(g, factor,
                     rebuild(g, core, viscous_part(g, core->a, k), viscous_part(g, core->b, k)));
    return fabs(rewrite(g, rate, fix_wavenumber, &k)->value) >
                   fabs(rewrite(g, rate, fix_wavenumber, &half)->value)
               ? rate
               : g->zero;
}

static void plan_velocity(box_build *b) {
    const equations *eq = b->equations;
    const size_t first = b->box->velocity_component = eq->velocity_field->first;
    const expression gradient[] = {eq->velocity[0], partial(b->graph, 0, eq->velocity[0])};
    if (eq->velocity_field->kind != SOLENOIDAL_FIELD ||
        eq->velocity[0] != state_part(b->graph, first))
        plan_once(b, BOX_VELOCITY, GIVES_MODES, eq->velocity, (size_t)eq->space.dimensions);
    b->viscous_table =
        tables_add(&b->build->tables, viscous_part(b->graph, b->build->split->rate[first].re,
                                                   spectral_greatest_wavenumber(&eq->space.grid)));
    plan_once(b, BOX_GRADIENT, GIVES_VALUES, gradient, XP_COUNT(gradient));
}

static void plan_sweeps(box_build *b, int start, bool has_exact) {
    const equations *eq = b->equations;
    text_build *build = b->build;
    text_model *text = build->text;
    plan(b, BOX_SOURCE,
         (sweep_request){.result = GIVES_STATE,
                         .wanted = build->split->source,
                         .count = eq->parts,
                         .is_repeated = true,
                         .is_quick = true});
    count_transforms(b->box->sweeps[BOX_SOURCE], text);
    plan_states(b, start == INITIAL_FILE);
    const expression *balances = balances_plan(eq, build->split, &text->balances),
                     *series = series_plan(eq, build->split);
    if (text->purpose != TO_RUN) {
        plan_repeated(b, BOX_NONLINEAR, GIVES_STATE, build->split->nonlinear, eq->parts);
        plan_repeated(b, BOX_RATES, GIVES_DENSITIES, text_rates(build), eq->quantity_count);
        return;
    }
    plan_repeated(b, BOX_BALANCES, GIVES_DENSITIES, balances, text->balances.columns);
    plan_repeated(b, BOX_SERIES, GIVES_DENSITIES, series, eq->quantity_count + 1);
    plan_repeated(b, BOX_ENERGY, GIVES_DENSITIES, series, 2);
    plan_losses(b, start == INITIAL_FILE);
    if (text_wants_tangents(build))
        plan_repeated(b, BOX_TANGENT, GIVES_STATE, text_tangents(build), eq->parts);
    if (has_exact)
        plan_exact(b);
    if (eq->space.dimensions > 1)
        plan_pictures(b);
    if (eq->velocity_field)
        plan_velocity(b);
}

/* Returns the table of each field's weight, or SIZE_MAX for the plain one. */
static size_t *plan_weights(const box_build *b) {
    const equations *eq = b->equations;
    graph *g = b->graph;
    expression energy = b->build->text->balances.items[0].has_spectrum
                            ? quadratic_density(eq, eq->quantities[0].value)
                            : g->zero,
               plain = scale(g, 0.5, at_place(g, PLACE_MULTIPLICITY));
    size_t *tables = SCRATCH(g->workspace, size_t, eq->field_count);
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        expression weight = weight_in(g, energy, 2 * f->first,
                                      f->kind == COMPLEX_FIELD ? scale(g, 0.5, plain) : plain);
        tables[i] = weight == plain ? SIZE_MAX : tables_add(&b->build->tables, weight);
        b->box->is_in_energy[i] = text_energy_holds(b->build, i);
    }
    return tables;
}

static void set_forcing(const box_build *b, text_box *self, size_t which) {
    spectral_model *spectral = &self->spectral;
    workspace *w = b->graph->workspace;
    const spectral_field *f = &spectral->fields[which];
    size_t count = 0;
    const expression *quantities = text_noisy_quantities(b->build, &count);
    workspace_require(w, spectral_set_forcing(spectral, b->build->request->settings, f, w->error));
    expression densities[MOST_QUANTITIES];
    for (size_t i = 0; i < count; i++)
        densities[i] = quadratic_density(b->equations, quantities[i]);
    b->build->text->forced = &b->build->text->fields[which];
    b->build->text->ledger =
        ledger_create(&b->build->tables, densities, count,
                      (pushed_doubles){spectral->forced, spectral->forced_count, 2 * f->first,
                                       2 * f->components});
    text_account_for_force(b->build, &spectral->base, which);
}

/* A mean that nothing can change would only add an exponent of 0. */
static void find_kept_means(workspace *w, text_box *self) {
    model *m = &self->spectral.base;
    const xp_shape shape = model_shape(m);
    double *y = workspace_keep_doubles(w, 3 * shape.length), *v = y + shape.length,
           *out = v + shape.length;
    random_stream stream = random_start(0, 0);
    probe_state(m, &stream, smooth_probe(m), y);
    probe_state(m, &stream, smooth_probe(m), v);
    m->ops->tangent(m, M_LN2, y, 1, v, out);
    for (size_t c = 0; c < shape.components; c++, out += 2 * shape.stride) {
        const size_t at = model_rate_index(m, 2 * c * shape.stride);
        double largest = 0;
        for (size_t i = 0; i < 2 * shape.stride; i++)
            largest = fmax(largest, fabs(out[i]));
        self->keeps_mean[c] = m->problem.diagonal[at] == 0 &&
                              !(m->problem.diagonal_imag && m->problem.diagonal_imag[at] != 0) &&
                              hypot(out[0], out[shape.stride]) <= 1e-12 * largest;
    }
}

static text_box *create_model(box_build *b, const char *const *starts,
                              const band_forcing *forcing) {
    const equations *eq = b->equations;
    const spectral_grid *grid = &eq->space.grid;
    workspace *w = b->graph->workspace;
    const size_t stride = expint_stride(grid->count),
                 slab = (eq->parts > MOST_PICTURES ? eq->parts : MOST_PICTURES) *
                        expint_stride(grid->points[0] * grid->points[1]);
    spectral_design design = {
        .ops = &b->build->text->model_ops,
        .size = sizeof(text_box),
        .grid = *grid,
        .starts = starts,
        .forcing = forcing,
        .fields = text_part_names(b->build),
        .components = eq->parts,
        .transform_bytes =
            work_grids_bytes(b->grids) +
            ((double)(b->build->tables.count + eq->parts) * (double)stride + (double)slab) *
                sizeof(double)};
    for (size_t i = 0; i < BOX_SWEEPS; i++)
        design.transform_bytes += b->box->sweeps[i] ? sweep_bytes(b->box->sweeps[i], grid) : 0;
    workspace_require(w, spectral_create(b->build->request, &design, b->build->made, w->error));
    text_box *self = (text_box *)*b->build->made;
    b->box->spectral = self->spectral;
    *self = *b->box;
    self->slab = workspace_keep_doubles(w, slab);
    return self;
}

void text_box_build(text_build *build) {
    static const char *const STARTS[] = {"start", "random", NULL};
    const equations *eq = build->equations;
    workspace *w = eq->graph->workspace;
    settings *s = build->request->settings;
    text_model *text = build->text;
    box_build b = {build, eq, eq->graph, SCRATCH(w, text_box, 1), NULL, 0};
    band_forcing forcing = {.choice.kind = NO_FORCE};
    flow_choice statistics = {.order = 0};
    size_t forced = 0;
    int start = FROM_START;
    if (text->purpose == TO_RUN) {
        forcing = spectral_read_forcing(s, &eq->space.grid);
        forced = text_read_field(build, "forcing.field");
        if (forcing.choice.kind == NO_FORCE || forcing.choice.kind == EXPRESSION_FORCE)
            SETTINGS_UNUSED(s, "forcing.kind", "forcing.field");
        if (eq->velocity_field)
            statistics = flow_read(s);
        start = model_initial_kind(s, STARTS, true);
        text_read_random_fields(build, start == RANDOM);
    }
    text->ops = &TEXT_BOX_TEXT_OPS;
    text_set_ops(build, TEXT_BOX_OPS);
    build->split = equations_split(eq);
    const bool has_exact = eq->has_exact && start == FROM_START && forcing.choice.kind == NO_FORCE;
    plan_sweeps(&b, start, has_exact);
    const size_t *weights = plan_weights(&b);
    text_box *self = create_model(&b, STARTS, &forcing);
    spectral_model *spectral = &self->spectral;
    model *m = &spectral->base;
    m->problem.source = text_box_source;
    m->fixed_entries = eq->space.grid.first == 0 && eq->space.grid.count > 0;
    for (size_t part = 0; part < eq->parts; part++)
        m->starts_rough =
            m->starts_rough || (start != INITIAL_FILE && eq->start[part]->depends & ON_TIME);
    m->has_exact = m->exact_is_discrete = has_exact;
    build->tables.mode_arrays = spectral->arrays;
    text_describe(build, m);
    const double *tables = tables_fill(&build->tables);
    work_grids_build(w, b.grids, build->request, m);
    for (size_t i = 0; i < BOX_SWEEPS; i++)
        if (self->sweeps[i])
            sweep_build(w, self->sweeps[i], spectral, tables);
    spectral->field_count = eq->field_count;
    for (size_t i = 0; i < eq->field_count; i++)
        spectral->fields[i] =
            (spectral_field){eq->fields[i].kind, eq->fields[i].first, eq->fields[i].parts,
                             weights[i] == SIZE_MAX ? spectral_array(spectral, MODE_WEIGHT)
                                                    : tables + weights[i] * spectral->stride};
    balances_declare(&text->balances, spectral->bins, m);
    self->bin_sums =
        workspace_keep_doubles(w, (2 + text->balances.columns) * text->balances.stride);
    if (self->sweeps[BOX_VELOCITY])
        self->velocity =
            workspace_keep_doubles(w, 2 * (size_t)eq->space.dimensions * spectral->stride);
    if (self->sweeps[BOX_GRADIENT])
        workspace_require(
            w, flow_declare(m, statistics,
                            text_box_flow_view(self, tables + b.viscous_table * spectral->stride),
                            w->error));
    if (force_is_applied(forcing.choice) || force_is_white(forcing.choice))
        set_forcing(&b, self, forced);
    if (self->sweeps[BOX_TANGENT] && m->comm.size == 1)
        find_kept_means(w, self);
}
