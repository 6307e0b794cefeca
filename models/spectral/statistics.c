/* Energy, enstrophy, dissipation, spectra and fluxes, from the modes alone. */
#include "models/spectral/spectral.h"

#include <stdlib.h>
#include <string.h>

static array_layout per_bin(const spectral_model *self, size_t which) {
    return layout_repeat(self->bins, BIN_SUMS, layout_of_word(1 + which));
}

void spectral_declare_sums(spectral_model *self) {
    const named_sum sums[] = {
        {MAIN_STATISTIC, "duration", layout_of_word(SUM_TIME), false},
        {MAIN_STATISTIC, "energy", per_bin(self, BIN_ENERGY), false},
        {MAIN_STATISTIC, "enstrophy", per_bin(self, BIN_ENSTROPHY), false},
        {MAIN_STATISTIC, "dissipation", per_bin(self, BIN_DISSIPATION), false},
        {MAIN_STATISTIC, "transfer", per_bin(self, BIN_TRANSFER), false},
        {MAIN_STATISTIC, "enstrophy_transfer", per_bin(self, BIN_ENSTROPHY_TRANSFER), false}};
    self->base.sum_count = 1 + BIN_SUMS * self->bins;
    model_name_sums(&self->base, sums, XP_COUNT(sums));
    model_add_series(&self->base, "enstrophy");
    self->base.bands = self->bins;
}

/* The sum over the planes of left[i] right[i]. */
static inline double mode_product(const spectral_model *self, const double *left,
                                  const double *right, size_t i) {
    double sum = 0;
    for (size_t at = i; at < 2 * self->components * self->stride; at += self->stride)
        sum += left[at] * right[at];
    return sum;
}

void spectral_observe(model *m, double t, const double *y, double *row) {
    (void)t;
    const spectral_model *self = (spectral_model *)m;
    double energy = 0, dissipation = 0, enstrophy = 0;
    for (size_t i = 0; i < self->grid.count; i++) {
        const double in_mode = spectral_array(self, MODE_WEIGHT)[i] * mode_product(self, y, y, i);
        energy += in_mode;
        dissipation -= 2 * spectral_array(self, MODE_RATE)[i] * in_mode;
        enstrophy += spectral_array(self, MODE_K_SQUARED)[i] * in_mode;
    }
    row[SERIES_ENERGY] = energy;
    row[SERIES_DISSIPATION] = dissipation;
    row[SERIES_DISSIPATION + 1] = enstrophy;
    comm_sum(m->comm, row, m->series_count);
}

void spectral_spectrum(model *m, double t, const double *y, double *energies) {
    (void)t;
    const spectral_model *self = (spectral_model *)m;
    memset(energies, 0, self->bins * sizeof *energies);
    for (size_t i = 0; i < self->grid.count; i++)
        energies[self->bin_of_mode[i]] +=
            spectral_array(self, MODE_WEIGHT)[i] * mode_product(self, y, y, i);
    comm_sum(m->comm, energies, self->bins);
}

double spectral_band_wavenumber(const model *m, size_t band) {
    return (double)band * ((const spectral_model *)m)->bin_width;
}

void spectral_accumulate(model *m, const model_point *point, double weight, double *sums) {
    spectral_model *self = (spectral_model *)m;
    if (!point->slope)
        m->problem.source(point->t, point->y, self->slope, m);
    const double *slope = point->slope ? point->slope : self->slope;
    const bool whole = point->slope && point->slope_is_whole;
    const size_t count = BIN_SUMS * self->bins;
    memset(self->bin_sums, 0, count * sizeof *sums);
    for (size_t i = 0; i < self->grid.count; i++) {
        const double mode_weight = spectral_array(self, MODE_WEIGHT)[i],
                     k_squared = spectral_array(self, MODE_K_SQUARED)[i];
        const double energy = mode_weight * mode_product(self, point->y, point->y, i);
        const double dissipation = -2 * spectral_array(self, MODE_RATE)[i] * energy;
        const double transfer =
            2 * mode_weight * mode_product(self, point->y, slope, i) + (whole ? dissipation : 0);
        double *bin = self->bin_sums + (size_t)self->bin_of_mode[i] * BIN_SUMS;
        bin[BIN_ENERGY] += energy;
        bin[BIN_ENSTROPHY] += k_squared * energy;
        bin[BIN_DISSIPATION] += dissipation;
        bin[BIN_TRANSFER] += transfer;
        bin[BIN_ENSTROPHY_TRANSFER] += k_squared * transfer;
    }
    comm_sum(m->comm, self->bin_sums, count);
    sums[SUM_TIME] += weight;
    for (size_t i = 0; i < count; i++)
        sums[1 + i] += weight * self->bin_sums[i];
}

/* Only the nonlinear term of cgl does net work; that of the others sums to zero. */
model_budget spectral_budget(const model *m, size_t which, const double *sums) {
    (void)which;
    const spectral_model *self = (const spectral_model *)m;
    model_budget budget = {0, 0, 0};
    for (const double *bin = sums + 1; bin < sums + 1 + BIN_SUMS * self->bins; bin += BIN_SUMS) {
        budget.injected += self->grid.complex_field ? bin[BIN_TRANSFER] : 0;
        budget.dissipated += bin[BIN_DISSIPATION];
        budget.exchanged += fabs(bin[BIN_DISSIPATION]);
    }
    return budget;
}

enum { ENERGY, FLUX, DISSIPATION, ENSTROPHY, ENSTROPHY_FLUX, PER_BIN };

static void derive(const void *context, const double *sums, double *out) {
    const spectral_model *self = context;
    const double time = sums[SUM_TIME];
    double flux = 0, enstrophy_flux = 0;
    for (const double *bin = sums + 1; bin < sums + 1 + BIN_SUMS * self->bins;
         bin += BIN_SUMS, out += PER_BIN) {
        out[ENERGY] = bin[BIN_ENERGY] / time;
        out[FLUX] = flux -= bin[BIN_TRANSFER] / time;
        out[DISSIPATION] = bin[BIN_DISSIPATION] / time;
        out[ENSTROPHY] = bin[BIN_ENSTROPHY] / time;
        out[ENSTROPHY_FLUX] = enstrophy_flux -= bin[BIN_ENSTROPHY_TRANSFER] / time;
    }
}

/* The edge is the last tenth of the ellipsoid that the cuts span, and the corners beyond it. */
static double unresolved_in(const spectral_model *self, const spectral_field *field,
                            const double *y) {
    double per_reach[3] = {0, 0, 0};
    for (int d = 0; d < self->grid.dimensions; d++)
        per_reach[d] = 3 * self->grid.length[d] / (2 * M_PI * (double)(self->grid.points[d] - 1));
    enum { TOTAL, AT_EDGE, FROM_ROUNDING, SUMS };
    double sums[SUMS] = {0, 0, 0};
    for (size_t i = 0; i < self->grid.count; i++) {
        double radius = 0;
        for (size_t d = 0; d < (size_t)self->grid.dimensions; d++) {
            const double share = spectral_array(self, MODE_KX + d)[i] * per_reach[d];
            radius += share * share;
        }
        double squares = 0;
        for (size_t plane = 2 * field->first; plane < 2 * (field->first + field->components);
             plane++)
            squares += y[plane * self->stride + i] * y[plane * self->stride + i];
        const double energy = field->weight[i] * squares,
                     enstrophy = spectral_array(self, MODE_K_SQUARED)[i] * energy;
        sums[TOTAL] += enstrophy;
        sums[AT_EDGE] += radius > 0.9 * 0.9 ? enstrophy : 0;
        sums[FROM_ROUNDING] += 1e-24 * energy / (per_reach[0] * per_reach[0]);
    }
    comm_sum(self->grid.comm, sums, SUMS);
    return sums[TOTAL] > sums[FROM_ROUNDING] ? sums[AT_EDGE] / sums[TOTAL] : 0;
}

double spectral_unresolved(model *m, const double *y) {
    const spectral_model *self = (spectral_model *)m;
    double worst = 0;
    for (size_t i = 0; i < self->field_count; i++)
        worst = fmax(worst, unresolved_in(self, &self->fields[i], y));
    return worst;
}

void spectral_report(const model *m, const model_averages *averages, report *r) {
    const spectral_model *self = (const spectral_model *)m;
    const size_t count = self->bins * PER_BIN;
    double *values = estimate(r, averages->sums, derive, self, count);
    report_table *table =
        report_add_table(r, "spectrum.csv",
                         "k,energy,flux,dissipation,enstrophy,enstrophy_flux,energy_error,flux_"
                         "error,dissipation_error,enstrophy_error,enstrophy_flux_error",
                         self->bins);
    for (size_t bin = 0; values && table && bin < self->bins; bin++) {
        double *row = report_row(table, bin);
        row[0] = (double)bin * self->bin_width;
        memcpy(row + 1, values + bin * PER_BIN, PER_BIN * sizeof *row);
        memcpy(row + 1 + PER_BIN, values + count + bin * PER_BIN, PER_BIN * sizeof *row);
    }
    free(values);
    flow_report(m, averages, r);
}
