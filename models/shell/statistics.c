/* The sums, spectrum and fluxes of the GOY and Sabra models. */
#include "models/shell/shell.h"

#include <stdlib.h>
#include <string.h>

static array_layout per_shell(const shell_model *self, size_t which) {
    return layout_of_line(SHELL_SCALARS + which * self->stride, self->shells);
}

void shell_declare_sums(shell_model *self) {
    static const char *const FIELDS[] = {"u"};
    model *m = &self->base;
    self->scaling.k = shell_array(self, SHELL_K);
    self->scaling.fields = FIELDS;
    self->scaling.field_count = 1;
    self->scaling.has_flux = true;
    self->scaling.time_at = SHELL_SAMPLED_TIME;
    self->scaling.moments_at = SHELL_SCALARS + SHELL_MOMENTS * self->stride;
    const size_t order = self->scaling.order, stride = self->stride;
    const named_sum always[] = {
        {MAIN_STATISTIC, "duration", layout_of_word(SUM_TIME), false},
        {MAIN_STATISTIC, "force_work", layout_of_word(SHELL_FORCED_WORK), false},
        {MAIN_STATISTIC, "squares", per_shell(self, SHELL_SQUARES), false},
        {MAIN_STATISTIC, "triads", per_shell(self, SHELL_TRIADS), false}};
    const named_sum moments[] = {
        {"structure_functions", "duration", layout_of_word(SHELL_SAMPLED_TIME), false},
        {"structure_functions", "velocity",
         layout_repeat(order, stride, per_shell(self, SHELL_MOMENTS)), false},
        {"structure_functions", "flux",
         layout_repeat(order, stride, per_shell(self, SHELL_MOMENTS + order)), false}};
    const named_sum densities = {"pdf", "time_in_bin",
                                 layout_repeat(SHELL_BINS, stride, layout_of_line(0, self->shells)),
                                 true};
    m->sum_count = SHELL_SCALARS + (SHELL_MOMENTS + 2 * order) * stride;
    m->tally_count = self->scaling.has_densities ? SHELL_BINS * stride : 0;
    model_name_sums(m, always, XP_COUNT(always));
    if (order > 0)
        model_name_sums(m, moments, XP_COUNT(moments));
    if (self->scaling.has_densities)
        model_name_sums(m, &densities, 1);
}

void shell_accumulate(model *m, const model_point *point, double weight, double *sums) {
    const shell_model *self = (shell_model *)m;
    sums[SUM_TIME] += weight;
    self->kernels->accumulate(self, point->y, weight, sums + SHELL_SCALARS);
    for (size_t i = 0; self->has_constant_force && i < self->forcing.count; i++) {
        const size_t n = self->forcing.shells[i];
        sums[SHELL_FORCED_WORK] +=
            weight * (shell_array(self, SHELL_FORCE_RE)[n] * point->y[n] +
                      shell_array(self, SHELL_FORCE_IM)[n] * point->y[self->stride + n]);
    }
}

void shell_sample(model *m, double t, const double *y, double weight, double *sums,
                  double *tallies) {
    (void)t;
    const shell_model *self = (shell_model *)m;
    if (self->scaling.order == 0 && !self->scaling.has_densities)
        return;
    sums[SHELL_SAMPLED_TIME] += weight;
    self->kernels->sample(self, y, weight, sums + SHELL_SCALARS + SHELL_MOMENTS * self->stride,
                          self->scaling.has_densities ? tallies : NULL);
}

static const double *sum_array(const shell_model *self, const double *sums, size_t which) {
    return sums + SHELL_SCALARS + which * self->stride;
}

model_budget shell_budget(const model *m, size_t which, const double *sums) {
    (void)which;
    const shell_model *self = (const shell_model *)m;
    model_budget budget = {.injected = sums[SHELL_FORCED_WORK]};
    for (size_t n = 0; n < self->shells; n++)
        budget.dissipated -=
            shell_array(self, SHELL_DAMPING)[n] * sum_array(self, sums, SHELL_SQUARES)[n];
    return budget;
}

enum { ENERGY, FLUX, DISSIPATION, HELICITY_FLUX, MEAN_SQUARE, PER_SHELL };

static void derive_spectrum(const void *context, const double *sums, double *out) {
    const shell_model *self = context;
    const double *triads = sum_array(self, sums, SHELL_TRIADS), time = sums[SUM_TIME];
    for (size_t n = 0; n < self->shells; n++, out += PER_SHELL) {
        const double squared = sum_array(self, sums, SHELL_SQUARES)[n] / time,
                     earlier = n > 0 ? triads[n - 1] : 0;
        out[MEAN_SQUARE] = squared;
        out[ENERGY] = squared / (2 * shell_array(self, SHELL_K)[n]);
        out[FLUX] = (self->c * earlier - triads[n]) / time + 0.0;
        out[DISSIPATION] = 0 - shell_array(self, SHELL_DAMPING)[n] * squared;
        out[HELICITY_FLUX] =
            2 * shell_array(self, SHELL_HELICITY)[n] * (earlier - triads[n]) / time + 0.0;
    }
}

static void report_scaling(const shell_model *self, const double *spectrum,
                           const model_averages *averages, report *r) {
    const shell_scaling *s = &self->scaling;
    const per_shell_values flux = {spectrum + FLUX, PER_SHELL},
                           squares = {spectrum + MEAN_SQUARE, PER_SHELL};
    scaling_warn_of_resolution(s, (per_shell_values){spectrum + DISSIPATION, PER_SHELL}, squares,
                               averages->atol, r);
    if (s->order > 0 && s->fit[1] == 0 && self->base.is_forced)
        scaling_warn_of_no_fit(r);
    /* A second invariant that is positive can have the cascade instead. */
    if (s->order > 0 && s->fit[1] > 0 && !scaling_is_even(s, flux) &&
        !(self->c > 0 &&
          scaling_is_even(s, (per_shell_values){spectrum + HELICITY_FLUX, PER_SHELL})))
        scaling_warn_of_uneven(s, flux, r);
    scaling_report_mean_flux(s, flux, r);
    scaling_report(s, averages, r);
    if (s->has_densities)
        scaling_report_densities(s, averages->tallies, self->base.unit, squares, r);
}

void shell_report(const model *m, const model_averages *averages, report *r) {
    const shell_model *self = (const shell_model *)m;
    const size_t count = self->shells * PER_SHELL;
    double *values = estimate(r, averages->sums, derive_spectrum, self, count);
    const double enstrophy = self->enstrophy_per_helicity;
    char header[200];
    snprintf(header, sizeof header,
             "shell,k,energy,flux,dissipation%s,energy_error,flux_error,dissipation_error%s%s",
             self->has_helicity ? ",helicity_flux" : "",
             self->has_helicity ? ",helicity_flux_error" : "",
             enstrophy > 0 ? ",enstrophy_flux,enstrophy_flux_error" : "");
    report_table *table = report_add_table(r, "spectrum.csv", header, self->shells);
    if (values && table) {
        const size_t shown = self->has_helicity ? MEAN_SQUARE : HELICITY_FLUX;
        for (size_t n = 0; n < self->shells; n++) {
            double *row = report_row(table, n);
            row[0] = (double)n;
            row[1] = shell_array(self, SHELL_K)[n];
            memcpy(row + 2, values + n * PER_SHELL, shown * sizeof *row);
            memcpy(row + 2 + shown, values + count + n * PER_SHELL, shown * sizeof *row);
            for (size_t part = 0; enstrophy > 0 && part < 2; part++)
                row[2 + 2 * shown + part] =
                    enstrophy * values[part * count + n * PER_SHELL + HELICITY_FLUX];
        }
        report_scaling(self, values, averages, r);
    }
    free(values);
}
