#include "models/core/grid.h"
#include "models/evaluator/text_box.h"

#include <stdlib.h>

/* A smooth function that the grid resolves stays far below this. */
static const double NOTABLE_LOSS = 1e-4;

static sweep *sweep_of(const model *m, int which) {
    return ((const text_box *)m)->sweeps[which];
}

int text_box_source(double t, const double *y, double *out, void *user) {
    sweep_run(sweep_of(user, BOX_SOURCE), &(evaluation){{t}, y, NULL, out});
    return 0;
}

static void tangent(model *m, double t, const double *y, size_t count, const double *v,
                    double *out) {
    const size_t length = model_shape(m).length;
    for (size_t at = 0; at < count * length; at += length)
        sweep_run(sweep_of(m, BOX_TANGENT), &(evaluation){{t}, y, v + at, out + at});
}

static void observe(model *m, double t, const double *y, double *row) {
    sweep_means(sweep_of(m, BOX_SERIES), &(evaluation){{t}, y, NULL, NULL}, row);
}

static void observe_energy(model *m, double t, const double *y, double *row) {
    sweep_means(sweep_of(m, BOX_ENERGY), &(evaluation){{t}, y, NULL, NULL}, row);
}

static void spectrum(model *m, double t, const double *y, double *energies) {
    const text_box *self = (text_box *)m;
    const size_t bins = self->spectral.bins;
    memset(self->bin_sums, 0, 2 * bins * sizeof *energies);
    sweep_add_densities(sweep_of(m, BOX_ENERGY), &(evaluation){{t}, y, NULL, NULL},
                        self->spectral.bin_of_mode, bins, self->bin_sums);
    comm_sum(m->comm, memcpy(energies, self->bin_sums, bins * sizeof *energies), bins);
}

/* The fields that the energy holds share initial.energy, and each other one gets as much. */
static void draw_start(model *m, random_stream *stream, double *y) {
    text_box *self = (text_box *)m;
    spectral_model *spectral = &self->spectral;
    const text_model *text = m->family;
    if (self->sweeps[BOX_START])
        sweep_run(self->sweeps[BOX_START],
                  &(evaluation){{[UNIFORM_SEED] = text_seed(*stream)}, NULL, NULL, y});
    double sharing = 0;
    for (size_t i = 0; i < text->field_count; i++)
        sharing += text->fields[i].starts_at_random && self->is_in_energy[i];
    for (size_t i = 0; i < text->field_count; i++)
        if (text->fields[i].starts_at_random)
            spectral_random_field(spectral, &spectral->fields[i],
                                  spectral->random_start.energy / fmax(1, sharing), stream, y);
}

static void initial(model *m, random_stream *stream, double *y) {
    const text_box *self = (text_box *)m;
    const text_model *text = m->family;
    draw_start(m, stream, y);
    bool is_all_random = text->balances.items[0].has_spectrum;
    for (size_t i = 0; i < text->field_count; i++)
        is_all_random =
            is_all_random && (text->fields[i].starts_at_random || !self->is_in_energy[i]);
    if (!is_all_random)
        return;
    /* Terms that join two fields, or two entries of a vector, add a little by chance. */
    double row[2];
    observe_energy(m, 0, y, row);
    const double factor = sqrt(self->spectral.random_start.energy / row[SERIES_ENERGY]);
    for (size_t at = 0; isfinite(factor) && fabs(factor - 1) > 1e-12 && at < model_shape(m).length;
         at++)
        y[at] *= self->is_in_energy[m->field_of[at / self->spectral.stride / 2]] ? factor : 1;
}

static double kick(model *m, double h, random_stream *stream, double *y) {
    const spectral_model *self = (spectral_model *)m;
    const text_model *text = m->family;
    const size_t planes = 2 * text->forced->components;
    const uint64_t key = random_bits(stream);
    memset(m->kicked, 0, m->budget_count * sizeof *m->kicked);
    for (size_t i = 0; i < self->forced_count; i++) {
        const mode_noise noise = spectral_noise(self, self->forced[i], key, h);
        for (size_t plane = 0; plane < planes; plane++)
            ledger_push(&text->ledger, i * planes + plane,
                        (2 * text->forced->first + plane) * self->stride + self->forced[i],
                        plane % 2 ? cimag(noise.pushes[plane / 2]) : creal(noise.pushes[plane / 2]),
                        noise.faded[plane / 2] / 2, y, m->kicked);
    }
    comm_sum(m->comm, m->kicked, m->budget_count);
    return m->kicked[0];
}

static void accumulate(model *m, const model_point *point, double weight, double *sums) {
    const text_box *self = (text_box *)m;
    const balance_set *set = &((const text_model *)m->family)->balances;
    const size_t count = set->columns * set->stride;
    if (!point->slope)
        text_box_source(point->t, point->y, self->spectral.slope, m);
    memset(self->bin_sums, 0, count * sizeof *sums);
    sweep_add_densities(self->sweeps[BOX_BALANCES],
                        &(evaluation){{point->t, 0, 0, point->slope && point->slope_is_whole},
                                      point->y,
                                      point->slope ? point->slope : self->spectral.slope,
                                      NULL},
                        self->spectral.bin_of_mode, set->stride, self->bin_sums);
    comm_sum(m->comm, self->bin_sums, count);
    sums[SUM_TIME] += weight;
    for (size_t i = 0; i < count; i++)
        sums[BALANCE_SCALARS + i] += weight * self->bin_sums[i];
}

static void report_averages(const model *m, const model_averages *averages, report *r) {
    free(balances_report(&((const text_model *)m->family)->balances, NULL,
                         ((const spectral_model *)m)->bin_width, averages->sums, r));
    flow_report(m, averages, r);
}

static void begin_values(model *m, int which, double t, const double *y) {
    sweep_run(sweep_of(m, which), &(evaluation){{t}, y, NULL, NULL});
    ((text_box *)m)->exporting = sweep_of(m, which);
}

static void begin_export(model *m, const double *y) {
    begin_values(m, BOX_EXPORT, 0, y);
}

static void begin_exact(model *m, double t, const double *y) {
    begin_values(m, y ? BOX_ERROR : BOX_EXACT, t, y);
}

static const double *export_slab(model *m, size_t slab) {
    const text_box *self = (text_box *)m;
    sweep_slab(self->exporting, slab, self->slab);
    return self->slab;
}

static const double *velocity_modes(model *m, double t, const double *y) {
    const text_box *self = (text_box *)m;
    if (!self->velocity)
        return y + 2 * self->velocity_component * self->spectral.stride;
    sweep_run(sweep_of(m, BOX_VELOCITY), &(evaluation){{t}, y, NULL, self->velocity});
    return self->velocity;
}

static void begin_gradient(model *m, double t, const double *y) {
    begin_values(m, BOX_GRADIENT, t, y);
}

flow_view text_box_flow_view(const text_box *self, const double *viscous_rates) {
    const model *m = &self->spectral.base;
    return (flow_view){.modes = velocity_modes,
                       .components = (size_t)m->grid.dimensions,
                       .rates = viscous_rates,
                       .begin = begin_gradient,
                       .slab = export_slab};
}

static void import_slab(model *m, size_t slab, const double *fields) {
    sweep_import_slab(sweep_of(m, BOX_IMPORT), slab, fields);
}

static void end_import(model *m, double *y) {
    sweep_run(sweep_of(m, BOX_IMPORT), &(evaluation){.out = y});
}

static const char *constrain(model *m, double *y) {
    if (sweep_of(m, BOX_PROJECTION))
        sweep_run(sweep_of(m, BOX_PROJECTION), &(evaluation){.y = y, .out = y});
    return "its divergence; if the first axis of its arrays is x, set initial.axes, and else check "
           "model.length";
}

/* In three dimensions, on the plane z = 0. */
static void report_state(model *m, double t, const double *y, report *r) {
    const text_box *self = (text_box *)m;
    if (!self->sweeps[BOX_PICTURES])
        return;
    begin_values(m, BOX_PICTURES, t, y);
    if (m->comm.rank == 0)
        grid_report_picture(m, export_slab(m, 0), "fields.csv", self->picture_columns, r);
}

static void release(model *m) {
    spectral_release((spectral_model *)m);
    text_release(m);
}

static bool is_mean(const spectral_model *self, size_t offset) {
    return self->grid.first + offset % self->stride == 0;
}

static bool is_free(const model *m, size_t offset) {
    const spectral_model *self = (const spectral_model *)m;
    const size_t plane = offset / self->stride;
    const spectral_field *f = &self->fields[m->field_of[plane / 2]];
    if (!is_mean(self, offset))
        return spectral_array(self, MODE_WEIGHT)[offset % self->stride] > 0;
    return f->kind == COMPLEX_FIELD ? plane / 2 == f->first : plane % 2 == 0;
}

static tangent_space list_tangents(model *m, size_t *offsets) {
    const text_box *self = (text_box *)m;
    const spectral_model *spectral = &self->spectral;
    tangent_space space = {0, 0};
    for (size_t offset = 0; offset < model_shape(m).length; offset++) {
        const size_t component = offset / spectral->stride / 2;
        const spectral_field *f = &spectral->fields[m->field_of[component]];
        if (!is_free(m, offset) || (is_mean(spectral, offset) && self->keeps_mean[component]))
            continue;
        if (offsets)
            offsets[space.count] = offset;
        space.count++;
        space.dimension +=
            f->kind != SOLENOIDAL_FIELD || component != f->first || is_mean(spectral, offset);
    }
    return space;
}

static void nonlinear(model *m, double t, const double *y, double *out) {
    sweep_run(sweep_of(m, BOX_NONLINEAR), &(evaluation){{t}, y, NULL, out});
}

static void rates(model *m, double t, const double *y, const double *v, double *out) {
    sweep_means(sweep_of(m, BOX_RATES), &(evaluation){{t}, y, v, NULL}, out);
}

static void warn_of_losses(model *m, double t, warning_list *warnings) {
    const text_box *self = (text_box *)m;
    sweep *s = self->sweeps[BOX_LOSSES];
    double squares[4 * MOST_PARTS];
    if (s)
        sweep_means(s, &(evaluation){.uniforms = {t}}, squares);
    for (size_t i = 0; s && i < s->count; i += 2)
        if (squares[i + 1] > NOTABLE_LOSS * squares[i])
            add_warning(
                warnings,
                "%s loses %.3g %% of its mean square with the modes above two thirds of the grid's "
                "highest, which are dropped or mistaken for lower ones; raise model.points, or "
                "check that it is smooth and "
                "periodic",
                self->given_functions[i / 2], 100 * fmin(1, squares[i + 1] / squares[i]));
}

const text_ops TEXT_BOX_TEXT_OPS = {is_free, nonlinear, rates, warn_of_losses};

const model_ops TEXT_BOX_OPS = {.initial = initial,
                                .observe = observe,
                                .free = release,
                                .observe_energy = observe_energy,
                                .begin_exact = begin_exact,
                                .wavenumber = spectral_wavenumber,
                                .observe_numbers = flow_observe,
                                .spectrum = spectrum,
                                .band_wavenumber = spectral_band_wavenumber,
                                .sample = flow_sample,
                                .kick = kick,
                                .tangent = tangent,
                                .list_tangents = list_tangents,
                                .accumulate = accumulate,
                                .report_averages = report_averages,
                                .unresolved = spectral_unresolved,
                                .report_state = report_state,
                                .begin_export = begin_export,
                                .export_slab = export_slab,
                                .import_slab = import_slab,
                                .end_import = end_import,
                                .shift = spectral_shift,
                                .constrain = constrain};
