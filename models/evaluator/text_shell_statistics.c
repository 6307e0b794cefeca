#include "models/evaluator/text_shells.h"

#include <stdlib.h>

enum { SAMPLED_TIME = SUM_TIME + 1 };

/* The default fit ends where this share of a quantity has been dissipated. With an ordinary
 * viscosity that is five octaves below Kolmogorov's wavenumber. */
static const double DISSIPATED_IN_FIT = 0.02;

/* After the bins of the density, the tallies hold the first field's square and their duration. */
enum { SQUARES_ROW = SHELL_BINS, TIME_ROW, TALLY_ROWS };

void text_shells_declare_sums(text_shells *self) {
    model *m = &self->base;
    text_model *text = m->family;
    shell_scaling *s = &self->scaling;
    balances_declare(&text->balances, self->shells, m);
    for (size_t i = 0; i < text->field_count; i++)
        self->field_names[i] = text->fields[i].name;
    s->k = self->k;
    s->fields = self->field_names;
    s->field_count = text->field_count;
    s->time_at = SAMPLED_TIME;
    s->moments_at = m->sum_count;
    const size_t arrays = scaling_speeds(s) * s->order;
    const named_sum moments[] =
        {{"structure_functions", "duration", layout_of_word(SAMPLED_TIME), false},
         {"structure_functions", "moments",
          layout_repeat(arrays, self->stride, layout_of_line(s->moments_at, self->shells)), false}},
                    densities = {
                        "pdf", "time_in_bin",
                        layout_repeat(TALLY_ROWS, self->stride, layout_of_line(0, self->shells)),
                        true};
    m->sum_count += arrays * self->stride;
    m->tally_count = s->has_densities ? TALLY_ROWS * self->stride : 0;
    model_name_sums(m, moments, s->order > 0 ? XP_COUNT(moments) : 0);
    model_name_sums(m, &densities, s->has_densities);
}

void text_shells_accumulate(model *m, const model_point *point, double weight, double *sums) {
    const text_shells *self = (text_shells *)m;
    if (!point->slope)
        m->problem.source(point->t, point->y, self->slope, m);
    sums[SUM_TIME] += weight;
    shell_sweep_run(&self->sweeps[SHELLS_BALANCES],
                    &(evaluation){{point->t, 0, weight, point->slope && point->slope_is_whole},
                                  point->y,
                                  point->slope ? point->slope : self->slope,
                                  sums + BALANCE_SCALARS});
}

void text_shells_sample(model *m, double t, const double *y, double weight, double *sums,
                        double *tallies) {
    const text_shells *self = (text_shells *)m;
    const shell_scaling *s = &self->scaling;
    const size_t stride = self->stride;
    if (s->order == 0 && !s->has_densities)
        return;
    shell_sweep_run(&self->sweeps[SHELLS_SPEEDS], &(evaluation){{t}, y, NULL, self->scratch});
    /* Summed from above, the small fluxes of the last shells keep their digits. */
    double *transfer = self->scratch + s->field_count * stride, flux = 0;
    for (size_t n = self->shells; s->has_flux && n-- > 0;) {
        const double own = transfer[n];
        transfer[n] = fabs(flux) / self->k[n];
        flux += own;
    }
    sums[SAMPLED_TIME] += s->order > 0 ? weight : 0;
    for (size_t speed = 0; s->order > 0 && speed < scaling_speeds(s); speed++) {
        const bool is_flux = s->has_flux && speed == 1;
        self->kernels->add_moments(
            s, is_flux ? transfer : self->scratch + (speed - (speed > 0 && s->has_flux)) * stride,
            is_flux, weight, sums + s->moments_at + speed * s->order * stride);
    }
    if (!s->has_densities)
        return;
    self->kernels->count_in_bins(s, self->scratch, m->unit, weight, tallies);
    tallies[TIME_ROW * stride] += weight;
    for (size_t n = 0; n < self->shells; n++)
        tallies[SQUARES_ROW * stride + n] += weight * self->scratch[n];
}

static per_shell_values term_of(const balance_set *set, const double *means, size_t item,
                                int term) {
    return (per_shell_values){means + item * BALANCE_TERMS + term, set->count * BALANCE_TERMS};
}

static bool is_positive_invariant(const text_shells *self, const double *means, size_t item) {
    const balance_set *set = &((const text_model *)self->base.family)->balances;
    const per_shell_values amount = term_of(set, means, item, AMOUNT);
    bool is_positive = set->items[item].has_budget && set->items[item].has_spectrum;
    for (size_t n = 0; n < self->shells; n++)
        is_positive = is_positive && amount.values[n * amount.pitch] >= 0;
    return is_positive;
}

static size_t last_driven(const text_shells *self, per_shell_values work) {
    size_t last = 0;
    double most = 0;
    for (size_t n = 0; n < self->shells; n++)
        most = fmax(most, work.values[n * work.pitch]);
    for (size_t n = 0; n < self->shells; n++)
        last =
            work.values[n * work.pitch] > 0.5 * fmax(most, self->base.noise_injection) ? n : last;
    const size_t forced = shell_forcing_last(&self->forcing);
    return self->forcing.choice.kind != CONSTANT_FORCE && forced > last ? forced : last;
}

static size_t last_undamped(const text_shells *self, per_shell_values dissipation, size_t first) {
    double total = 0, so_far = 0;
    for (size_t n = first; n < self->shells; n++)
        total += fabs(dissipation.values[n * dissipation.pitch]);
    size_t n = first;
    while (n + 4 < self->shells &&
           (so_far += fabs(dissipation.values[(n + 1) * dissipation.pitch])) <=
               DISSIPATED_IN_FIT * total)
        n++;
    return n;
}

/* From four octaves above the force to where the first cascade begins to lose what it carries. */
static void choose_fit(const text_shells *self, const double *means, shell_scaling *s) {
    const balance_set *set = &((const text_model *)self->base.family)->balances;
    if (self->shells < 2)
        return;
    const double octaves = ceil(4 / log2(self->k[1] / self->k[0]) - 1e-9);
    const size_t first =
        last_driven(self, term_of(set, means, 0, WORK)) + (size_t)fmin(octaves, MAX_SHELLS);
    size_t last = SIZE_MAX;
    for (size_t item = 0; item < set->count; item++)
        if (item == 0 || is_positive_invariant(self, means, item))
            last =
                xp_least(last, last_undamped(self, term_of(set, means, item, DISSIPATION), first));
    if (last >= first + 2 && last < self->shells) {
        s->fit[0] = first;
        s->fit[1] = last;
    }
}

/* Twice the energy stands in for the squared amplitude. */
static void warn_of_resolution(const text_shells *self, const double *means, double atol,
                               report *r) {
    const balance_set *set = &((const text_model *)self->base.family)->balances;
    for (size_t item = 0; item < set->count; item++) {
        const size_t before = r->warnings.count;
        const per_shell_values amount = term_of(set, means, item, AMOUNT);
        for (size_t n = 0; n < self->shells; n++)
            self->scratch[n] = 2 * fabs(amount.values[n * amount.pitch]);
        if (item == 0 ? set->items[0].has_spectrum : is_positive_invariant(self, means, item))
            scaling_warn_of_resolution(&self->scaling, term_of(set, means, item, DISSIPATION),
                                       (per_shell_values){self->scratch, 1}, item == 0 ? atol : 0,
                                       r);
        if (r->warnings.count > before)
            return;
    }
}

void text_shells_report(const model *m, const model_averages *averages, report *r) {
    const text_shells *self = (const text_shells *)m;
    const balance_set *set = &((const text_model *)m->family)->balances;
    double *means = balances_report(set, self->k, 0, averages->sums, r);
    if (!means)
        return;
    shell_scaling s = self->scaling;
    warn_of_resolution(self, means, averages->atol, r);
    if (s.fit[1] == 0)
        choose_fit(self, means, &s);
    bool is_even = s.fit[1] == 0 || !s.has_flux;
    for (size_t item = 0; item < set->count && !is_even; item++)
        is_even = (item == 0 || is_positive_invariant(self, means, item)) &&
                  scaling_is_even(&s, term_of(set, means, item, TRANSFER));
    if (s.order > 0 && s.fit[1] == 0 && m->is_forced)
        scaling_warn_of_no_fit(r);
    if (s.order > 0 && !is_even)
        scaling_warn_of_uneven(&s, term_of(set, means, 0, TRANSFER), r);
    if (s.fit[1] > 0)
        report_list(r, "fit", (double[]){(double)s.fit[0], (double)s.fit[1]}, 2);
    if (s.has_flux)
        scaling_report_mean_flux(&s, term_of(set, means, 0, TRANSFER), r);
    scaling_report(&s, averages, r);
    for (size_t n = 0; s.has_densities && n < self->shells; n++)
        self->scratch[n] = averages->tallies[SQUARES_ROW * self->stride + n] /
                           averages->tallies[TIME_ROW * self->stride];
    if (s.has_densities)
        scaling_report_densities(&s, averages->tallies, m->unit,
                                 (per_shell_values){self->scratch, 1}, r);
    free(means);
}
