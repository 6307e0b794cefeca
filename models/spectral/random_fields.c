/* Random modes and fields. */
#include "models/spectral/spectral.h"

#include <string.h>

static random_stream stream_of(uint64_t key, const spectral_mode *mode, long sign) {
    uint64_t label = 0;
    for (int d = 0; d < 3; d++)
        label = random_scramble(label + 1) + (uint64_t)(sign * mode->m[d]);
    return random_start(key, label);
}

void spectral_draw_mode(const spectral_model *self, const spectral_field *field, size_t i,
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
    comm_sum(self->grid.comm, modes_in_bin, self->bins);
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
        spectral_draw_mode(self, field, i, key, value);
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
