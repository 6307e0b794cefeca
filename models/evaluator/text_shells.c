#include "models/evaluator/text_shells.h"

#include "models/graph/calculus.h"

enum { FROM_START, RANDOM, KOLMOGOROV };

static int source(double t, const double *y, double *out, void *user) {
    shell_sweep_run(&((text_shells *)user)->sweeps[SHELLS_SOURCE],
                    &(evaluation){{t}, y, NULL, out});
    return 0;
}

/* The same, where F does not depend on the time and is one short piece of code. */
static int unrolled_source(double t, const double *y, double *out, void *user) {
    (void)t;
    const shell_sweep *s = &((text_shells *)user)->sweeps[SHELLS_SOURCE];
    s->kernel.native(y, NULL, out, s->tables, NULL, 0);
    return 0;
}

static const bytecode *slope_bytecode(const model *m, workspace *w) {
    (void)w;
    return ((const text_shells *)m)->slope_bytecode;
}

static void tangent(model *m, double t, const double *y, size_t count, const double *v,
                    double *out) {
    const text_shells *self = (text_shells *)m;
    const size_t length = self->planes.count * self->stride;
    for (size_t at = 0; at < count * length; at += length)
        shell_sweep_run(&self->sweeps[SHELLS_TANGENT], &(evaluation){{t}, y, v + at, out + at});
}

static void sum_over_shells(const text_shells *self, int which, const evaluation *call,
                            double *totals) {
    const shell_sweep *s = &self->sweeps[which];
    shell_sweep_run(s, call);
    for (size_t i = 0; i < s->outputs; i++) {
        totals[i] = 0;
        for (size_t n = 0; n < self->shells; n++)
            totals[i] += self->scratch[i * self->stride + n];
    }
}

static void observe(model *m, double t, const double *y, double *row) {
    const text_shells *self = (text_shells *)m;
    sum_over_shells(self, SHELLS_SERIES, &(evaluation){{t}, y, NULL, self->scratch}, row);
}

static void spectrum(model *m, double t, const double *y, double *energies) {
    const text_shells *self = (text_shells *)m;
    shell_sweep_run(&self->sweeps[SHELLS_SERIES], &(evaluation){{t}, y, NULL, self->scratch});
    for (size_t n = 0; n < self->shells; n++)
        energies[n] = self->scratch[n] / self->k[n];
}

static void initial(model *m, random_stream *stream, double *y) {
    const text_shells *self = (text_shells *)m;
    const text_model *text = m->family;
    shell_sweep_run(&self->sweeps[SHELLS_START],
                    &(evaluation){{[UNIFORM_SEED] = text_seed(*stream)}, NULL, NULL, y});
    for (const text_field *f = text->fields; f < text->fields + text->field_count; f++) {
        double *re = y + (f->first << self->planes.is_complex) * self->stride;
        for (size_t n = 0; f->starts_at_random && n < self->shells; n++) {
            const double complex u =
                self->start_amplitude / cbrt(self->k[n]) * random_phase(stream);
            re[n] = creal(u) * (f->kind == COMPLEX_FIELD ? 1 : M_SQRT2);
            if (f->kind == COMPLEX_FIELD)
                re[self->stride + n] = cimag(u);
        }
    }
}

static void begin_export(model *m, const double *y) {
    const text_shells *self = (text_shells *)m;
    for (size_t part = 0; part < m->grid.field_count; part++)
        memcpy(self->parts + part * self->stride, y + self->planes.of_part[part] * self->stride,
               self->stride * sizeof *y);
}

static void begin_exact(model *m, double t, const double *y) {
    const text_shells *self = (text_shells *)m;
    shell_sweep_run(&self->sweeps[SHELLS_EXACT], &(evaluation){{t}, NULL, NULL, self->parts});
    for (size_t part = 0; y && part < m->grid.field_count; part++)
        for (size_t n = 0; n < self->shells; n++)
            self->parts[part * self->stride + n] -=
                y[self->planes.of_part[part] * self->stride + n];
}

static const double *export_slab(model *m, size_t slab) {
    (void)slab;
    return ((text_shells *)m)->parts;
}

static void import_slab(model *m, size_t slab, const double *fields) {
    (void)slab;
    const text_shells *self = (text_shells *)m;
    memcpy(self->parts, fields, m->grid.field_count * self->stride * sizeof *fields);
}

static void end_import(model *m, double *y) {
    const text_shells *self = (text_shells *)m;
    for (size_t part = 0; part < m->grid.field_count; part++)
        memcpy(y + self->planes.of_part[part] * self->stride, self->parts + part * self->stride,
               self->stride * sizeof *y);
}

static double wavenumber(const model *m, size_t entry) {
    return ((const text_shells *)m)->k[entry];
}

static bool is_free(const model *m, size_t offset) {
    const text_shells *self = (const text_shells *)m;
    const size_t plane = offset / self->stride;
    return offset % self->stride < self->shells &&
           (!self->planes.is_complex || plane % 2 == 0 ||
            ((const text_model *)m->family)->fields[plane / 2].kind == COMPLEX_FIELD);
}

static tangent_space list_tangents(model *m, size_t *offsets) {
    size_t count = 0;
    for (size_t offset = 0; offset < model_shape(m).length; offset++) {
        if (offsets && is_free(m, offset))
            offsets[count] = offset;
        count += is_free(m, offset);
    }
    return (tangent_space){count, count};
}

static void nonlinear(model *m, double t, const double *y, double *out) {
    shell_sweep_run(&((text_shells *)m)->sweeps[SHELLS_NONLINEAR],
                    &(evaluation){{t}, y, NULL, out});
}

static void rates(model *m, double t, const double *y, const double *v, double *out) {
    const text_shells *self = (text_shells *)m;
    sum_over_shells(self, SHELLS_RATES, &(evaluation){{t}, y, v, self->scratch}, out);
}

static void plan_state(text_build *b, text_shells *self, int which, const expression *parts) {
    expression planes[2 * MOST_PARTS];
    for (size_t plane = 0; plane < self->planes.count; plane++)
        planes[plane] = b->equations->graph->zero;
    for (size_t part = 0; part < b->equations->parts; part++)
        planes[self->planes.of_part[part]] = parts[part];
    self->sweeps[which] =
        shell_sweep_plan(&b->tables, &self->planes, planes, self->planes.count, false);
}

static void plan_sweeps(text_build *b, text_shells *self) {
    const equations *eq = b->equations;
    graph *g = eq->graph;
    table_set *tables = &b->tables;
    const shell_planes *planes = &self->planes;
    plan_state(b, self, SHELLS_SOURCE, b->split->source);
    plan_state(b, self, SHELLS_START, eq->start);
    const expression *balances = balances_plan(eq, b->split, &b->text->balances);
    if (b->text->purpose != TO_RUN) {
        plan_state(b, self, SHELLS_NONLINEAR, b->split->nonlinear);
        self->sweeps[SHELLS_RATES] =
            shell_sweep_plan(tables, planes, text_rates(b), eq->quantity_count, false);
        return;
    }
    self->sweeps[SHELLS_BALANCES] =
        shell_sweep_plan(tables, planes, balances, b->text->balances.columns, true);
    self->sweeps[SHELLS_SERIES] =
        shell_sweep_plan(tables, planes, series_plan(eq, b->split), eq->quantity_count + 1, false);
    if (text_wants_tangents(b))
        plan_state(b, self, SHELLS_TANGENT, text_tangents(b));
    if (eq->has_exact)
        self->sweeps[SHELLS_EXACT] = shell_sweep_plan(tables, planes, eq->exact, eq->parts, false);
    expression speeds[MOST_PARTS + 1];
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        const pair u = {state_part(g, f->first),
                        f->parts == 2 ? state_part(g, f->first + 1) : g->zero};
        speeds[i] = pair_inner(g, u, u);
    }
    speeds[eq->field_count] = derivative_along(g, eq->quantities[0].value, b->split->nonlinear);
    self->scaling.has_flux =
        eq->quantities[0].is_conserved && b->text->balances.items[0].has_spectrum;
    self->sweeps[SHELLS_SPEEDS] =
        shell_sweep_plan(tables, planes, speeds, eq->field_count + self->scaling.has_flux, false);
}

static void allocate(text_build *b, text_shells *self) {
    const equations *eq = b->equations;
    workspace *w = eq->graph->workspace;
    const size_t stride = self->stride, planes = self->planes.count,
                 scratch = eq->quantity_count + eq->field_count + 1;
    const double array_bytes = (double)stride * sizeof(double);
    workspace_require(
        w, model_check_memory(
               b->request, "model.shells",
               (double)(b->tables.count + scratch + (3 + 2 * SHELL_SWEEPS) * planes) * array_bytes,
               (double)planes * array_bytes, w->error));
    self->k = workspace_keep_doubles(w, (1 + 2 * planes + scratch) * stride);
    self->slope = self->k + stride;
    self->parts = self->slope + planes * stride;
    self->scratch = self->parts + planes * stride;
    tables_fill_one(&b->tables, at_place(eq->graph, PLACE_SHELL_K), self->k);
    const double *tables = self->base.slope_tables = tables_fill(&b->tables);
    self->slope_bytecode = bytecode_keep(w, self->sweeps[SHELLS_SOURCE].bytecode);
    for (size_t i = 0; i < SHELL_SWEEPS; i++)
        shell_sweep_build(w, &self->sweeps[i], tables);
}

void text_shells_build(text_build *b) {
    static const char *const STARTS[] = {"start", "random", "kolmogorov", NULL};
    static const text_ops TEXT_OPS = {is_free, nonlinear, rates, NULL};
    const equations *eq = b->equations;
    workspace *w = eq->graph->workspace;
    settings *s = b->request->settings;
    text_shells *given = SCRATCH(w, text_shells, 1);
    *given = (text_shells){.planes = shell_planes_of(eq),
                           .shells = eq->space.shells,
                           .stride = expint_stride(eq->space.shells),
                           .kernels = XP_PICK_VARIANT(scaling_kernels)};
    size_t forced = 0;
    int start = FROM_START;
    if (b->text->purpose == TO_RUN) {
        forced = text_shells_read_forcing(b, given);
        start = model_initial_kind(s, STARTS, true);
        given->start_amplitude = settings_real(s, "initial.amplitude", 1, NOT_NEGATIVE);
        text_read_random_fields(b, start > FROM_START);
        if (start <= FROM_START)
            SETTINGS_UNUSED(s, "initial.kind", "initial.amplitude");
        given->scaling = scaling_read(s, given->shells, NULL);
    }
    b->text->ops = &TEXT_OPS;
    text_set_ops(b, (model_ops){.initial = initial,
                                .observe = observe,
                                .free = text_release,
                                .begin_exact = begin_exact,
                                .wavenumber = wavenumber,
                                .spectrum = spectrum,
                                .band_wavenumber = wavenumber,
                                .kick = text_shells_kick,
                                .slope_bytecode = slope_bytecode,
                                .tangent = tangent,
                                .list_tangents = list_tangents,
                                .accumulate = text_shells_accumulate,
                                .sample = text_shells_sample,
                                .report_averages = text_shells_report,
                                .begin_export = begin_export,
                                .export_slab = export_slab,
                                .import_slab = import_slab,
                                .end_import = end_import});
    workspace_require(
        w, model_allocate(b->request, sizeof *given, &b->text->model_ops, b->made, w->error));
    model *m = *b->made;
    text_shells *self = (text_shells *)m;
    given->base = *m;
    *self = *given;
    b->split = equations_split(eq);
    plan_sweeps(b, self);
    allocate(b, self);
    model_set_line(m, self->shells, 1, "shell", text_part_names(b));
    m->problem.components = eq->field_count;
    m->problem.is_complex = self->planes.is_complex;
    const shell_sweep *slope = &self->sweeps[SHELLS_SOURCE];
    m->problem.source =
        slope->is_unrolled && !slope->kernel.has_uniforms ? unrolled_source : source;
    text_describe(b, m);
    text_shells_declare_sums(self);
    text_shells_set_forcing(b, self, forced);
    m->has_exact = m->exact_is_discrete =
        eq->has_exact && start == FROM_START && self->forcing.choice.kind == NO_FORCE;
}
