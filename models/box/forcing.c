/* Forces on a band of wavenumbers. */
#include "models/box/box_model.h"

#include "models/graph/sampler.h"

#include <string.h>

void box_read_forcing(text_build *b) {
    settings *s = b->request->settings;
    band_forcing *forcing = &((box_model *)b->text)->forcing;
    const double unit = spectral_least_wavenumber(&b->equations->space.grid);
    b->force = force_read(s, false, 0.1);
    *forcing = (band_forcing){.band = {unit, 2.5 * unit}};
    if (settings_reals(s, "forcing.band", forcing->band, 2, 2, NOT_NEGATIVE) != 2 ||
        forcing->band[0] > forcing->band[1])
        settings_refuse(s, "forcing.band",
                        "needs the least and the greatest forced wavenumber, as 1,2.5");
    const force_kind kind = b->force.kind;
    forcing->amplitude =
        settings_real(s, "forcing.amplitude", kind == OU_FORCE ? 0.1 : NAN, NOT_NEGATIVE);
    if (kind == NO_FORCE || kind == EXPRESSION_FORCE)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.band");
    else if (forcing->band[0] == 0)
        warn_at(b->workspace, (text_place){0, 0},
                "forcing.band begins at 0, but the mean is never forced; begin it at %g", unit);
    if (kind != OU_FORCE)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.amplitude");
}

static bool is_forced(const band_forcing *forcing, double k_squared) {
    const double k = sqrt(k_squared), rounding = 1e-12;
    return k > 0 && k >= forcing->band[0] * (1 - rounding) &&
           k <= forcing->band[1] * (1 + rounding);
}

typedef struct {
    double count;         /* each conjugate included */
    double squares, caps; /* the sums of k^2, and of k^2 times the step that its damping allows */
} band_sums;

static double turnover_cap(const text_build *b) {
    const box_model *self = (const box_model *)b->text;
    return noise_step_cap(b->force.injection, fmax(self->modes.band_width, self->forcing.band[0]));
}

/* Over the modes of all ranks, a column at a time, so that creation needs no messages. */
static band_sums sum_over_band(const text_build *b, const band_forcing *forcing) {
    const sampler damping =
        sampler_create(b->equations->graph, b->split->damping_rate[b->text->forced->first]);
    model_space space = b->equations->space;
    const spectral_grid *whole = &space.grid;
    const double cap = turnover_cap(b);
    band_sums sums = {0, 0, 0};
    space.grid.first = 0;
    for (size_t column = 0; column < spectral_columns(whole); column++) {
        const size_t first = spectral_column_start(whole, column),
                     end = spectral_column_start(whole, column + 1);
        if (first == end ||
            spectral_mode_at(whole, first).k_squared > 2 * forcing->band[1] * forcing->band[1])
            continue;
        for (size_t i = first; i < end; i++) {
            const spectral_mode mode = spectral_mode_at(whole, i);
            if (!is_forced(forcing, mode.k_squared))
                continue;
            const double rate = sample(&damping, space_leaf, &(space_entry){&space, i});
            sums.count += mode.multiplicity;
            sums.squares += mode.multiplicity * mode.k_squared;
            sums.caps += mode.multiplicity * mode.k_squared * noise_decay_cap(rate, cap);
        }
    }
    return sums;
}

static double rate_of(const box_model *self, size_t component, size_t mode) {
    const model *m = &self->text.base;
    return m->problem.diagonal[model_rates_of(m, component) + mode];
}

static void draw_force(model *m, random_stream *stream, double size, double *values) {
    const box_model *self = (box_model *)m;
    const band_forcing *forcing = &self->forcing;
    const text_field *f = self->text.forced;
    const size_t stride = self->modes.stride;
    const uint64_t key = random_bits(stream);
    /* The components of a complex field are two modes. */
    size *= forcing->amplitude * (f->kind == COMPLEX_FIELD ? M_SQRT2 : 1);
    for (const size_t *i = forcing->modes; i < forcing->modes + forcing->count; i++) {
        double complex pushes[3];
        box_draw_mode(self, f, *i, key, pushes);
        for (size_t c = 0; c < f->components; c++) {
            double *re = values + 2 * (f->first + c) * stride + *i;
            re[0] += size * creal(pushes[c]);
            re[stride] += size * cimag(pushes[c]);
        }
    }
}

static void list_forced(const text_build *b, box_model *self, double count) {
    band_forcing *forcing = &self->forcing;
    const spectral_grid *grid = &self->modes.grid;
    if (count == 0) {
        settings_refuse(b->request->settings, "forcing.band",
                        "holds no mode; this %s's wavenumbers run from %g to %g",
                        grid->column_starts ? "sphere" : "grid", self->modes.band_width,
                        spectral_greatest_wavenumber(grid));
        workspace_require(b->workspace,
                          settings_complaint(b->request->settings, b->workspace->error));
    }
    forcing->modes = KEPT(b->workspace, size_t, (size_t)count);
    for (size_t i = 0; i < grid->count; i++)
        if (is_forced(forcing, mode_array(&self->modes, MODE_K_SQUARED)[i]) &&
            self->text.forced->weights[i] > 0)
            forcing->modes[forcing->count++] = i;
}

static void set_noise(box_model *self, double injection, double count) {
    model *m = &self->text.base;
    band_forcing *forcing = &self->forcing;
    const text_field *f = self->text.forced;
    const double k = fmax(self->modes.band_width, forcing->band[0]);
    /* A complex field shares a mode's energy between two entries. Only models that state their
     * saturation allow for that. */
    const double entries = self->text.has_saturations && f->kind == COMPLEX_FIELD ? 2 : 1;
    double *size = &m->least_sizes[m->field_of[f->first]];
    for (const size_t *i = forcing->modes; i < forcing->modes + forcing->count; i++) {
        const double share =
            mode_array(&self->modes, MODE_WEIGHT)[*i] / (f->weights[*i] * count * entries);
        *size = fmax(*size, noise_speed(injection, k, rate_of(self, f->first, *i)) * sqrt(share));
    }
    forcing->injection_per_mode = injection / count;
}

/* That of box_kick: equal in all directions, but for that of k in a solenoidal field. */
static void noise_covariance(const model *m, size_t i, double *rates) {
    const box_model *self = (const box_model *)m;
    const text_field *f = self->text.forced;
    const size_t mode = self->forcing.modes[i], planes = 2 * f->components;
    const bool is_solenoidal = f->kind == SOLENOIDAL_FIELD;
    const spectral_mode at = spectral_mode_at(&self->modes.grid, mode);
    const double rate = self->forcing.injection_per_mode *
                        mode_array(&self->modes, MODE_WEIGHT)[mode] / f->weights[mode] /
                        (double)(f->components - is_solenoidal);
    for (size_t row = 0; row < planes; row++)
        for (size_t column = row % 2; column < planes; column += 2)
            rates[row * planes + column] =
                rate * ((row == column) -
                        (is_solenoidal ? at.k[row / 2] * at.k[column / 2] / at.k_squared : 0));
}

static bool source_sees_fields(const text_build *b) {
    unsigned depends = 0;
    for (size_t part = 0; part < b->equations->parts; part++)
        depends |= b->split->source[part]->depends;
    return depends & ON_FIELDS;
}

force_design box_set_force(text_build *b, expression *quantities, size_t count) {
    box_model *self = (box_model *)b->text;
    const text_field *f = b->text->forced;
    const band_sums band = sum_over_band(b, &self->forcing);
    list_forced(b, self, band.count);
    const pushed_doubles pushed = {self->forcing.modes, self->forcing.count, 2 * f->first,
                                   2 * f->components};
    for (size_t i = 0; i < count; i++)
        quantities[i] = quadratic_density(b->equations, quantities[i]);
    if (force_is_white(b->force)) {
        set_noise(self, b->force.injection, band.count);
        b->text->base.natural_step_cap =
            fmin(turnover_cap(b), source_sees_fields(b) ? band.caps / band.squares : INFINITY);
    }
    return (force_design){.pushed = pushed,
                          .weights = f->weights,
                          .draw = draw_force,
                          .covariance = noise_covariance};
}

/* A mode gains energy at a fixed rate. What is left of that after the step h is rate h phi_1(2 A
 * h), and A has taken away the rest. */
double box_kick(model *m, double h, random_stream *stream, double *y) {
    const box_model *self = (box_model *)m;
    const band_forcing *forcing = &self->forcing;
    const text_field *f = self->text.forced;
    const size_t stride = self->modes.stride;
    const uint64_t key = random_bits(stream);
    memset(m->kicked, 0, m->budget_count * sizeof *m->kicked);
    for (size_t i = 0; i < forcing->count; i++) {
        const size_t mode = forcing->modes[i];
        const double rate = 2 * forcing->injection_per_mode *
                            mode_array(&self->modes, MODE_WEIGHT)[mode],
                     weight = f->weights[mode];
        double complex pushes[3];
        box_draw_mode(self, f, mode, key, pushes);
        for (size_t c = 0; c < f->components; c++) {
            const double time = noise_time(rate_of(self, f->first + c, mode), h),
                         faded = rate * (h - time) / weight / (double)f->components / 2;
            const double complex push = pushes[c] * sqrt(rate * time / weight);
            for (size_t part = 0; part < 2; part++) {
                const size_t plane = 2 * c + part, offset = (2 * f->first + plane) * stride + mode;
                const double own = part == 0 ? creal(push) : cimag(push);
                m->kicked[0] += hessian_gain(&self->text.hessians[2 * i * f->components + plane],
                                             offset, own, faded, y, m->kicked);
                y[offset] += own;
            }
        }
    }
    comm_sum(m->comm, m->kicked, m->budget_count);
    return m->kicked[0];
}
