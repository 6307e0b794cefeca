#include "models/statistics/flow.h"

#include <string.h>

/* The density has bins of this width, in units of the rms, on both sides of the one at 0. */
static const double BIN_WIDTH = 0.2;
enum { BINS_EACH_SIDE = 125, BINS = 2 * BINS_EACH_SIDE + 1 };

/* A slab's rows are summed in this many pieces, whatever the number of threads. */
enum { MOST_PIECES = 32, LEAST_PIECE = 2048 };

/* Of the sums; those from POINT_SUMS on come from the grid, in this order. */
enum { DURATION, INTEGRALS, POINT_SUMS = INTEGRALS + FLOW_INTEGRALS };
enum { SQUARES, CUBES, FOURTH_POWERS, DENSITY, INCREMENTS = DENSITY + BINS };

void flow_read(settings *s, flow_statistics *flow) {
    flow->order = settings_count(s, "statistics.order", 6, 0, FLOW_MAX_ORDER);
    flow->has_density = settings_flag(s, "statistics.pdf", true);
}

static bool has_series(const model *m, const char *name) {
    for (size_t i = 0; i < xp_least(m->series_count, MODEL_MAX_SERIES); i++)
        if (strcmp(m->series[i], name) == 0)
            return true;
    return false;
}

static size_t row_pitch(const model *m) {
    return expint_stride(m->grid.points[0]) + expint_stride(m->grid.points[0] / 2);
}

static size_t rows_each(const flow_statistics *flow) {
    return xp_pieces(flow->model->grid.points[1], flow->pieces);
}

static size_t piece_doubles(const flow_statistics *flow) {
    return expint_stride(flow->point_sums) + rows_each(flow) * row_pitch(flow->model);
}

/* Every one up to 8 cells, then four to the octave, up to half the box. */
static void choose_separations(flow_statistics *flow, size_t points) {
    for (size_t cells = 1, step = 1; flow->order > 0 && cells <= points / 2; cells += step) {
        flow->separations[flow->separation_count++] = cells;
        step *= cells == 8 * step ? 2 : 1;
    }
}

void flow_declare(workspace *w, flow_statistics *flow) {
    model *m = flow->model;
    flow->kernels = XP_PICK_VARIANT(increment_kernels);
    flow->sums_at = m->sum_count;
    flow->pieces = xp_least(xp_least(MOST_PIECES, m->grid.points[1]),
                            xp_pieces(m->grid.slab_size, LEAST_PIECE));
    for (size_t i = 0; i < MODEL_MAX_NUMBERS; i++) {
        const char *name = flow_number_name(m->grid.dimensions, i);
        if (!has_series(m, name)) {
            flow->shown[m->number_count] = i;
            m->numbers[m->number_count++] = name;
        }
    }
    choose_separations(flow, m->grid.points[0]);
    const size_t at = flow->sums_at + POINT_SUMS, each = 2 * flow->order;
    const named_sum sums[] = {
        {"velocity", "duration", layout_of_word(flow->sums_at + DURATION), false},
        {"velocity", "integrals", layout_of_line(flow->sums_at + INTEGRALS, FLOW_INTEGRALS), false},
        {"velocity", "derivative_moments", layout_of_line(at, DENSITY), false},
        {"velocity", "derivative_density", layout_of_line(at + DENSITY, BINS), false},
        {"velocity", "increments",
         layout_repeat(flow->separation_count, each, layout_of_line(at + INCREMENTS, each)),
         false}};
    model_name_sums(m, sums, XP_COUNT(sums) - (flow->order == 0));
    flow->point_sums = INCREMENTS + flow->separation_count * each;
    m->sum_count += POINT_SUMS + flow->point_sums;
    m->has_costly_samples = true;
    flow->scratch = workspace_keep_doubles(w, flow->pieces * piece_doubles(flow));
}

static void pick_shown(const flow_statistics *flow, const double *integrals, double *values) {
    double numbers[MODEL_MAX_NUMBERS];
    flow_numbers(&flow->modes->grid, integrals, numbers);
    for (size_t i = 0; i < flow->model->number_count; i++)
        values[i] = numbers[flow->shown[i]];
}

void flow_observe(const flow_statistics *flow, const double *u, double *values) {
    double integrals[FLOW_INTEGRALS];
    flow_integrals(flow->modes, u, flow->viscous_rates, integrals);
    pick_shown(flow, integrals, values);
}

typedef struct {
    const flow_statistics *flow;
    const double *fields;
    double bins_per_unit;
} slab_sample;

static void add_derivatives(const double *values, size_t count, double bins_per_unit,
                            double *sums) {
    double squares = 0, cubes = 0, fourth_powers = 0;
#pragma omp simd reduction(+ : squares, cubes, fourth_powers)
    for (size_t i = 0; i < count; i++) {
        const double square = values[i] * values[i];
        squares += square;
        cubes += square * values[i];
        fourth_powers += square * square;
    }
    sums[SQUARES] += squares;
    sums[CUBES] += cubes;
    sums[FOURTH_POWERS] += fourth_powers;
    for (size_t i = 0; bins_per_unit > 0 && i < count; i++) {
        const double place = values[i] * bins_per_unit + (BINS_EACH_SIDE + 0.5);
        if (place >= 0 && place < BINS)
            sums[DENSITY + (int)place]++;
    }
}

static void sample_piece(void *context, size_t piece, size_t worker) {
    (void)worker;
    const slab_sample *call = context;
    const flow_statistics *flow = call->flow;
    const size_t points = flow->model->grid.points[0], pitch = row_pitch(flow->model),
                 order = flow->order,
                 first = xp_least(piece * rows_each(flow), flow->model->grid.points[1]),
                 count = xp_least(rows_each(flow), flow->model->grid.points[1] - first);
    const double *u = call->fields + first * points;
    double *sums = flow->scratch + piece * piece_doubles(flow),
           *rows = sums + expint_stride(flow->point_sums);
    add_derivatives(u + expint_stride(flow->model->grid.slab_size), count * points,
                    call->bins_per_unit, sums);
    for (size_t row = 0; order > 0 && row < count; row++) {
        memcpy(rows + row * pitch, u + row * points, points * sizeof *u);
        memcpy(rows + row * pitch + points, u + row * points, points / 2 * sizeof *u);
    }
    for (size_t i = 0; i < flow->separation_count; i++)
        flow->kernels->add_increments(rows, count, pitch, points, flow->separations[i], order,
                                      sums + INCREMENTS + 2 * order * i);
}

void flow_sample(const flow_statistics *flow, const double *u, double weight, double *sums) {
    model *m = flow->model;
    double integrals[FLOW_INTEGRALS], *totals = flow->scratch;
    flow_integrals(flow->modes, u, flow->viscous_rates, integrals);
    sums += flow->sums_at;
    sums[DURATION] += weight;
    for (size_t i = 0; i < FLOW_INTEGRALS; i++)
        sums[INTEGRALS + i] += weight * integrals[i];
    if (!flow_samples_grid(flow))
        return;
    for (size_t piece = 0; piece < flow->pieces; piece++)
        memset(totals + piece * piece_doubles(flow), 0, flow->point_sums * sizeof *totals);
    slab_sample call = {flow, NULL,
                        flow->has_density ? 1 / (BIN_WIDTH * sqrt(integrals[FLOW_SQUARED_GRADIENT]))
                                          : 0};
    for (size_t slab = m->grid.first_slab; slab < m->grid.first_slab + m->grid.slabs; slab++) {
        call.fields = m->ops->export_slab(m, slab);
        xp_for_each(flow->pieces, xp_least(xp_thread_limit(), flow->pieces), sample_piece, &call);
    }
    for (size_t piece = 1; piece < flow->pieces; piece++)
        for (size_t i = 0; i < flow->point_sums; i++)
            totals[i] += totals[piece * piece_doubles(flow) + i];
    comm_sum(m->comm, totals, flow->point_sums);
    for (size_t i = 0; i < flow->point_sums; i++)
        sums[POINT_SUMS + i] +=
            weight / (double)(m->grid.slab_size * m->grid.points[2]) * totals[i];
}

/* In the places of the sums from the grid, with the numbers after them. */
enum { SKEWNESS = CUBES, FLATNESS = FOURTH_POWERS };

static void derive(const void *context, const double *sums, double *out) {
    const flow_statistics *flow = context;
    double integrals[FLOW_INTEGRALS];
    sums += flow->sums_at;
    for (size_t i = 0; i < FLOW_INTEGRALS; i++)
        integrals[i] = sums[INTEGRALS + i] / sums[DURATION];
    for (size_t i = 0; i < flow->point_sums; i++)
        out[i] = sums[POINT_SUMS + i] / sums[DURATION] /
                 (i >= DENSITY && i < INCREMENTS ? BIN_WIDTH : 1);
    /* Where u does not vary along x, its derivative is rounding, which steps at the limit of
     * stability raise to the size of atol. */
    const double squares = out[SQUARES] > 1e-12 * integrals[FLOW_ENSTROPHY] ? out[SQUARES] : NAN;
    out[SKEWNESS] /= squares * sqrt(squares);
    out[FLATNESS] /= squares * squares;
    pick_shown(flow, integrals, out + flow->point_sums);
}

static void report_with_error(report *r, const char *before, const char *name, const double *value,
                              size_t count) {
    for (size_t is_error = 0; is_error < 2; is_error++) {
        char key[REPORT_NAME];
        snprintf(key, sizeof key, "%s%s%s", before, name, is_error ? "_error" : "");
        report_number(r, key, value[is_error * count]);
    }
}

static void report_increments(const flow_statistics *flow, const double *values, size_t count,
                              report *r) {
    const size_t order = flow->order;
    report_table *table =
        report_add_wide_table(r, "structure_functions.csv", "r", flow->separation_count, 4 * order);
    for (size_t row = 0; table && row < flow->separation_count; row++)
        *report_row(table, row) = (double)flow->separations[row] * flow->model->grid.spacing[0];
    for (size_t i = 0; table && i < 4 * order; i++) {
        const bool is_absolute = i / order % 2, is_error = i >= 2 * order;
        const double *column =
            values + is_error * count + INCREMENTS + (is_absolute ? 0 : order) + i % order;
        report_add_column(table, column, 2 * order, "%s%zu%s", is_absolute ? "absolute" : "S",
                          i % order + 1, is_error ? "_error" : "");
    }
}

void flow_report(const flow_statistics *flow, const model_averages *averages, report *r) {
    const model *m = flow->model;
    const size_t count = flow->point_sums + m->number_count;
    double *values = estimate(r, averages->sums, derive, flow, count);
    if (!values)
        return;
    for (size_t i = 0; i < m->number_count; i++)
        report_with_error(r, "mean_", m->numbers[i], values + flow->point_sums + i, count);
    if (flow_samples_grid(flow)) {
        report_with_error(r, "derivative_", "skewness", values + SKEWNESS, count);
        report_with_error(r, "derivative_", "flatness", values + FLATNESS, count);
    }
    if (flow->order > 0)
        report_increments(flow, values, count, r);
    report_table *table =
        flow->has_density && !isnan(values[FLATNESS])
            ? report_add_table(r, "pdf.csv", "derivative,density,density_error", BINS)
            : NULL;
    for (size_t bin = 0; table && bin < BINS; bin++) {
        const double cells[] = {((double)bin - BINS_EACH_SIDE) / (1 / BIN_WIDTH),
                                values[DENSITY + bin], values[count + DENSITY + bin]};
        memcpy(report_row(table, bin), cells, sizeof cells);
    }
}
