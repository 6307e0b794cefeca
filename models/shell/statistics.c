/* Spectrum, fluxes, structure functions, exponents and densities of a shell model. */
#include "models/shell/shell.h"

#include <stdlib.h>
#include <string.h>

/* A part of the spectrum counts as carrying dissipation above this share of it. */
static const double NOTABLE_SHARE = 0.01;

/* Within a fit, the least flux must be this share of the greatest. */
static const double LEAST_EVENNESS = 0.7;

static array_layout per_shell(const shell_model *self, size_t which) {
    return layout_of_line(SHELL_SCALARS + which * self->stride, self->shells);
}

void shell_declare_sums(shell_model *self) {
    model *m = &self->base;
    const size_t order = self->order, stride = self->stride;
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
    m->tally_count = self->has_densities ? SHELL_BINS * stride : 0;
    model_name_sums(m, always, XP_COUNT(always));
    if (order > 0)
        model_name_sums(m, moments, XP_COUNT(moments));
    if (self->has_densities)
        model_name_sums(m, &densities, 1);
}

void shell_accumulate(model *m, const model_point *point, double weight, double *sums) {
    const shell_model *self = (shell_model *)m;
    sums[SUM_TIME] += weight;
    self->kernels->accumulate(self, point->y, weight, sums + SHELL_SCALARS);
    for (size_t i = 0; self->has_constant_force && i < self->forced_count; i++) {
        const size_t n = self->forced[i];
        sums[SHELL_FORCED_WORK] +=
            weight * (shell_array(self, SHELL_FORCE_RE)[n] * point->y[n] +
                      shell_array(self, SHELL_FORCE_IM)[n] * point->y[self->stride + n]);
    }
}

void shell_sample(model *m, const double *y, double weight, double *sums, double *tallies) {
    const shell_model *self = (shell_model *)m;
    if (self->order == 0 && !self->has_densities)
        return;
    sums[SHELL_SAMPLED_TIME] += weight;
    self->kernels->sample(self, y, weight, sums + SHELL_SCALARS + SHELL_MOMENTS * self->stride,
                          self->has_densities ? tallies : NULL);
}

static const double *sum_array(const shell_model *self, const double *sums, size_t which) {
    return sums + SHELL_SCALARS + which * self->stride;
}

model_budget shell_budget(const model *m, const double *sums) {
    const shell_model *self = (const shell_model *)m;
    model_budget budget = {.injected = sums[SHELL_FORCED_WORK]};
    for (size_t n = 0; n < self->shells; n++)
        budget.dissipated -=
            shell_array(self, SHELL_DAMPING)[n] * sum_array(self, sums, SHELL_SQUARES)[n];
    return budget;
}

enum { ENERGY, FLUX, DISSIPATION, HELICITY_FLUX, PER_SHELL };

static void derive_spectrum(const void *context, const double *sums, double *out) {
    const shell_model *self = context;
    const double *triads = sum_array(self, sums, SHELL_TRIADS), time = sums[SUM_TIME];
    for (size_t n = 0; n < self->shells; n++, out += PER_SHELL) {
        const double squared = sum_array(self, sums, SHELL_SQUARES)[n] / time,
                     earlier = n > 0 ? triads[n - 1] : 0;
        out[ENERGY] = squared / (2 * shell_array(self, SHELL_K)[n]);
        out[FLUX] = (self->c * earlier - triads[n]) / time + 0.0;
        out[DISSIPATION] = 0 - shell_array(self, SHELL_DAMPING)[n] * squared;
        out[HELICITY_FLUX] =
            2 * shell_array(self, SHELL_HELICITY)[n] * (earlier - triads[n]) / time + 0.0;
    }
}

static void warn_of_resolution(const shell_model *self, const double *spectrum, double atol,
                               report *r) {
    const double *k = shell_array(self, SHELL_K);
    double total = 0, in_last_octave = 0, below_atol = 0, least_amplitude = INFINITY;
    for (size_t n = 0; n < self->shells; n++)
        total += spectrum[n * PER_SHELL + DISSIPATION];
    for (size_t n = 0; n < self->shells; n++) {
        const double dissipation = spectrum[n * PER_SHELL + DISSIPATION];
        const double amplitude = sqrt(2 * k[n] * spectrum[n * PER_SHELL + ENERGY]);
        in_last_octave += 1.99 * k[n] > k[self->shells - 1] ? dissipation : 0;
        below_atol += amplitude < atol ? dissipation : 0;
        if (dissipation > NOTABLE_SHARE * total / (double)self->shells)
            least_amplitude = fmin(least_amplitude, amplitude);
    }
    if (in_last_octave > NOTABLE_SHARE * total)
        add_warning(&r->warnings,
                    "the last shells carry %.0f %% of the dissipation, so the dissipation range "
                    "is not resolved; raise model.shells or model.viscosity",
                    100 * in_last_octave / total);
    if (below_atol > NOTABLE_SHARE * total)
        add_warning(&r->warnings,
                    "time.atol = %g exceeds the amplitude of shells that carry %.0f %% of the "
                    "dissipation; lower it to %.0e or less",
                    atol, 100 * below_atol / total, least_amplitude / 100);
}

/* The least flux over the shells of the fit, as a share of the greatest; 0 if there is none. */
static double flux_evenness(const shell_model *self, const double *spectrum, size_t which) {
    const double first = spectrum[self->fit[0] * PER_SHELL + which];
    double least = INFINITY, greatest = 0;
    for (size_t n = self->fit[0]; n <= self->fit[1]; n++) {
        const double flux = copysign(1, first) * spectrum[n * PER_SHELL + which];
        least = fmin(least, flux);
        greatest = fmax(greatest, flux);
    }
    return greatest > 0 ? least / greatest : 0;
}

static void warn_of_fit(const shell_model *self, const double *spectrum, report *r) {
    const size_t first = self->fit[0], last = self->fit[1];
    if (last == 0) {
        if (self->base.is_forced)
            add_warning(&r->warnings,
                        "there are no exponents, because fewer than three shells lie four octaves "
                        "above the force and five below the dissipation; lower model.viscosity, "
                        "choose statistics.fit, or set statistics.order = 0");
        return;
    }
    /* A second invariant that is positive can have the cascade instead. */
    const double evenness = fmax(flux_evenness(self, spectrum, FLUX),
                                 self->c > 0 ? flux_evenness(self, spectrum, HELICITY_FLUX) : 0);
    if (evenness < LEAST_EVENNESS)
        add_warning(
            &r->warnings,
            "the fit over shells %zu to %zu leaves the range of constant flux: the flux is "
            "%.3g at the first and %.3g at the last, so the exponents are not those of an "
            "inertial range; change statistics.fit, lower model.viscosity, or run for longer",
            first, last, spectrum[first * PER_SHELL + FLUX], spectrum[last * PER_SHELL + FLUX]);
}

static void report_spectrum(const shell_model *self, const model_averages *averages, report *r) {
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
        const size_t shown = self->has_helicity ? PER_SHELL : HELICITY_FLUX;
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
        warn_of_resolution(self, values, averages->atol, r);
        if (self->order > 0)
            warn_of_fit(self, values, r);
        double flux = 0;
        for (size_t n = self->fit[0]; n <= self->fit[1]; n++)
            flux += values[n * PER_SHELL + FLUX] / (double)(self->fit[1] - self->fit[0] + 1);
        if (self->fit[1] > 0)
            report_number(r, "mean_flux", flux);
    }
    free(values);
}

static void derive_moments(const void *context, const double *sums, double *out) {
    const shell_model *self = context;
    for (size_t n = 0; n < self->shells; n++)
        for (size_t i = 0; i < 2 * self->order; i++)
            *out++ = sum_array(self, sums, SHELL_MOMENTS + i)[n] / sums[SHELL_SAMPLED_TIME];
}

static void report_structure_functions(const shell_model *self, const model_averages *averages,
                                       report *r) {
    const size_t width = 2 * self->order, count = self->shells * width;
    char header[4 * SHELL_MAX_ORDER * 16] = "shell,k";
    for (int group = 0; group < 4; group++)
        for (size_t p = 1; p <= self->order; p++)
            snprintf(header + strlen(header), sizeof header - strlen(header), ",%s%zu%s",
                     group % 2 ? "flux" : "u", p, group < 2 ? "" : "_error");
    double *values = estimate(r, averages->sums, derive_moments, self, count);
    report_table *table = report_add_table(r, "structure_functions.csv", header, self->shells);
    for (size_t n = 0; values && table && n < self->shells; n++) {
        double *row = report_row(table, n);
        row[0] = (double)n;
        row[1] = shell_array(self, SHELL_K)[n];
        memcpy(row + 2, values + n * width, width * sizeof *row);
        memcpy(row + 2 + width, values + count + n * width, width * sizeof *row);
    }
    free(values);
}

enum { FROM_FLUX, SELF_SIMILAR, FROM_VELOCITY, EXPONENT_KINDS };

static void derive_exponents(const void *context, const double *sums, double *out) {
    const shell_model *self = context;
    const size_t first = self->fit[0], count = self->fit[1] - first + 1, order = self->order;
    const double *k = shell_array(self, SHELL_K) + first;
    const double *plain = sum_array(self, sums, SHELL_MOMENTS) + first,
                 *flux = plain + order * self->stride;
    for (size_t p = 0; p < order; p++) {
        out[FROM_FLUX * order + p] = -log_slope(k, flux + p * self->stride, count);
        out[SELF_SIMILAR * order + p] =
            order >= 3 ? log_slope(flux + 2 * self->stride, flux + p * self->stride, count) : NAN;
        out[FROM_VELOCITY * order + p] = -log_slope(k, plain + p * self->stride, count);
    }
}

static void report_exponents(const shell_model *self, const model_averages *averages, report *r) {
    const size_t order = self->order, count = EXPONENT_KINDS * order,
                 summarised = xp_least(order, 6);
    double *values = estimate(r, averages->sums, derive_exponents, self, count);
    report_table *table = report_add_table(
        r, "exponents.csv", "p,zeta,zeta_error,zeta_ess,zeta_ess_error,zeta_u,zeta_u_error", order);
    if (values && table) {
        for (size_t p = 0; p < order; p++) {
            double *row = report_row(table, p);
            *row++ = (double)(p + 1);
            for (size_t kind = 0; kind < EXPONENT_KINDS; kind++) {
                *row++ = values[kind * order + p];
                *row++ = values[count + kind * order + p];
            }
        }
        report_list(r, "zeta", values, summarised);
        report_list(r, "zeta_error", values + count, summarised);
        report_list(r, "zeta_ess", values + SELF_SIMILAR * order, summarised);
        report_list(r, "zeta_ess_error", values + count + SELF_SIMILAR * order, summarised);
    }
    free(values);
}

static double bin_edge(const shell_model *self, size_t bin) {
    const uint64_t bits = (uint64_t)(SHELL_FIRST_BIN + bin) << SHELL_BIN_SHIFT;
    double squared = 0;
    memcpy(&squared, &bits, sizeof squared);
    return self->base.unit * sqrt(squared);
}

/* The two outermost bins catch all that lies beyond, so they have no density. */
static void report_densities(const shell_model *self, const model_averages *averages, report *r) {
    const double *bins = averages->tallies;
    size_t rows = 0;
    for (size_t i = self->stride; i < (SHELL_BINS - 1) * self->stride; i++)
        rows += bins[i] > 0;
    const report_table *spectrum = report_find_table(r, "spectrum.csv");
    report_table *table = report_add_table(r, "pdf.csv", "shell,amplitude,width,density,rms", rows);
    if (!table || !spectrum)
        return;
    table->digits = 10;
    table->rows = 0;
    for (size_t n = 0; n < self->shells; n++) {
        double total = 0;
        for (size_t bin = 0; bin < SHELL_BINS; bin++)
            total += bins[bin * self->stride + n];
        const double rms =
            sqrt(2 * shell_array(self, SHELL_K)[n] * report_row(spectrum, n)[2 + ENERGY]);
        for (size_t bin = 1; bin + 1 < SHELL_BINS; bin++) {
            const double time = bins[bin * self->stride + n],
                         width = bin_edge(self, bin + 1) - bin_edge(self, bin);
            const double row[] = {(double)n, bin_edge(self, bin) + width / 2, width,
                                  time / total / width, rms};
            if (time > 0)
                memcpy(report_row(table, table->rows++), row, sizeof row);
        }
    }
}

void shell_report(const model *m, const model_averages *averages, report *r) {
    const shell_model *self = (const shell_model *)m;
    report_spectrum(self, averages, r);
    if (self->order > 0)
        report_structure_functions(self, averages, r);
    if (self->order > 0 && self->fit[1] > 0)
        report_exponents(self, averages, r);
    if (self->has_densities)
        report_densities(self, averages, r);
}
