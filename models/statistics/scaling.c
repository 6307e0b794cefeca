#include "models/statistics/scaling.h"

#include <string.h>

enum { MOST_SHELLS_WITH_FULL_STATISTICS = 2048 };

/* After the density's bins, the tallies may hold the first field's square and their duration. */
enum { SQUARES_ROW = SHELL_BINS, TIME_ROW, TALLY_ROWS };

shell_scaling scaling_read(settings *s, size_t shells, const size_t fit[2]) {
    const bool affordable = shells <= MOST_SHELLS_WITH_FULL_STATISTICS;
    shell_scaling made = {.kernels = XP_PICK_VARIANT(scaling_kernels),
                          .shells = shells,
                          .stride = expint_stride(shells),
                          .fit = {fit[0], fit[1]}};
    made.order = settings_count(s, "statistics.order", affordable ? 6 : 0, 0, SHELL_MAX_ORDER);
    made.has_densities = settings_flag(s, "statistics.pdf", affordable);
    const size_t count =
        settings_counts(s, "statistics.fit", made.fit, fit[1] > 0 ? 2 : 0, 2, 0, shells - 1);
    if (count == 1 || (count == 2 && made.fit[0] >= made.fit[1]))
        settings_refuse(s, "statistics.fit", "needs a first and a later last shell, as 4,15");
    return made;
}

void scaling_declare(shell_scaling *s, model *m) {
    s->moments_at = m->sum_count;
    const size_t arrays = scaling_speeds(s) * s->order,
                 rows = s->tallies_squares ? TALLY_ROWS : SHELL_BINS;
    const named_sum moments[] = {
        {"structure_functions", "duration", layout_of_word(SAMPLED_TIME), false},
        {"structure_functions", "moments",
         layout_repeat(arrays, s->stride, layout_of_line(s->moments_at, s->shells)), false}};
    const named_sum densities = {
        "pdf", "time_in_bin", layout_repeat(rows, s->stride, layout_of_line(0, s->shells)), true};
    m->sum_count += arrays * s->stride;
    m->tally_count = s->has_densities ? rows * s->stride : 0;
    model_name_sums(m, moments, s->order > 0 ? XP_COUNT(moments) : 0);
    model_name_sums(m, &densities, s->has_densities);
}

void scaling_sample(const shell_scaling *s, double *squares, double unit, double weight,
                    double *sums, double *tallies) {
    if (s->order > 0)
        sums[SAMPLED_TIME] += weight;
    if (s->has_densities && s->tallies_squares) {
        tallies[TIME_ROW * s->stride] += weight;
        for (size_t n = 0; n < s->shells; n++)
            tallies[SQUARES_ROW * s->stride + n] += weight * squares[n];
    }
    s->kernels->sample(s, squares, unit, weight, sums + s->moments_at,
                       s->has_densities ? tallies : NULL);
}

static void derive_moments(const void *context, const double *sums, double *out) {
    const shell_scaling *s = context;
    for (size_t n = 0; n < s->shells; n++)
        for (size_t i = 0; i < scaling_speeds(s) * s->order; i++)
            *out++ = sums[s->moments_at + i * s->stride + n] / sums[SAMPLED_TIME];
}

static void report_structure_functions(const shell_scaling *s, const model_averages *averages,
                                       report *r) {
    const size_t width = scaling_speeds(s) * s->order, count = s->shells * width;
    double *values = estimate(r, averages->sums, derive_moments, s, count);
    report_table *table =
        report_add_wide_table(r, "structure_functions.csv", "shell,k", s->shells, 2 * width);
    for (size_t n = 0; table && n < s->shells; n++)
        memcpy(report_row(table, n), (double[]){(double)n, s->k[n]}, 2 * sizeof(double));
    for (size_t i = 0; values && table && width > 0 && i < 2 * width; i++) {
        const size_t speed = i % width / s->order;
        const char *name =
            s->has_flux && speed == 1 ? "flux" : s->fields[speed - (speed > 0 && s->has_flux)];
        report_add_column(table, values + i / width * count + i % width, width, "%s%s%zu%s", name,
                          strchr("0123456789", name[strlen(name) - 1]) ? "_" : "", i % s->order + 1,
                          i < width ? "" : "_error");
    }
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
        for (size_t which = 0; which < s->field_count; which++)
            out[(OF_FIELDS + which) * order + p] =
                -log_slope(k, moments + (speed_of_field(s, which) * order + p) * s->stride, count);
    }
}

static void report_exponents(const shell_scaling *s, const model_averages *averages, report *r) {
    const size_t order = s->order, kinds = OF_FIELDS + s->field_count, count = kinds * order;
    double *values = estimate(r, averages->sums, derive_exponents, s, count);
    report_table *table = report_add_wide_table(r, "exponents.csv", "p", order, 2 * kinds);
    for (size_t p = 0; table && p < order; p++)
        *report_row(table, p) = (double)(p + 1);
    for (size_t i = 0; values && table && i < 2 * kinds; i++) {
        const size_t kind = i / 2;
        const double *column = values + i % 2 * count + kind * order;
        const char *of = kind == PLAIN          ? ""
                         : kind == SELF_SIMILAR ? "ess"
                                                : s->fields[kind - OF_FIELDS],
                   *name = report_add_column(table, column, 1, "zeta%s%s%s", *of ? "_" : "", of,
                                             i % 2 ? "_error" : "");
        if (kind < OF_FIELDS || s->field_count > 1)
            report_list(r, name, column, xp_least(order, 6));
    }
}

static double bin_edge(double unit, size_t bin) {
    const uint64_t bits = (uint64_t)(SHELL_FIRST_BIN + bin) << SHELL_BIN_SHIFT;
    double squared = 0;
    memcpy(&squared, &bits, sizeof squared);
    return unit * sqrt(squared);
}

/* The two outermost bins catch all that lies beyond, so they have no density. */
static void report_densities(const shell_scaling *s, const double *bins, double unit,
                             const double *energy, report *r) {
    size_t rows = 0;
    for (size_t i = s->stride; i < (SHELL_BINS - 1) * s->stride; i++)
        rows += bins[i] > 0;
    report_table *table = report_add_table(r, "pdf.csv", "shell,amplitude,width,density,rms", rows);
    if (!table)
        return;
    table->digits = 10;
    table->rows = 0;
    for (size_t n = 0; n < s->shells; n++) {
        const double mean_square =
            s->tallies_squares ? bins[SQUARES_ROW * s->stride + n] / bins[TIME_ROW * s->stride]
                               : 2 * energy[n];
        double total = 0;
        for (size_t bin = 0; bin < SHELL_BINS; bin++)
            total += bins[bin * s->stride + n];
        for (size_t bin = 1; bin + 1 < SHELL_BINS; bin++) {
            const double time = bins[bin * s->stride + n],
                         width = bin_edge(unit, bin + 1) - bin_edge(unit, bin);
            const double row[] = {(double)n, bin_edge(unit, bin) + width / 2, width,
                                  time / total / width, sqrt(mean_square)};
            if (time > 0)
                memcpy(report_row(table, table->rows++), row, sizeof row);
        }
    }
}

void scaling_report(const shell_scaling *s, const model_averages *averages, double unit,
                    const double *energy, report *r) {
    if (s->order > 0)
        report_structure_functions(s, averages, r);
    if (s->order > 0 && s->fit[1] > 0)
        report_exponents(s, averages, r);
    if (s->has_densities)
        report_densities(s, averages->tallies, unit, energy, r);
}
