#include "models/engine/engine_parts.h"

#include "expint/base/blocks.h"

#include <string.h>

int text_source(double t, const double *y, double *out, void *user) {
    const text_model *text = user;
    text->space->evaluate(user, text->evaluators.source, &(evaluation){{t}, y, NULL, out});
    return 0;
}

static void tangent(model *m, double t, const double *y, size_t count, const double *v,
                    double *out) {
    const text_model *text = text_of(m);
    const size_t length = model_shape(m).length;
    for (size_t at = 0; at < count * length; at += length) {
        text->space->evaluate(m, text->evaluators.tangent, &(evaluation){{t}, y, v + at, out + at});
        if (m->force)
            force_add_tangent(m, y, v + at, out + at);
    }
}

/* Each mode of a solenoidal field has one direction less than it has components. */
static tangent_space list_tangents(model *m, size_t *offsets) {
    const text_model *text = text_of(m);
    const xp_shape shape = model_shape(m);
    tangent_space space = {0, 0};
    for (size_t at = 0; at < shape.length; at++) {
        const size_t component = at / (shape.length / shape.components);
        const text_field *f = field_at(m, at);
        if (!text->space->is_free(m, at) || (is_mean(m, at) && text->keeps_mean[component]))
            continue;
        if (offsets)
            offsets[space.count] = at;
        space.count++;
        space.dimension += f->kind != SOLENOIDAL_FIELD || component != f->first || is_mean(m, at);
    }
    return space;
}

/* The seed of random() takes nothing from the member's own stream. */
static void initial(model *m, random_stream *stream, double *y) {
    const text_model *text = text_of(m);
    random_stream copy = *stream;
    if (text->evaluators.start)
        text->space->evaluate(
            m, text->evaluators.start,
            &(evaluation){{[UNIFORM_SEED] = random_uniform(&copy)}, NULL, NULL, y});
    else
        memset(y, 0, model_shape(m).length * sizeof *y);
    text->space->draw_start(m, stream, y);
}

static void begin_exact(model *m, double t, const double *y) {
    const text_model *text = text_of(m);
    text->space->evaluate(m, y ? text->evaluators.error : text->evaluators.exact,
                          &(evaluation){{t}, y, NULL, NULL});
}

static void observe(model *m, double t, const double *y, double *row) {
    const text_model *text = text_of(m);
    text->space->totals(m, text->evaluators.series, &(evaluation){{t}, y, NULL, row});
}

static void observe_energy(model *m, double t, const double *y, double *row) {
    const text_model *text = text_of(m);
    text->space->totals(m, text->evaluators.energy, &(evaluation){{t}, y, NULL, row});
}

/* The mean of a field counts by itself, since it may dwarf the waves. */
static double fastest_change(model *m, const model_point *point) {
    const xp_shape shape = model_shape(m);
    const double *y = point->y, *frequencies = m->problem.diagonal_imag;
    double *slope = memcpy(text_of(m)->slope, point->slope, shape.length * sizeof *y),
           squares[4 * MOST_PARTS] = {0}, fastest = 0;
    xp_add_blocks(&m->problem, y, slope);
    for (size_t plane = 0; plane < shape.planes; plane++) {
        const size_t first = plane * shape.stride, rates = model_rate_index(m, first);
        xp_add_products(shape.size, 1, m->problem.diagonal + rates, y + first, slope + first);
        if (frequencies)
            xp_add_products(shape.size, plane % 2 ? 1 : -1, frequencies + rates,
                            y + (plane ^ 1) * shape.stride, slope + first);
        for (size_t at = first; at < first + shape.size; at++) {
            double *sums =
                squares + 4 * (plane >> shape.is_complex) + 2 * (at < first + m->fixed_entries);
            sums[0] += slope[at] * slope[at];
            sums[1] += y[at] * y[at];
        }
    }
    comm_sum(m->comm, squares, 4 * shape.components);
    for (size_t c = 0; c < 2 * shape.components; c++)
        fastest = fmax(fastest, squares[2 * c] / squares[2 * c + 1]);
    return sqrt(fastest);
}

/* A shell is as wide as its wavenumber. */
static void spectrum(model *m, double t, const double *y, double *energies) {
    const text_model *text = text_of(m);
    memset(text->band_sums, 0, 2 * text->balances.stride * sizeof *energies);
    text->space->add_by_band(m, text->evaluators.energy,
                             &(evaluation){{t, [UNIFORM_WEIGHT] = 1}, y, NULL, text->band_sums});
    for (size_t band = 0; band < m->bands; band++)
        energies[band] =
            text->band_sums[band] / (m->grid.is_periodic ? 1 : m->ops->band_wavenumber(m, band));
}

static void accumulate(model *m, const model_point *point, double weight, double *sums) {
    const text_model *text = text_of(m);
    if (!point->slope)
        text_source(point->t, point->y, text->slope, m);
    sums[SUM_TIME] += weight;
    const evaluation call = {{[UNIFORM_TIME] = point->t, [UNIFORM_WEIGHT] = weight},
                             point->y,
                             point->slope ? point->slope : text->slope,
                             sums + BALANCE_SCALARS};
    text->space->add_by_band(m, text->evaluators.balances[point->slope && point->slope_is_whole],
                             &call);
}

/* In the series, the dissipation stands between the energy and the other quantities. */
static model_budget budget(const model *m, size_t which, const double *sums) {
    return balances_budget(&text_of(m)->balances, which == 0 ? 0 : m->budgets[which] - 1, sums);
}

static const char *field_name(const model *m, size_t index) {
    return text_of(m)->fields[index].name;
}

static void release(model *m) {
    arena_release(&((text_model *)m)->memory);
}

model_ops text_operations(const space_ops *space) {
    model_ops ops = *space->ops;
    ops.initial = initial;
    ops.free = release;
    ops.field_name = field_name;
    ops.tangent = tangent;
    ops.list_modes = text_list_modes;
    ops.list_tangents = list_tangents;
    ops.begin_exact = begin_exact;
    ops.observe = observe;
    ops.observe_energy = observe_energy;
    ops.fastest_change = fastest_change;
    ops.spectrum = spectrum;
    ops.accumulate = accumulate;
    ops.budget = budget;
    return ops;
}
