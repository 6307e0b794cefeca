/* The space of shells, with the wavenumbers k0 ratio^n. */
#include "models/shells/shell_model.h"

#include "models/graph/calculus.h"
#include "models/graph/sampler.h"

#include <string.h>

static void evaluate(model *m, evaluator *e, const evaluation *call) {
    evaluation own = *call;
    if (e->result == GIVES_VALUES)
        own.out = ((shell_model *)m)->parts;
    shell_evaluate((shell_evaluator *)e, &own);
}

/* For an F that does not depend on the time, and is one short piece of code. */
static int unrolled_source(double t, const double *y, double *out, void *user) {
    (void)t;
    const shell_evaluator *s = (shell_evaluator *)text_of(user)->evaluators.source;
    s->kernel.native(y, NULL, out, s->tables, NULL, 0);
    return 0;
}

static void add_by_band(model *m, evaluator *e, const evaluation *call) {
    (void)m;
    shell_evaluate((shell_evaluator *)e, call);
}

static void totals(model *m, evaluator *e, const evaluation *call) {
    const shell_model *self = (shell_model *)m;
    evaluation own = *call;
    own.uniforms[UNIFORM_WEIGHT] = 1;
    own.out = memset(self->scratch, 0, e->count * self->stride * sizeof *self->scratch);
    add_by_band(m, e, &own);
    for (size_t i = 0; i < e->count; i++) {
        double sums[8] = {0}; /* side by side, so that none waits for another */
        for (size_t n = i * self->stride; n < (i + 1) * self->stride; n += 8)
            for (size_t j = 0; j < 8; j++)
                sums[j] += self->scratch[n + j];
        call->out[i] = ((sums[0] + sums[2]) + (sums[4] + sums[6])) +
                       ((sums[1] + sums[3]) + (sums[5] + sums[7]));
    }
}

/* Kolmogorov's amplitude k^(-1/3), with random phases. */
static void draw_start(model *m, random_stream *stream, double *y) {
    const shell_model *self = (shell_model *)m;
    const text_model *text = &self->text;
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
    const shell_model *self = (shell_model *)m;
    for (size_t part = 0; part < m->grid.field_count; part++)
        memcpy(self->parts + part * self->stride, y + self->planes.of_part[part] * self->stride,
               self->stride * sizeof *y);
}

static const double *export_slab(model *m, size_t slab) {
    (void)slab;
    return ((shell_model *)m)->parts;
}

static void import_slab(model *m, size_t slab, const double *fields) {
    (void)slab;
    const shell_model *self = (shell_model *)m;
    memcpy(self->parts, fields, m->grid.field_count * self->stride * sizeof *fields);
}

static void end_import(model *m, double *y) {
    const shell_model *self = (shell_model *)m;
    for (size_t part = 0; part < m->grid.field_count; part++)
        memcpy(y + self->planes.of_part[part] * self->stride, self->parts + part * self->stride,
               self->stride * sizeof *y);
}

static double wavenumber(const model *m, size_t entry) {
    return ((const shell_model *)m)->k[entry];
}

static void wavevector(const model *m, size_t entry, double k[3]) {
    k[0] = wavenumber(m, entry);
    k[1] = k[2] = 0;
}

static bool is_free(const model *m, size_t offset) {
    const shell_model *self = (const shell_model *)m;
    const bool is_imaginary = self->planes.is_complex && offset / self->stride % 2 == 1;
    return offset % self->stride < self->shells &&
           (!is_imaginary || field_at(m, offset)->kind == COMPLEX_FIELD);
}

static void sample_speeds(model *m, double t, const double *y, double weight, double *sums,
                          double *tallies) {
    const shell_model *self = (shell_model *)m;
    if (!self->speeds)
        return;
    shell_evaluate(self->speeds, &(evaluation){{t}, y, NULL, self->scratch});
    scaling_sample(&self->cascade.scaling, self->scratch, m->unit, weight, sums, tallies);
}

static void report_averages(const model *m, const model_averages *averages, report *r) {
    cascade_report(((const shell_model *)m)->cascade, averages, r);
}

static double read_injection(expression e, const void *injection) {
    (void)e;
    return *(const double *)injection;
}

static void read_statistics(const text_build *b, shell_model *self) {
    const equations *eq = b->equations;
    size_t fit[2] = {0, 0};
    if (eq->cutoff) {
        const sampler cutoff = sampler_create(eq->graph, eq->cutoff);
        const double injection = shell_expected_injection(b);
        fit_below_cutoff(self->shells, eq->space.ratio, self->forcing.last,
                         sample(&cutoff, read_injection, &injection) / eq->space.k0, fit);
    }
    self->cascade =
        (shell_cascade){.model = &self->text.base,
                        .balances = &self->text.balances,
                        .scaling = scaling_read(b->request->settings, self->shells, fit),
                        .chooses_fit = !eq->cutoff,
                        .last_forced = b->force.kind == CONSTANT_FORCE ? 0 : self->forcing.last};
}

static void read_keys(text_build *b) {
    shell_model *self = (shell_model *)b->text;
    const equations *eq = b->equations;
    self->planes = shell_planes_of(eq);
    self->shells = eq->space.shells;
    self->stride = expint_stride(self->shells);
    if (b->text->purpose != TO_RUN)
        return;
    shell_forcing_read(b);
    self->start_amplitude =
        settings_real(b->request->settings, "initial.amplitude", 1, NOT_NEGATIVE);
    if (eq->start_kind != START_RANDOM)
        SETTINGS_UNUSED(b->request->settings, "initial.kind", "initial.amplitude");
    read_statistics(b, self);
}

static evaluator *plan(text_build *b, evaluation_request request) {
    return &shell_evaluator_create(&b->tables, &((shell_model *)b->text)->planes, request)->base;
}

static void plan_speeds(text_build *b, shell_model *self) {
    const equations *eq = b->equations;
    graph *g = eq->graph;
    shell_scaling *s = &self->cascade.scaling;
    expression speeds[MOST_PARTS + 1];
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        const pair u = {state_part(g, f->first),
                        f->parts == 2 ? state_part(g, f->first + 1) : g->zero};
        speeds[i] = pair_inner(g, u, u);
        self->field_names[i] = f->name;
    }
    const quantity *energy = &eq->quantities[0];
    speeds[eq->field_count] = derivative_along(g, energy->value, b->split->nonlinear);
    s->fields = self->field_names;
    s->field_count = eq->field_count;
    s->has_flux = energy->is_conserved && has_spectrum(eq, energy);
    /* Models that list no columns have always tallied them, and their checkpoints hold them. */
    s->tallies_squares = eq->column_count == 0 || energy->value != scale(g, 0.5, speeds[0]);
    if (s->order > 0 || s->has_densities)
        self->speeds =
            (shell_evaluator *)plan_evaluator(b, GIVES_VALUES, speeds, scaling_speeds(s), OFTEN);
}

static void allocate(const text_build *b, shell_model *self) {
    const equations *eq = b->equations;
    const size_t planes = self->planes.count, scratch = eq->quantity_count + eq->field_count + 1;
    size_t arrays = b->tables.count + scratch + 4 + 3 * planes;
    for (const evaluator *e = b->planned; e; e = e->next)
        arrays += ((const shell_evaluator *)e)->bytecode->reach > 0 ? 2 * planes : 0;
    const double array_bytes = (double)self->stride * sizeof(double);
    workspace_require(b->workspace,
                      model_check_memory(b->request, "model.shells", (double)arrays * array_bytes,
                                         (double)planes * array_bytes, b->workspace->error));
    self->k = workspace_keep_doubles(b->workspace, (2 + planes + scratch) * self->stride);
    self->parts = self->k + 2 * self->stride;
    self->scratch = self->parts + planes * self->stride;
    tables_fill_one(&b->tables, at_place(eq->graph, PLACE_SHELL_K), self->k);
    double *inverse_k = self->k + self->stride;
    for (size_t n = 0; n < self->shells; n++)
        inverse_k[n] = 1 / self->k[n];
    self->cascade.scaling.k = self->k;
    self->cascade.scaling.inverse_k = inverse_k;
}

static void build(text_build *b) {
    shell_model *self = (shell_model *)b->text;
    text_model *text = b->text;
    model *m = &text->base;
    plan_speeds(b, self);
    allocate(b, self);
    const shell_evaluator *source = (shell_evaluator *)text->evaluators.source;
    text->source_code = bytecode_keep(b->workspace, source->bytecode);
    text->tables = tables_fill(&b->tables);
    for (evaluator *e = b->planned; e; e = e->next)
        shell_evaluator_build(b->workspace, (shell_evaluator *)e, text->tables);
    if (source->is_unrolled && !source->kernel.has_uniforms)
        m->problem.source = unrolled_source;
    model_set_line(m, self->shells, 1, "shell", b->part_names);
    m->problem.components = text->field_count;
    m->problem.is_complex = self->planes.is_complex;
    for (size_t i = 0; i < text->field_count; i++) {
        text->fields[i].first = i;
        text->fields[i].components = 1;
    }
    text->balances.bins = self->shells;
}

static void declare_statistics(text_build *b) {
    shell_model *self = (shell_model *)b->text;
    model *m = &b->text->base;
    scaling_declare(&self->cascade.scaling, m);
    b->text->ops.kick = XP_PICK_VARIANT(kick_kernels)->kick;
    self->forcing.rates = m->problem.diagonal + model_rates_of(m, b->text->forced->first);
    if (b->force.kind == CONSTANT_FORCE && b->text->has_saturations)
        shell_expect_constant_force(b);
}

static const model_ops MODEL_OPS = {.wavenumber = wavenumber,
                                    .band_wavenumber = wavenumber,
                                    .sample = sample_speeds,
                                    .report_averages = report_averages,
                                    .begin_export = begin_export,
                                    .export_slab = export_slab,
                                    .import_slab = import_slab,
                                    .end_import = end_import};

const space_ops SHELL_SPACE = {.model_bytes = sizeof(shell_model),
                               .ops = &MODEL_OPS,
                               .read_keys = read_keys,
                               .plan = plan,
                               .build = build,
                               .declare_statistics = declare_statistics,
                               .set_force = shell_set_force,
                               .evaluate = evaluate,
                               .add_by_band = add_by_band,
                               .totals = totals,
                               .draw_start = draw_start,
                               .wavevector = wavevector,
                               .is_free = is_free};
