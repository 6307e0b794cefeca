/* Random initial fields, and white-noise forcing on a band of wavenumbers. */
#include "models/spectral/spectral.h"

#include <stdlib.h>
#include <string.h>

/* Gaussian, with a mean squared modulus of 1 over all components, and free of divergence if it has
 * three. In a real field, the modes m and -m get conjugates. */
static void draw_mode(const spectral_model *self, size_t i, uint64_t key, double complex *value) {
    const spectral_mode mode = spectral_mode_at(&self->grid, i);
    const long leading = mode.m[0] != 0 ? mode.m[0] : mode.m[1] != 0 ? mode.m[1] : mode.m[2];
    const bool mirrored = !self->grid.complex_field && leading < 0;
    uint64_t label = 0;
    for (int d = 0; d < 3; d++)
        label = random_scramble(label + 1) + (uint64_t)(mirrored ? -mode.m[d] : mode.m[d]);
    random_stream stream = random_start(key, label);
    double complex along_k = 0;
    for (size_t c = 0; c < self->components; c++) {
        const double complex drawn = random_gaussian(&stream);
        value[c] = mirrored ? conj(drawn) : drawn;
        along_k += mode.k[c] * value[c] / mode.k_squared;
    }
    for (size_t c = 0; self->components == 3 && c < 3; c++)
        value[c] = (value[c] - mode.k[c] * along_k) * M_SQRT1_2;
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
void spectral_random_field(spectral_model *self, random_stream *stream, double *y) {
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
        if (share[bin] == 0)
            continue;
        double complex value[3];
        draw_mode(self, i, key, value);
        double size = 0;
        for (size_t c = 0; c < self->components; c++)
            size = hypot(size, cabs(value[c]));
        const double energy = self->random_start.energy * share[bin] / total *
                              spectral_mode_at(&self->grid, i).multiplicity / modes_in_bin[bin];
        const double factor = sqrt(energy / spectral_array(self, MODE_WEIGHT)[i]) / size;
        for (size_t c = 0; c < self->components; c++) {
            y[2 * c * self->stride + i] = factor * creal(value[c]);
            y[(2 * c + 1) * self->stride + i] = factor * cimag(value[c]);
        }
    }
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

expint_status spectral_set_forcing(spectral_model *self, const settings *s, band_forcing forcing,
                                   const damping *linear, expint_error *error) {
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
        if (is_forced(&forcing, spectral_array(self, MODE_K_SQUARED)[i]))
            self->forced[self->forced_count++] = i;
    self->injection_per_mode = forcing.injection / count;
    const double k = fmax(self->bin_width, forcing.band[0]),
                 speed = noise_speed(forcing.injection, k, damping_at(linear, k * k));
    self->base.least_size = (self->components == 1 ? k : 1) * speed / sqrt(count);
    self->base.is_random = self->base.is_forced = true;
    self->base.noisy = self->forced;
    self->base.noisy_count = self->forced_count;
    self->base.noise_injection = forcing.injection;
    self->base.natural_step_cap = noise_step_cap(forcing.injection, k);
    return EXPINT_OK;
}

double spectral_kick(model *m, double h, random_stream *stream, double *y) {
    const spectral_model *self = (spectral_model *)m;
    const uint64_t key = random_bits(stream);
    double injected = 0;
    for (const size_t *i = self->forced; i < self->forced + self->forced_count; i++) {
        const double rate =
            self->injection_per_mode * spectral_mode_at(&self->grid, *i).multiplicity;
        const double time = noise_time(spectral_array(self, MODE_RATE)[*i], h),
                     weight = spectral_array(self, MODE_WEIGHT)[*i];
        double complex value[3];
        draw_mode(self, *i, key, value);
        injected += rate * (h - time); /* and dissipated within the step */
        for (size_t plane = 0; plane < 2 * self->components; plane++) {
            const double push = sqrt(rate * time / weight) *
                                (plane % 2 ? cimag(value[plane / 2]) : creal(value[plane / 2]));
            double *entry = y + plane * self->stride + *i;
            injected += weight * push * (2 * *entry + push);
            *entry += push;
        }
    }
    team_sum(m->team, &injected, 1);
    return injected;
}
