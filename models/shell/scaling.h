/* Structure functions, their exponents and densities, and what would make them untrustworthy, for
 * any shell model. */
#ifndef MODELS_SHELL_SCALING_H
#define MODELS_SHELL_SCALING_H

#include "models/core/model.h"

enum { SHELL_MAX_ORDER = 20 };

/* Densities count |u / unit|^2 in four bins to the octave, from 2^-96 to 2^32, by its leading bits.
 */
enum { SHELL_BINS = 512, SHELL_BIN_SHIFT = 50, SHELL_FIRST_BIN = (1023 - 96) * 4 };

/* Among the sums, each speed has its moments 1 to `order`, a stride apart. The speeds are the
 * modulus of the first field, |flux / k|^(1/3) if there is a flux, and those of further fields. */
typedef struct {
    size_t shells, stride, order, fit[2]; /* no fit if both are 0 */
    bool has_densities, has_flux;
    const double *k;
    const char *const *fields;
    size_t field_count, time_at, moments_at;
} shell_scaling;

/* Reads statistics.order, statistics.pdf and statistics.fit. The default fit may be null. */
shell_scaling scaling_read(settings *s, size_t shells, const size_t *fit);

static inline size_t scaling_speeds(const shell_scaling *s) {
    return s->field_count + s->has_flux;
}

typedef struct {
    /* Adds the moments of a speed, from its square or else the modulus of its cube. */
    void (*add_moments)(const shell_scaling *s, const double *power, bool is_cube, double weight,
                        double *moments);
    void (*count_in_bins)(const shell_scaling *s, const double *squares, double unit, double weight,
                          double *bins);
} scaling_kernels;

XP_DECLARE_VARIANTS(scaling_kernels, scaling_kernels);

void scaling_report(const shell_scaling *s, const model_averages *averages, report *r);

/* One value for each shell, a pitch apart. */
typedef struct {
    const double *values;
    size_t pitch;
} per_shell_values;

void scaling_report_densities(const shell_scaling *s, const double *bins, double unit,
                              per_shell_values mean_squares, report *r);

void scaling_warn_of_resolution(const shell_scaling *s, per_shell_values dissipation,
                                per_shell_values mean_squares, double atol, report *r);

/* Whether a flux is nearly constant over the fit. */
bool scaling_is_even(const shell_scaling *s, per_shell_values flux);
void scaling_warn_of_uneven(const shell_scaling *s, per_shell_values flux, report *r);
void scaling_warn_of_no_fit(report *r);
void scaling_report_mean_flux(const shell_scaling *s, per_shell_values flux, report *r);

#endif
