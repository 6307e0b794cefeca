#include "models/shell/scaling.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHELLS_WITH_FULL_STATISTICS = 2048, LONGEST_COLUMN = 48 };

/* A part of the spectrum counts as carrying dissipation above this share of it. */
static const double NOTABLE_SHARE = 0.01;

/* Within a fit, the least flux must be this share of the greatest. */
static const double LEAST_EVENNESS = 0.7;

shell_scaling scaling_read(settings *s, size_t shells, const size_t *fit) {
    const bool affordable = shells <= MOST_SHELLS_WITH_FULL_STATISTICS;
    shell_scaling made = {.shells = shells,
                          .stride = expint_stride(shells),
                          .fit = {fit ? fit[0] : 0, fit ? fit[1] : 0}};
    made.order = settings_count(s, "statistics.order", affordable ? 6 : 0, 0, SHELL_MAX_ORDER);
    made.has_densities = settings_flag(s, "statistics.pdf", affordable);
    const size_t count =
        settings_counts(s, "statistics.fit", made.fit, fit ? 2 : 0, 2, 0, shells - 1);
    if (count == 1 || (count == 2 && made.fit[0] >= made.fit[1]))
        settings_refuse(s, "statistics.fit", "needs a first and a later last shell, as 4,15");
    return made;
}

static double at(per_shell_values array, size_t n) {
    return array.values[n * array.pitch];
}

void scaling_warn_of_resolution(const shell_scaling *s, per_shell_values dissipation,
                                per_shell_values mean_squares, double atol, report *r) {
    double total = 0, in_last_octave = 0, below_atol = 0, least_amplitude = INFINITY;
    for (size_t n = 0; n < s->shells; n++)
        total += fabs(at(dissipation, n));
    for (size_t n = 0; n < s->shells; n++) {
        const double own = at(dissipation, n), amplitude = sqrt(at(mean_squares, n));
        in_last_octave += 1.99 * s->k[n] > s->k[s->shells - 1] ? own : 0;
        below_atol += amplitude < atol ? own : 0;
        if (own > NOTABLE_SHARE * total / (double)s->shells)
            least_amplitude = fmin(least_amplitude, amplitude);
    }
    if (in_last_octave > NOTABLE_SHARE * total && s->k[s->shells - 1] > 2 * s->k[0])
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

bool scaling_is_even(const shell_scaling *s, per_shell_values flux) {
    double least = INFINITY, greatest = 0;
    for (size_t n = s->fit[0]; n <= s->fit[1]; n++) {
        least = fmin(least, copysign(1, at(flux, s->fit[0])) * at(flux, n));
        greatest = fmax(greatest, copysign(1, at(flux, s->fit[0])) * at(flux, n));
    }
    return greatest > 0 && least / greatest >= LEAST_EVENNESS;
}

void scaling_warn_of_uneven(const shell_scaling *s, per_shell_values flux, report *r) {
    add_warning(&r->warnings,
                "the fit over shells %zu to %zu leaves the range of constant flux: the flux is "
                "%.3g at the first and %.3g at the last, so the exponents are not those of an "
                "inertial range; change statistics.fit, lower model.viscosity, or run for longer",
                s->fit[0], s->fit[1], at(flux, s->fit[0]), at(flux, s->fit[1]));
}

void scaling_warn_of_no_fit(report *r) {
    add_warning(&r->warnings,
                "there are no exponents, because fewer than three shells lie four octaves "
                "above the force and five below the dissipation; lower model.viscosity, "
                "choose statistics.fit, or set statistics.order = 0");
}

void scaling_report_mean_flux(const shell_scaling *s, per_shell_values flux, report *r) {
    double mean = 0;
    for (size_t n = s->fit[0]; n <= s->fit[1]; n++)
        mean += at(flux, n) / (double)(s->fit[1] - s->fit[0] + 1);
    if (s->fit[1] > 0)
        report_number(r, "mean_flux", mean);
}

static void derive_moments(const void *context, const double *sums, double *out) {
    const shell_scaling *s = context;
    for (size_t n = 0; n < s->shells; n++)
        for (size_t i = 0; i < scaling_speeds(s) * s->order; i++)
            *out++ = sums[s->moments_at + i * s->stride + n] / sums[s->time_at];
}

static size_t speed_of_field(const shell_scaling *s, size_t field) {
    return field == 0 ? 0 : field + s->has_flux;
}

static char *make_header(report *r, size_t columns, const char *start) {
    char *header = (char *)report_scratch(r, (columns + 8) * LONGEST_COLUMN / sizeof(double));
    return header ? memcpy(header, start, strlen(start) + 1) : NULL;
}

static void report_structure_functions(const shell_scaling *s, const model_averages *averages,
                                       report *r) {
    const size_t width = scaling_speeds(s) * s->order, count = s->shells * width;
    char *header = make_header(r, 2 * width, "shell,k");
    for (size_t i = 0; header && width > 0 && i < 2 * width; i++) {
        const size_t speed = i % width / s->order;
        const char *name =
            s->has_flux && speed == 1 ? "flux" : s->fields[speed - (speed > 0 && s->has_flux)];
        snprintf(header + strlen(header), LONGEST_COLUMN, ",%s%s%zu%s", name,
                 strchr("0123456789", name[strlen(name) - 1]) ? "_" : "", i % s->order + 1,
                 i < width ? "" : "_error");
    }
    double *values = estimate(r, averages->sums, derive_moments, s, count);
    report_table *table =
        header ? report_add_table(r, "structure_functions.csv", header, s->shells) : NULL;
    for (size_t n = 0; values && table && n < s->shells; n++) {
        double *row = report_row(table, n);
        row[0] = (double)n;
        row[1] = s->k[n];
        memcpy(row + 2, values + n * width, width * sizeof *row);
        memcpy(row + 2 + width, values + count + n * width, width * sizeof *row);
    }
    free(header);
    free(values);
}

/* The first two are from the flux, or without one from the first field. */
enum { PLAIN, SELF_SIMILAR, OF_FIELDS };

static void derive_exponents(const void *context, const double *sums, double *out) {
    const shell_scaling *s = context;
    const size_t first = s->fit[0], count = s->fit[1] - first + 1, order = s->order;
    const double *k = s->k + first, *moments = sums + s->moments_at + first,
                 *leading = moments + s->has_flux * order * s->stride;
    for (size_t p = 0; p < order; p++) {
        out[PLAIN * order + p] = -log_slope(k, leading + p * s->stride, count);
        out[SELF_SIMILAR * order + p] =
            order >= 3 ? log_slope(leading + 2 * s->stride, leading + p * s->stride, count) : NAN;
        for (size_t field = 0; field < s->field_count; field++)
            out[(OF_FIELDS + field) * order + p] =
                -log_slope(k, moments + (speed_of_field(s, field) * order + p) * s->stride, count);
    }
}

static void report_exponents(const shell_scaling *s, const model_averages *averages, report *r) {
    const size_t order = s->order, kinds = OF_FIELDS + s->field_count, count = kinds * order;
    double *values = estimate(r, averages->sums, derive_exponents, s, count);
    char *header = make_header(r, 2 * kinds, "p");
    for (size_t i = 0; values && header && i < 2 * kinds; i++) {
        const size_t kind = i / 2;
        char *name = header + strlen(header) + 1;
        snprintf(name - 1, LONGEST_COLUMN, ",zeta%s%s%s", kind == PLAIN ? "" : "_",
                 kind == PLAIN          ? ""
                 : kind == SELF_SIMILAR ? "ess"
                                        : s->fields[kind - OF_FIELDS],
                 i % 2 ? "_error" : "");
        if (kind < OF_FIELDS || s->field_count > 1)
            report_list(r, name, values + i % 2 * count + kind * order, xp_least(order, 6));
    }
    report_table *table =
        values && header ? report_add_table(r, "exponents.csv", header, order) : NULL;
    for (size_t p = 0; table && p < order; p++) {
        double *row = report_row(table, p);
        *row++ = (double)(p + 1);
        for (size_t i = 0; i < 2 * kinds; i++)
            row[i] = values[i % 2 * count + i / 2 * order + p];
    }
    free(header);
    free(values);
}

void scaling_report(const shell_scaling *s, const model_averages *averages, report *r) {
    if (s->order > 0)
        report_structure_functions(s, averages, r);
    if (s->order > 0 && s->fit[1] > 0)
        report_exponents(s, averages, r);
}

static double bin_edge(double unit, size_t bin) {
    const uint64_t bits = (uint64_t)(SHELL_FIRST_BIN + bin) << SHELL_BIN_SHIFT;
    double squared = 0;
    memcpy(&squared, &bits, sizeof squared);
    return unit * sqrt(squared);
}

/* The two outermost bins catch all that lies beyond, so they have no density. */
void scaling_report_densities(const shell_scaling *s, const double *bins, double unit,
                              per_shell_values mean_squares, report *r) {
    size_t rows = 0;
    for (size_t i = s->stride; i < (SHELL_BINS - 1) * s->stride; i++)
        rows += bins[i] > 0;
    report_table *table = report_add_table(r, "pdf.csv", "shell,amplitude,width,density,rms", rows);
    if (!table)
        return;
    table->digits = 10;
    table->rows = 0;
    for (size_t n = 0; n < s->shells; n++) {
        double total = 0;
        for (size_t bin = 0; bin < SHELL_BINS; bin++)
            total += bins[bin * s->stride + n];
        for (size_t bin = 1; bin + 1 < SHELL_BINS; bin++) {
            const double time = bins[bin * s->stride + n],
                         width = bin_edge(unit, bin + 1) - bin_edge(unit, bin);
            const double row[] = {(double)n, bin_edge(unit, bin) + width / 2, width,
                                  time / total / width, sqrt(at(mean_squares, n))};
            if (time > 0)
                memcpy(report_row(table, table->rows++), row, sizeof row);
        }
    }
}
