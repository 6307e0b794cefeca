/* Forces on a band of wavenumbers. */
#include "models/spectral/spectral.h"

#include <stdlib.h>

band_forcing spectral_read_forcing(settings *s, const spectral_grid *grid) {
    const double unit = spectral_least_wavenumber(grid);
    band_forcing forcing = {.choice = force_read(s, false, 0.1), .band = {unit, 2.5 * unit}};
    if (settings_reals(s, "forcing.band", forcing.band, 2, 2, NOT_NEGATIVE) != 2 ||
        forcing.band[0] > forcing.band[1])
        settings_refuse(s, "forcing.band",
                        "needs the least and the greatest forced wavenumber, as 1,2.5");
    const force_kind kind = forcing.choice.kind;
    forcing.amplitude =
        settings_real(s, "forcing.amplitude", kind == OU_FORCE ? 0.1 : NAN, NOT_NEGATIVE);
    if (kind == NO_FORCE || kind == EXPRESSION_FORCE)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.band");
    if (kind != OU_FORCE)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.amplitude");
    return forcing;
}

static bool is_forced(const band_forcing *forcing, double k_squared) {
    const double k = sqrt(k_squared), rounding = 1e-12;
    return k > 0 && k >= forcing->band[0] * (1 - rounding) &&
           k <= forcing->band[1] * (1 + rounding);
}

/* Counts over the modes of all ranks, a column at a time, so that creation needs no messages. */
static double count_forced(spectral_grid whole, const band_forcing *forcing) {
    double count = 0;
    whole.first = 0;
    for (size_t column = 0; column < whole.middle.modes * whole.fast.modes; column++) {
        const size_t first = column * whole.slow.modes;
        if (spectral_mode_at(&whole, first).k_squared > 2 * forcing->band[1] * forcing->band[1])
            continue;
        for (size_t i = first; i < first + whole.slow.modes; i++) {
            const spectral_mode mode = spectral_mode_at(&whole, i);
            count += is_forced(forcing, mode.k_squared) ? mode.multiplicity : 0;
        }
    }
    return count;
}

static double rate_of(const spectral_model *self, size_t component, size_t mode) {
    return self->base.problem
        .diagonal[model_rate_index(&self->base, 2 * component * self->stride + mode)];
}

static void draw_force(model *m, random_stream *stream, double size, double *f) {
    const spectral_model *self = (spectral_model *)m;
    const spectral_field *field = self->forced_field;
    const uint64_t key = random_bits(stream);
    /* The components of a complex field are two modes. */
    size *= self->forcing.amplitude * (field->kind == COMPLEX_FIELD ? M_SQRT2 : 1);
    for (const size_t *i = self->forced; i < self->forced + self->forced_count; i++) {
        double complex pushes[3];
        spectral_draw_mode(self, field, *i, key, pushes);
        for (size_t c = 0; c < field->components; c++) {
            f[2 * (field->first + c) * self->stride + *i] += size * creal(pushes[c]);
            f[(2 * (field->first + c) + 1) * self->stride + *i] += size * cimag(pushes[c]);
        }
    }
}

expint_status spectral_set_forcing(spectral_model *self, const settings *s,
                                   const spectral_field *field, expint_error *error) {
    const band_forcing forcing = self->forcing;
    const double injection = forcing.choice.injection;
    if (!force_is_applied(forcing.choice) && !force_is_white(forcing.choice))
        return EXPINT_OK;
    const double count = count_forced(self->grid, &forcing);
    if (count == 0) {
        xp_describe(error, EXPINT_BAD_INPUT,
                    "holds no mode; this grid's wavenumbers run from %g to %g", self->bin_width,
                    spectral_greatest_wavenumber(&self->grid));
        return settings_blame(s, "forcing.band", error);
    }
    if (!(self->forced = calloc((size_t)count, sizeof *self->forced)))
        return XP_OUT_OF_MEMORY(error, "the forced modes");
    for (size_t i = 0; i < self->grid.count; i++)
        if (is_forced(&forcing, spectral_array(self, MODE_K_SQUARED)[i]) && field->weight[i] > 0)
            self->forced[self->forced_count++] = i;
    self->injection_per_mode = injection / count;
    self->forced_field = field;
    if (force_is_applied(forcing.choice))
        return force_attach(&self->base,
                            (force_design){.choice = forcing.choice,
                                           .entries = self->forced,
                                           .count = self->forced_count,
                                           .first_plane = 2 * field->first,
                                           .planes = 2 * field->components,
                                           .weights = field->weight,
                                           .draw = draw_force},
                            error);
    const double k = fmax(self->bin_width, forcing.band[0]);
    for (const size_t *i = self->forced; i < self->forced + self->forced_count; i++) {
        const double speed = noise_speed(injection, k, rate_of(self, field->first, *i));
        double *size = &self->base.least_sizes[self->base.field_of[field->first]];
        *size = fmax(*size, speed * sqrt(spectral_mode_at(&self->grid, *i).multiplicity /
                                         (2 * field->weight[*i] * count)));
    }
    self->base.is_random = self->base.is_forced = true;
    self->base.noisy = self->forced;
    self->base.noisy_count = self->forced_count;
    self->base.noise_injection = injection;
    self->base.natural_step_cap = noise_step_cap(injection, k);
    return EXPINT_OK;
}

mode_noise spectral_noise(const spectral_model *self, size_t mode, uint64_t key, double h) {
    const spectral_field *field = self->forced_field;
    const double rate = self->injection_per_mode * spectral_mode_at(&self->grid, mode).multiplicity,
                 weight = field->weight[mode];
    mode_noise noise;
    spectral_draw_mode(self, field, mode, key, noise.pushes);
    for (size_t c = 0; c < field->components; c++) {
        const double time = noise_time(rate_of(self, field->first + c, mode), h);
        noise.pushes[c] *= sqrt(rate * time / weight);
        noise.faded[c] = rate * (h - time) / weight / (double)field->components;
    }
    return noise;
}

double spectral_kick(model *m, double h, random_stream *stream, double *y) {
    const spectral_model *self = (spectral_model *)m;
    const uint64_t key = random_bits(stream);
    double injected = 0;
    for (const size_t *i = self->forced; i < self->forced + self->forced_count; i++) {
        const double weight = spectral_array(self, MODE_WEIGHT)[*i];
        const mode_noise noise = spectral_noise(self, *i, key, h);
        const double rate =
            self->injection_per_mode * spectral_mode_at(&self->grid, *i).multiplicity;
        injected +=
            rate * (h - noise_time(rate_of(self, 0, *i), h)); /* and dissipated within the step */
        for (size_t plane = 0; plane < 2 * self->components; plane++) {
            const double push =
                plane % 2 ? cimag(noise.pushes[plane / 2]) : creal(noise.pushes[plane / 2]);
            double *entry = y + plane * self->stride + *i;
            injected += weight * push * (2 * *entry + push);
            *entry += push;
        }
    }
    comm_sum(m->comm, &injected, 1);
    return injected;
}
