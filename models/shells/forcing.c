/* Forces on a few shells. */
#include "models/shells/shell_model.h"

#include "models/graph/sampler.h"

#include <stdlib.h>

static void read_amplitudes(settings *s, force_kind kind, bool is_complex, shell_forcing *forcing) {
    double complex *values = forcing->amplitudes;
    values[0] = kind == OU_FORCE ? 1 : is_complex ? 5e-3 + 5e-3 * I : 5e-3;
    const size_t given = settings_complexes(s, "forcing.amplitude", values, 1, MOST_FORCED_SHELLS);
    if (kind != CONSTANT_FORCE && kind != OU_FORCE) {
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.amplitude");
        return;
    }
    if (given > 1 && given != forcing->count)
        settings_refuse(s, "forcing.amplitude",
                        "has %zu values; give one, or one for each of the %zu in forcing.shells",
                        given, forcing->count);
    for (size_t i = 0; i < forcing->count; i++) {
        values[i] = values[i < given ? i : 0];
        if (kind == OU_FORCE && (cimag(values[i]) != 0 || creal(values[i]) < 0))
            settings_refuse(s, "forcing.amplitude",
                            "is the rms of this force, so it must be real and not negative");
        if (!is_complex && cimag(values[i]) != 0)
            settings_refuse(s, "forcing.amplitude", "is complex, but the field is real");
    }
}

static const field *forced_field(const text_build *b) {
    return &b->equations->fields[b->text->forced - b->text->fields];
}

/* The sum of amplitude (n == shell). */
static void add_constant_force(const text_build *b, const shell_forcing *forcing) {
    graph *g = b->equations->graph;
    const field *f = forced_field(b);
    for (size_t part = 0; part < f->parts; part++) {
        expression force = g->zero, *slope = &b->equations->slope[f->first + part];
        for (size_t i = 0; i < forcing->count; i++) {
            const double complex amplitude = forcing->amplitudes[i];
            expression is_there = apply(g, OP_EQUAL, at_place(g, PLACE_SHELL),
                                        constant(g, (double)forcing->shells[i]));
            force =
                add(g, force, scale(g, part == 0 ? creal(amplitude) : cimag(amplitude), is_there));
        }
        *slope = add(g, *slope, force);
    }
}

void shell_forcing_read(text_build *b) {
    shell_model *self = (shell_model *)b->text;
    shell_forcing *forcing = &self->forcing;
    settings *s = b->request->settings;
    b->force = force_read(s, true, 1);
    const bool has_shells = b->force.kind != NO_FORCE && b->force.kind != EXPRESSION_FORCE;
    forcing->count = settings_counts(s, "forcing.shells", forcing->shells, 1, MOST_FORCED_SHELLS, 0,
                                     has_shells ? self->shells - 1 : MAX_SHELLS);
    for (size_t i = 0; i < forcing->count; i++) {
        for (size_t j = 0; j < i; j++)
            if (forcing->shells[i] == forcing->shells[j])
                settings_refuse(s, "forcing.shells", "lists shell %zu twice", forcing->shells[i]);
        if (has_shells && forcing->shells[i] > forcing->last)
            forcing->last = forcing->shells[i];
    }
    read_amplitudes(s, b->force.kind, forced_field(b)->kind == COMPLEX_FIELD, forcing);
    if (!has_shells) {
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.shells");
        forcing->count = 0;
    }
    if (b->force.kind == CONSTANT_FORCE)
        add_constant_force(b, forcing);
}

/* A steady force f drives a speed sqrt(f / k), and so a flux sqrt(f^3 / k). One with a short memory
 * tau gives f^2 tau. */
double shell_expected_injection(const text_build *b) {
    const shell_model *self = (const shell_model *)b->text;
    const model_space *space = &b->equations->space;
    if (b->force.kind == NO_FORCE)
        return pow(self->start_amplitude, 3);
    if (b->force.kind == WHITE_FORCE || b->force.kind == POWER_FORCE)
        return b->force.injection;
    double largest = 0;
    for (size_t i = 0; i < self->forcing.count; i++)
        largest = fmax(largest, cabs(self->forcing.amplitudes[i]));
    const double k = space->k0 * pow(space->ratio, (double)self->forcing.last),
                 steady = sqrt(pow(largest, 3) / k);
    return b->force.kind == OU_FORCE ? fmin(steady, largest * largest * b->force.correlation_time)
                                     : steady;
}

static void expect_size(text_model *text, double size) {
    double *least = &text->base.least_sizes[text->forced - text->fields];
    *least = fmax(*least, size);
}

void shell_expect_constant_force(const text_build *b) {
    const shell_model *self = (const shell_model *)b->text;
    for (size_t i = 0; i < self->forcing.count; i++) {
        const size_t n = self->forcing.shells[i];
        const double force = cabs(self->forcing.amplitudes[i]);
        expect_size(b->text, fmin(sqrt(force / self->k[n]), force / fabs(self->forcing.rates[n])));
    }
}

static void draw_force(model *m, random_stream *stream, double size, double *f) {
    const shell_model *self = (const shell_model *)m;
    const pushed_doubles *d = &m->force->design.pushed;
    for (size_t i = 0; i < d->count; i++) {
        const double complex push =
            size * creal(self->forcing.amplitudes[i]) * random_gaussian(stream);
        double *re = f + d->first_plane * self->stride + d->entries[i];
        *re += creal(push) * (d->planes == 2 ? 1 : M_SQRT2);
        if (d->planes == 2)
            re[self->stride] += cimag(push);
    }
}

static void noise_covariance(const model *m, size_t i, double *rates) {
    const shell_model *self = (const shell_model *)m;
    rates[0] = self->forcing.variance_rates[i];
    if (self->text.forced->kind == COMPLEX_FIELD)
        rates[3] = rates[0];
}

static expression drop_absent_shell(graph *g, expression e, const void *shells) {
    return e->op == OP_FIELD && (size_t)abs(e->shift) >= *(const size_t *)shells ? g->zero : NULL;
}

static bool source_sees_shells(const text_build *b) {
    const equations *eq = b->equations;
    unsigned depends = 0;
    for (size_t part = 0; part < eq->parts; part++)
        depends |= rewrite(eq->graph, b->split->source[part], drop_absent_shell, &eq->space.shells)
                       ->depends;
    return depends & ON_FIELDS;
}

static void set_noise(shell_model *self, double injection, size_t planes, const double *weights,
                      bool is_seen) {
    model *m = &self->text.base;
    shell_forcing *forcing = &self->forcing;
    const double cap = noise_step_cap(injection, self->k[forcing->last]);
    double for_decay = 0;
    for (size_t i = 0; i < forcing->count; i++) {
        const size_t n = forcing->shells[i];
        const double into_half_square = injection / (2 * weights[n]);
        forcing->variance_rates[i] = 2 * into_half_square / (double)(forcing->count * planes);
        expect_size(&self->text, noise_speed(into_half_square, self->k[n], self->forcing.rates[n]));
        for_decay += noise_decay_cap(forcing->rates[n], cap) / (double)forcing->count;
    }
    m->natural_step_cap = is_seen ? fmin(cap, for_decay) : cap;
}

force_design shell_set_force(text_build *b, expression *quantities, size_t count) {
    shell_model *self = (shell_model *)b->text;
    graph *g = b->equations->graph;
    const field *f = forced_field(b);
    const pushed_doubles pushed = {self->forcing.shells, self->forcing.count,
                                   self->planes.of_part[f->first], f->parts};
    self->forcing.offset = pushed.first_plane * self->stride;
    for (size_t i = 0; i < count; i++)
        quantities[i] = shell_in_planes(g, &self->planes, quantities[i]);
    const sampler weight =
        sampler_create(g, weight_in(g, quantities[0], pushed.first_plane, constant(g, 0.5)));
    double *weights = workspace_keep_doubles(b->workspace, self->stride);
    for (const size_t *n = pushed.entries; n < pushed.entries + pushed.count; n++)
        weights[*n] = sample(&weight, space_leaf, &(space_entry){b->tables.space, *n});
    if (force_is_white(b->force))
        set_noise(self, b->force.injection, pushed.planes, weights, source_sees_shells(b));
    return (force_design){.pushed = pushed,
                          .weights = weights,
                          .powers_each_entry = true,
                          .draw = draw_force,
                          .covariance = noise_covariance};
}
