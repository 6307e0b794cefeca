/* The GOY and Sabra shell models: what their equation, kernels and statistics share. */
#ifndef MODELS_SHELL_SHELL_H
#define MODELS_SHELL_SHELL_H

#include "models/core/model.h"
#include "models/shell/noise.h"
#include "models/shell/scaling.h"

/* Arrays of one value for each shell, a stride apart. Where a term would reach outside the shells,
 * its coefficient is zero. */
enum {
    SHELL_AHEAD,
    SHELL_AROUND,
    SHELL_BEHIND,
    SHELL_FORCE_RE,
    SHELL_FORCE_IM,
    SHELL_K,
    SHELL_INVERSE_K,
    SHELL_DAMPING,
    SHELL_HELICITY,
    SHELL_ARRAYS
};

/* The sums: these scalars, then arrays of |u|^2, of the triads G_n, of |u|^p and of |flux/k|^(p/3).
 * The flux out of shells 0..n is c G_{n-1} - G_n. */
enum { SHELL_SAMPLED_TIME = SUM_TIME + 1, SHELL_FORCED_WORK, SHELL_SCALARS = 8 };
enum { SHELL_SQUARES, SHELL_TRIADS, SHELL_MOMENTS };

typedef struct shell_model shell_model;

typedef struct {
    /* F for shells begin..end, which are multiples of 8. */
    void (*source)(const shell_model *self, const double *u, double *out, size_t begin, size_t end);
    expint_source whole_source;
    void (*tangent)(const shell_model *self, const double *u, const double *v, double *out);
    void (*accumulate)(const shell_model *self, const double *u, double weight, double *arrays);
    void (*sample)(const shell_model *self, const double *u, double weight, double *moments,
                   double *bins);
    double (*kick)(model *m, double h, random_stream *stream, double *y);
} shell_kernels;

XP_DECLARE_VARIANTS(shell_kernels, goy_kernels);
XP_DECLARE_VARIANTS(shell_kernels, sabra_kernels);

struct shell_model {
    model base;
    const shell_kernels *kernels;
    size_t shells, stride;
    double *arrays;
    double ratio, c;               /* c = delta - 1 */
    double enstrophy_per_helicity; /* 0 unless H is a multiple of the enstrophy */
    double start_amplitude;
    shell_forcing forcing;
    bool is_sabra, has_constant_force, has_helicity;
    shell_scaling scaling;
    shell_noise noise;
};

static inline double *shell_array(const shell_model *self, size_t which) {
    return self->arrays + which * self->stride;
}

const struct bytecode *shell_slope_bytecode(const model *m, struct workspace *w);

void shell_declare_sums(shell_model *self);
void shell_accumulate(model *m, const model_point *point, double weight, double *sums);
void shell_sample(model *m, double t, const double *y, double weight, double *sums,
                  double *tallies);
model_budget shell_budget(const model *m, size_t which, const double *sums);
void shell_report(const model *m, const model_averages *averages, report *r);

#endif
