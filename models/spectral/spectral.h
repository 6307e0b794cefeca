/* What all pseudo-spectral models share: tables over the modes, random fields, and statistics. */
#ifndef MODELS_SPECTRAL_SPECTRAL_H
#define MODELS_SPECTRAL_SPECTRAL_H

#include "models/core/damping.h"
#include "models/core/force.h"
#include "models/fourier/modes.h"
#include "models/spectral/flow.h"

/* Arrays of one value for each mode, a stride apart. A mode's energy is its weight times |u|^2. */
enum {
    MODE_KX,
    MODE_KY,
    MODE_KZ,
    MODE_K_SQUARED,
    MODE_INVERSE_K_SQUARED,
    MODE_WEIGHT,
    MODE_RATE,
    MODE_FREQUENCY,
    MODE_ARRAYS
};

typedef struct {
    double energy, peak, slope, tail;
} spectrum_shape;

/* A complex field beside real ones has two components: its modes, and those of its conjugate. */
typedef struct {
    field_kind kind;
    size_t first, components;
    const double *weight; /* a mode's energy is this times |u|^2 */
} spectral_field;

typedef struct {
    force_choice choice;
    double band[2], amplitude;
} band_forcing;

typedef struct {
    model base;
    spectral_grid grid;
    size_t stride, components;
    spectral_field fields[MODEL_MAX_FIELDS];
    size_t field_count;
    double *arrays;
    /* Spectra sum the modes whose |k| is nearest to each multiple of bin_width. */
    uint32_t *bin_of_mode;
    size_t bins;
    double bin_width;
    double *bin_sums, *slope;
    int start; /* the kind of initial state */
    spectrum_shape random_start;
    const spectral_field *forced_field;
    size_t *forced, forced_count;
    flow_statistics flow; /* zeros if there is no velocity */
    band_forcing forcing;
    double injection_per_mode;
} spectral_model;

static inline double *spectral_array(const spectral_model *self, size_t which) {
    return self->arrays + which * self->stride;
}

typedef struct {
    const model_ops *ops;
    size_t size; /* of the model's struct, which begins with a spectral_model */
    spectral_grid grid;
    const char *const *starts; /* the kinds of initial state, one of them "random" */
    const char *const *fields; /* on the grid */
    bool holds_vorticity;
    const band_forcing
        *forcing; /* null if the keys of the force and of formulas are still to be read */
    double transform_bytes;
    /* If there are none, it has one field, which is solenoidal in three dimensions. */
    size_t components;
    /* The entry of A for a mode; null if the model sets A itself. */
    double complex (*symbol)(const spectral_mode *mode, const void *parameters);
    const void *parameters;
} spectral_design;

/* Reads the keys of the initial state, checks the settings and memory, and fills the tables. */
expint_status spectral_create(const model_request *request, const spectral_design *design,
                              model **m, expint_error *error);
void spectral_release(spectral_model *self);

void spectral_shift(model *m, const double *cells, double *y);

double spectral_wavenumber(const model *m, size_t entry);

/* random_fields.c */

/* Gaussian, with a mean squared modulus of 1 over all components, and free of divergence if the
 * field is. In a real field, the modes m and -m get conjugates. It draws by wavenumber, so the
 * result does not depend on the ranks. */
void spectral_draw_mode(const spectral_model *self, const spectral_field *field, size_t i,
                        uint64_t key, double complex *value);

void spectral_read_random_start(settings *s, double least_wavenumber, spectrum_shape *shape);
void spectral_random_field(spectral_model *self, const spectral_field *field, double energy,
                           random_stream *stream, double *y);
void spectral_random_start(spectral_model *self, random_stream *stream, double *y);

/* forcing.c */

band_forcing spectral_read_forcing(settings *s, const spectral_grid *grid);

/* For white noise, constant power or an Ornstein-Uhlenbeck force; once the model has its F. */
expint_status spectral_set_forcing(spectral_model *self, const settings *s,
                                   const spectral_field *field, expint_error *error);

/* The noise of a step in one mode, for each component, and the variance that it had besides, before
 * A took it away again. */
typedef struct {
    double complex pushes[3];
    double faded[3];
} mode_noise;

mode_noise spectral_noise(const spectral_model *self, size_t mode, uint64_t key, double h);
double spectral_kick(model *m, double h, random_stream *stream, double *y);

/* statistics.c */

enum { BIN_ENERGY, BIN_ENSTROPHY, BIN_DISSIPATION, BIN_TRANSFER, BIN_ENSTROPHY_TRANSFER, BIN_SUMS };

void spectral_declare_sums(spectral_model *self);
void spectral_observe(model *m, double t, const double *y, double *row);
void spectral_spectrum(model *m, double t, const double *y, double *energies);
double spectral_band_wavenumber(const model *m, size_t band);
void spectral_accumulate(model *m, const model_point *point, double weight, double *sums);
model_budget spectral_budget(const model *m, size_t which, const double *sums);
double spectral_unresolved(model *m, const double *y);
void spectral_report(const model *m, const model_averages *averages, report *r);

#define SPECTRAL_OPS                                                                               \
    .observe = spectral_observe, .accumulate = spectral_accumulate, .budget = spectral_budget,     \
    .report_averages = spectral_report, .unresolved = spectral_unresolved,                         \
    .shift = spectral_shift, .kick = spectral_kick, .wavenumber = spectral_wavenumber,             \
    .spectrum = spectral_spectrum, .band_wavenumber = spectral_band_wavenumber

#endif
