/* Structure functions, their exponents and densities, for shells. */
#ifndef MODELS_STATISTICS_SCALING_H
#define MODELS_STATISTICS_SCALING_H

#include "models/statistics/balances.h"

enum { SHELL_MAX_ORDER = 20 };

/* Densities count |u / unit|^2 in four bins an octave, from 2^-96 to 2^32, by its leading bits. */
enum { SHELL_BINS = 512, SHELL_BIN_SHIFT = 50, SHELL_FIRST_BIN = (1023 - 96) * 4 };

typedef struct shell_scaling shell_scaling;

typedef struct {
    /* The rows of `squares` hold |u|^2 of each field, and then any transfer of energy. They are
     * overwritten. */
    void (*sample)(const shell_scaling *s, double *squares, double unit, double weight,
                   double *moments, double *bins);
} scaling_kernels;

XP_DECLARE_VARIANTS(scaling_kernels, scaling_kernels);

/* Among the sums, each speed has its moments 1 to `order`, a stride apart. The speeds are the
 * modulus of the first field, |flux / k|^(1/3) if there is a flux, and those of further fields. */
struct shell_scaling {
    const scaling_kernels *kernels;
    size_t shells, stride, order, fit[2]; /* no fit if both are 0 */
    bool has_densities, has_flux;
    bool tallies_squares; /* of the first field; otherwise they are twice the energy */
    const double *k, *inverse_k;
    const char *const *fields;
    size_t field_count, moments_at;
};

enum { SAMPLED_TIME = SUM_TIME + 1 };

/* Reads statistics.order, statistics.pdf and statistics.fit. The default fit may be none. */
shell_scaling scaling_read(settings *s, size_t shells, const size_t fit[2]);

/* Once its fields and wavenumbers are set: adds its sums and tallies to the model's. */
void scaling_declare(shell_scaling *s, model *m);

static inline size_t scaling_speeds(const shell_scaling *s) {
    return s->field_count + s->has_flux;
}

static inline size_t speed_of_field(const shell_scaling *s, size_t which) {
    return which == 0 ? 0 : which + s->has_flux;
}

/* `squares` is as for the kernel. */
void scaling_sample(const shell_scaling *s, double *squares, double unit, double weight,
                    double *sums, double *tallies);

/* `energy` is the mean in each shell. */
void scaling_report(const shell_scaling *s, const model_averages *averages, double unit,
                    const double *energy, report *r);

/* inertial_range.c: where the exponents are fitted, and what would make them untrustworthy. */

/* From four octaves above the last forced shell to five below the cutoff, which is given as k / k0.
 * It is not set if that leaves under three shells. */
void fit_below_cutoff(size_t shells, double ratio, size_t forced, double cutoff, size_t fit[2]);

typedef struct {
    const model *model;
    const balance_set *balances;
    shell_scaling scaling;
    bool chooses_fit;    /* from the averages, if it has none */
    size_t last_forced;  /* by a force that is not in the equations, or 0 */
    const double *means; /* while it reports: as balances_report returns them */
} shell_cascade;

/* All tables of the averages, the fit and the mean flux, with their warnings. */
void cascade_report(shell_cascade cascade, const model_averages *averages, report *r);

#endif
