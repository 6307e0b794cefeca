#include "models/evaluator/text_shells.h"

#include "models/core/damping.h"
#include "models/graph/sampler.h"

size_t text_shells_read_forcing(const text_build *b, text_shells *self) {
    settings *s = b->request->settings;
    equations *eq = b->equations;
    graph *g = eq->graph;
    const size_t which = text_read_field(b, "forcing.field");
    const field *f = &eq->fields[which];
    shell_forcing *forcing = &self->forcing;
    shell_forcing_read(s, self->shells, f->parts == 2, forcing);
    if (forcing->count == 0)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.field");
    for (size_t part = 0; forcing->choice.kind == CONSTANT_FORCE && part < f->parts; part++) {
        expression force = g->zero;
        for (size_t i = 0; i < forcing->count; i++)
            force = add(
                g, force,
                scale(g, part == 0 ? creal(forcing->amplitudes[i]) : cimag(forcing->amplitudes[i]),
                      apply(g, OP_EQUAL, at_place(g, PLACE_SHELL),
                            constant(g, (double)forcing->shells[i]))));
        eq->slope[f->first + part] = add(g, eq->slope[f->first + part], force);
    }
    return which;
}

static void set_noise(text_shells *self, size_t which, size_t plane, size_t planes,
                      const double *weights) {
    model *m = &self->base;
    const shell_forcing *forcing = &self->forcing;
    m->natural_step_cap = INFINITY;
    for (size_t i = 0; i < forcing->count; i++) {
        const size_t n = forcing->shells[i];
        const double injection = forcing->choice.injection / (2 * weights[n]);
        self->noise.rates[i] = 2 * injection / (double)(forcing->count * planes);
        m->natural_step_cap =
            fmin(m->natural_step_cap, noise_step_cap(forcing->choice.injection, self->k[n]));
        m->least_sizes[which] =
            fmax(m->least_sizes[which],
                 noise_speed(injection, self->k[n],
                             m->problem.diagonal[model_rate_index(m, plane * self->stride + n)]));
    }
    m->is_random = m->is_forced = true;
    m->noise_injection = forcing->choice.injection;
    m->noisy = forcing->shells;
    m->noisy_count = forcing->count;
}

void text_shells_set_forcing(const text_build *b, text_shells *self, size_t which) {
    shell_forcing *forcing = &self->forcing;
    if (!force_is_white(forcing->choice) && !force_is_applied(forcing->choice))
        return;
    graph *g = b->equations->graph;
    workspace *w = g->workspace;
    const field *f = &b->equations->fields[which];
    const size_t plane = self->planes.of_part[f->first];
    size_t count = 0;
    const expression *quantities = text_noisy_quantities(b, &count);
    expression densities[MOST_QUANTITIES] = {g->zero};
    for (size_t i = 0; i < count; i++)
        densities[i] = shell_in_planes(g, &self->planes, quantities[i]);
    b->text->forced = &b->text->fields[which];
    b->text->ledger =
        ledger_create(&b->tables, densities, count,
                      (pushed_doubles){forcing->shells, forcing->count, plane, f->parts});
    const sampler weight = sampler_create(g, weight_in(g, densities[0], plane, constant(g, 0.5)));
    double *weights = workspace_keep_doubles(w, self->stride);
    for (const size_t *n = forcing->shells; n < forcing->shells + forcing->count; n++)
        weights[*n] = sample(&weight, space_leaf, &(space_entry){b->tables.space, *n});
    force_design design = shell_forcing_design(forcing, plane, f->parts);
    design.weights = weights;
    if (force_is_white(forcing->choice))
        set_noise(self, which, plane, f->parts, weights);
    else
        workspace_require(w, force_attach(&self->base, design, w->error));
    text_account_for_force(b, &self->base, which);
}

double text_shells_kick(model *m, double h, random_stream *stream, double *y) {
    text_shells *self = (text_shells *)m;
    const text_model *text = m->family;
    const size_t first = (text->forced->first << self->planes.is_complex) * self->stride,
                 planes = text->forced->kind == COMPLEX_FIELD ? 2 : 1;
    const double *rates =
        m->problem.diagonal + (m->problem.diagonals > 1 ? text->forced->first * self->stride : 0);
    for (size_t i = 0; i < m->budget_count; i++)
        m->kicked[i] = 0;
    for (size_t i = 0; i < m->noisy_count; i++) {
        const size_t n = self->forcing.shells[i];
        const noise_scale *scale = shell_noise_scale(&self->noise, i, rates[n], h);
        const double complex push = scale->size * shell_noise_gaussian(&self->noise, stream);
        ledger_push(&text->ledger, planes * i, first + n, creal(push), scale->faded, y, m->kicked);
        if (planes == 2)
            ledger_push(&text->ledger, 2 * i + 1, first + self->stride + n, cimag(push),
                        scale->faded, y, m->kicked);
    }
    return m->kicked[0];
}
