/* Random initial fields, and white-noise forcing on a band of wavenumbers. */
#include "models/spectral/spectral.h"

#include <stdlib.h>
#include <string.h>

static random_stream stream_of(uint64_t key, const spectral_mode *mode, long sign) {
    uint64_t label = 0;
    for (int d = 0; d < 3; d++)
        label = random_scramble(label + 1) + (uint64_t)(sign * mode->m[d]);
    return random_start(key, label);
}

/* Gaussian, with a mean squared modulus of 1 over all components, and free of divergence if the
 * field is. In a real field, the modes m and -m get conjugates. */
static void draw_mode(const spectral_model *self, const spectral_field *field, size_t i,
                      uint64_t key, double complex *value) {
    const spectral_mode mode = spectral_mode_at(&self->grid, i);
    const long leading = mode.m[0] != 0 ? mode.m[0] : mode.m[1] != 0 ? mode.m[1] : mode.m[2];
    const bool is_solenoidal = field->kind == SOLENOIDAL_FIELD;
    bool mirrored = !self->grid.complex_field && leading < 0;
    random_stream stream = stream_of(key, &mode, mirrored ? -1 : 1);
    double complex along_k = 0;
    for (size_t c = 0; c < field->components; c++) {
        if (field->kind == COMPLEX_FIELD && (mirrored = c == 1))
            stream = stream_of(key, &mode, -1);
        const double complex drawn = random_gaussian(&stream);
        value[c] = mirrored ? conj(drawn) : drawn;
        along_k += mode.k[c] * value[c] / mode.k_squared;
    }
    const size_t freedoms = field->components - is_solenoidal;
    for (size_t c = 0; field->components > 1 && c < field->components; c++)
        value[c] = (is_solenoidal ? value[c] - mode.k[c] * along_k : value[c]) *
                   sqrt(1 / (double)freedoms);
}

void spectral_read_random_start(settings *s, double least_wavenumber, spectrum_shape *shape) {
    shape->energy = settings_real(s, "initial.energy", 0.5, NOT_NEGATIVE);
    shape->peak = settings_real(s, "initial.peak", 4 * least_wavenumber, POSITIVE);
    shape->slope = settings_real(s, "initial.slope", 4, ANY_NUMBER);
    shape->tail = settings_real(s, "initial.tail", NAN, ANY_NUMBER);
    if (isnan(shape->tail) && shape->slope <= 0)
        settings_refuse(s, "initial.slope", "must be positive, unless initial.tail is given");
}

static double log_spectrum(const spectrum_shape *shape, double k) {
    const double x = k / shape->peak;
    return shape->slope * log(x) - (isnan(shape->tail)
                                        ? shape->slope * x * x
                                        : (shape->slope - shape->tail) * log1p(x * x)) /
                                       2;
}

/* Each bin gets exactly its share of the energy, spread evenly over its modes. */
void spectral_random_field(spectral_model *self, const spectral_field *field, double energy,
                           random_stream *stream, double *y) {
    const uint64_t key = random_bits(stream);
    double *modes_in_bin = self->bin_sums, *share = modes_in_bin + self->bins;
    memset(modes_in_bin, 0, 2 * self->bins * sizeof *modes_in_bin);
    for (size_t i = 0; i < self->grid.count; i++)
        modes_in_bin[self->bin_of_mode[i]] += spectral_mode_at(&self->grid, i).multiplicity;
    team_sum(self->grid.team, modes_in_bin, self->bins);
    double highest = -INFINITY, total = 0;
    for (size_t bin = 1; bin < self->bins; bin++) {
        share[bin] = modes_in_bin[bin] > 0
                         ? log_spectrum(&self->random_start, (double)bin * self->bin_width)
                         : -INFINITY;
        highest = fmax(highest, share[bin]);
    }
    for (size_t bin = 1; bin < self->bins; bin++) {
        share[bin] = exp(share[bin] - highest);
        total += share[bin];
    }
    for (size_t i = 0; i < self->grid.count; i++) {
        const size_t bin = self->bin_of_mode[i];
        const double multiplicity = spectral_mode_at(&self->grid, i).multiplicity;
        if (share[bin] == 0 || multiplicity == 0)
            continue;
        double complex value[3];
        draw_mode(self, field, i, key, value);
        double size = 0;
        for (size_t c = 0; c < field->components; c++)
            size = hypot(size, cabs(value[c]));
        const double modulus =
            sqrt(energy * share[bin] / total * multiplicity / modes_in_bin[bin] / field->weight[i]);
        for (size_t c = 0; c < field->components; c++) {
            /* The components of a complex field are two modes, which get the same. */
            const double factor =
                modulus / (field->kind == COMPLEX_FIELD ? M_SQRT2 * cabs(value[c]) : size);
            y[2 * (field->first + c) * self->stride + i] = factor * creal(value[c]);
            y[(2 * (field->first + c) + 1) * self->stride + i] = factor * cimag(value[c]);
        }
    }
}

void spectral_random_start(spectral_model *self, random_stream *stream, double *y) {
    spectral_random_field(self, self->fields, self->random_start.energy, stream, y);
}

band_forcing spectral_read_forcing(settings *s, const spectral_grid *grid) {
    static const char *const KINDS[] = {"none", "white", NULL};
    const double unit = spectral_least_wavenumber(grid);
    band_forcing forcing = {.is_on = settings_choice(s, "forcing.kind", 0, KINDS) == 1,
                            .band = {unit, 2.5 * unit}};
    if (settings_reals(s, "forcing.band", forcing.band, 2, 2, NOT_NEGATIVE) != 2 ||
        forcing.band[0] > forcing.band[1])
        settings_refuse(s, "forcing.band",
                        "needs the least and the greatest forced wavenumber, as 1,2.5");
    forcing.injection = settings_real(s, "forcing.injection", 0.1, NOT_NEGATIVE);
    if (!forcing.is_on)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.band", "forcing.injection");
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

expint_status spectral_set_forcing(spectral_model *self, const settings *s, band_forcing forcing,
                                   const spectral_field *field, expint_error *error) {
    if (!forcing.is_on || forcing.injection == 0)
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
    self->injection_per_mode = forcing.injection / count;
    self->forced_field = field;
    const double k = fmax(self->bin_width, forcing.band[0]);
    for (const size_t *i = self->forced; i < self->forced + self->forced_count; i++) {
        const double speed = noise_speed(forcing.injection, k, rate_of(self, field->first, *i));
        double *size = &self->base.least_sizes[self->base.field_of[field->first]];
        *size = fmax(*size, speed * sqrt(spectral_mode_at(&self->grid, *i).multiplicity /
                                         (2 * field->weight[*i] * count)));
    }
    self->base.is_random = self->base.is_forced = true;
    self->base.noisy = self->forced;
    self->base.noisy_count = self->forced_count;
    self->base.noise_injection = forcing.injection;
    self->base.natural_step_cap = noise_step_cap(forcing.injection, k);
    return EXPINT_OK;
}

mode_noise spectral_noise(const spectral_model *self, size_t mode, uint64_t key, double h) {
    const spectral_field *field = self->forced_field;
    const double rate = self->injection_per_mode * spectral_mode_at(&self->grid, mode).multiplicity,
                 weight = field->weight[mode];
    mode_noise noise;
    draw_mode(self, field, mode, key, noise.pushes);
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
    team_sum(m->team, &injected, 1);
    return injected;
}
