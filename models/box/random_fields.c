/* Random modes and fields. */
#include "models/box/box_model.h"

#include <string.h>

static random_stream stream_of(uint64_t key, const spectral_mode *mode, long sign) {
    uint64_t label = 0;
    for (int d = 0; d < 3; d++)
        label = random_scramble(label + 1) + (uint64_t)(sign * mode->m[d]);
    return random_start(key, label);
}

void box_draw_mode(const box_model *self, const text_field *f, size_t i, uint64_t key,
                   double complex *value) {
    const spectral_mode mode = spectral_mode_at(&self->modes.grid, i);
    const long leading = mode.m[0] != 0 ? mode.m[0] : mode.m[1] != 0 ? mode.m[1] : mode.m[2];
    const bool is_solenoidal = f->kind == SOLENOIDAL_FIELD;
    bool mirrored = leading < 0;
    random_stream stream = stream_of(key, &mode, mirrored ? -1 : 1);
    double complex along_k = 0;
    for (size_t c = 0; c < f->components; c++) {
        if (f->kind == COMPLEX_FIELD && (mirrored = c == 1))
            stream = stream_of(key, &mode, -1);
        const double complex drawn = random_gaussian(&stream);
        value[c] = mirrored ? conj(drawn) : drawn;
        along_k += mode.k[c] * value[c] / mode.k_squared;
    }
    const size_t freedoms = f->components - is_solenoidal;
    for (size_t c = 0; f->components > 1 && c < f->components; c++)
        value[c] = (is_solenoidal ? value[c] - mode.k[c] * along_k : value[c]) *
                   sqrt(1 / (double)freedoms);
}

void box_read_random_start(text_build *b) {
    settings *s = b->request->settings;
    spectrum_shape *shape = &((box_model *)b->text)->random_start;
    const double least_wavenumber = spectral_least_wavenumber(&b->equations->space.grid);
    shape->energy = settings_real(s, "initial.energy", 0.5, NOT_NEGATIVE);
    shape->peak = settings_real(s, "initial.peak", 4 * least_wavenumber, POSITIVE);
    shape->slope = settings_real(s, "initial.slope", 4, ANY_NUMBER);
    shape->tail = settings_real(s, "initial.tail", NAN, ANY_NUMBER);
    if (isnan(shape->tail) && shape->slope <= 0)
        settings_refuse(s, "initial.slope", "must be positive, unless initial.tail is given");
    if (b->equations->start_kind != START_RANDOM)
        SETTINGS_UNUSED(s, "initial.kind", "initial.energy", "initial.peak", "initial.slope",
                        "initial.tail");
}

static double log_spectrum(const spectrum_shape *shape, double k) {
    const double x = k / shape->peak;
    return shape->slope * log(x) - (isnan(shape->tail)
                                        ? shape->slope * x * x
                                        : (shape->slope - shape->tail) * log1p(x * x)) /
                                       2;
}

/* Each band gets exactly its share of the energy, spread evenly over its modes. */
static void draw_field(const box_model *self, const text_field *f, double energy,
                       random_stream *stream, double *y) {
    const uint64_t key = random_bits(stream);
    double *modes_in_band = self->band_sums, *share = modes_in_band + self->modes.bands;
    memset(modes_in_band, 0, 2 * self->modes.bands * sizeof *modes_in_band);
    for (size_t i = 0; i < self->modes.grid.count; i++)
        modes_in_band[band_of_mode(&self->modes, i)] +=
            spectral_mode_at(&self->modes.grid, i).multiplicity;
    comm_sum(self->modes.grid.comm, modes_in_band, self->modes.bands);
    double highest = -INFINITY, total = 0;
    for (size_t band = 1; band < self->modes.bands; band++) {
        share[band] = modes_in_band[band] > 0
                          ? log_spectrum(&self->random_start, (double)band * self->modes.band_width)
                          : -INFINITY;
        highest = fmax(highest, share[band]);
    }
    for (size_t band = 1; band < self->modes.bands; band++) {
        share[band] = exp(share[band] - highest);
        total += share[band];
    }
    for (size_t i = 0; i < self->modes.grid.count; i++) {
        const size_t band = band_of_mode(&self->modes, i);
        const double multiplicity = spectral_mode_at(&self->modes.grid, i).multiplicity;
        if (share[band] == 0 || multiplicity == 0)
            continue;
        double complex value[3];
        box_draw_mode(self, f, i, key, value);
        double size = 0;
        for (size_t c = 0; c < f->components; c++)
            size = hypot(size, cabs(value[c]));
        const double modulus =
            sqrt(energy * share[band] / total * multiplicity / modes_in_band[band] / f->weights[i]);
        for (size_t c = 0; c < f->components; c++) {
            /* The components of a complex field are two modes, which get the same. */
            const double factor =
                modulus / (f->kind == COMPLEX_FIELD ? M_SQRT2 * cabs(value[c]) : size);
            y[2 * (f->first + c) * self->modes.stride + i] = factor * creal(value[c]);
            y[(2 * (f->first + c) + 1) * self->modes.stride + i] = factor * cimag(value[c]);
        }
    }
}

/* Terms that join two fields, or two entries of a vector, add a little energy by chance. */
static void correct_energy(model *m, double *y) {
    double row[2];
    m->ops->observe_energy(m, 0, y, row);
    const double factor = sqrt(((box_model *)m)->random_start.energy / row[SERIES_ENERGY]);
    if (!isfinite(factor) || fabs(factor - 1) <= 1e-12)
        return;
    for (size_t at = 0; at < model_shape(m).length; at++)
        y[at] *= field_at(m, at)->is_in_energy ? factor : 1;
}

/* The fields that the energy holds share initial.energy, and each other one gets as much. */
void box_draw_start(model *m, random_stream *stream, double *y) {
    const box_model *self = (box_model *)m;
    const text_field *first = self->text.fields, *end = first + self->text.field_count;
    double sharing = 0;
    bool is_all_random = self->text.balances.items[0].has_spectrum;
    for (const text_field *f = first; f < end; f++) {
        sharing += f->starts_at_random && f->is_in_energy;
        is_all_random = is_all_random && (f->starts_at_random || !f->is_in_energy);
    }
    for (const text_field *f = first; f < end; f++)
        if (f->starts_at_random)
            draw_field(self, f, self->random_start.energy / fmax(1, sharing), stream, y);
    if (is_all_random && sharing > 0)
        correct_energy(m, y);
}
