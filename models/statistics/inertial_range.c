#include "models/statistics/scaling.h"

/* A fit that is chosen from the averages ends where this share of a quantity has been dissipated.
 * With an ordinary viscosity that is five octaves below Kolmogorov's wavenumber. */
static const double DISSIPATED_IN_FIT = 0.02;

/* A part of the spectrum counts as carrying dissipation above this share of it. */
static const double NOTABLE_SHARE = 0.01;

/* Within a fit, the least flux must be this share of the greatest. */
static const double LEAST_EVENNESS = 0.7;

void fit_below_cutoff(size_t shells, double ratio, size_t forced, double cutoff, size_t fit[2]) {
    const double per_octave = 1 / log2(ratio), first = ceil((double)forced + 4 * per_octave),
                 last = fmin(round((log2(cutoff) - 5) * per_octave), (double)shells - 4);
    if (last >= first + 2) {
        fit[0] = (size_t)first;
        fit[1] = (size_t)last;
    }
}

static const double *term_of(const shell_cascade *s, size_t item, balance_term term) {
    return s->means + (item * BALANCE_TERMS + term) * s->balances->bins;
}

/* The energy, or another quantity with a flux that is nowhere negative. */
static bool can_cascade(const shell_cascade *s, size_t item) {
    const balance *b = &s->balances->items[item];
    bool is_positive = b->has_spectrum && (b->has_budget || b->columns[TRANSFER] != NO_COLUMN);
    for (size_t n = 0; n < s->scaling.shells; n++)
        is_positive = is_positive && term_of(s, item, AMOUNT)[n] >= 0;
    return item == 0 || is_positive;
}

/* The last shell that is forced, or gets over half as much work as any or as the noise gives. */
static size_t last_driven(const shell_cascade *s) {
    const double *work = term_of(s, 0, WORK);
    size_t last = s->last_forced;
    double most = s->model->noise_injection;
    for (size_t n = 0; n < s->scaling.shells; n++)
        most = fmax(most, work[n]);
    for (size_t n = last; n < s->scaling.shells; n++)
        last = work[n] > 0.5 * most ? n : last;
    return last;
}

static size_t last_undamped(size_t shells, const double *dissipation, size_t first) {
    double total = 0, so_far = 0;
    for (size_t n = first; n < shells; n++)
        total += fabs(dissipation[n]);
    size_t n = first;
    for (; n + 4 < shells; n++) {
        so_far += fabs(dissipation[n + 1]);
        if (!(so_far <= DISSIPATED_IN_FIT * total))
            break;
    }
    return n;
}

/* From four octaves above the force to where the first cascade begins to lose what it carries. */
static void choose_fit(const shell_cascade *s, size_t forced, size_t fit[2]) {
    const size_t shells = s->scaling.shells;
    if (shells < 2)
        return;
    const double octaves = ceil(4 / log2(s->scaling.k[1] / s->scaling.k[0]) - 1e-9);
    const size_t first = forced + (size_t)fmin(octaves, MAX_SHELLS);
    size_t last = SIZE_MAX;
    for (size_t item = 0; item < s->balances->count; item++)
        if (s->balances->items[item].has_budget && can_cascade(s, item))
            last = xp_least(last, last_undamped(shells, term_of(s, item, DISSIPATION), first));
    if (last >= first + 2 && last < shells) {
        fit[0] = first;
        fit[1] = last;
    }
}

/* Twice the quantity stands in for the squared amplitude. */
static void warn_of_resolution(const shell_cascade *cascade, size_t item, double atol, report *r) {
    const shell_scaling *s = &cascade->scaling;
    const double *dissipation = term_of(cascade, item, DISSIPATION);
    double total = 0, in_last_octave = 0, below_atol = 0, least_amplitude = INFINITY;
    for (size_t n = 0; n < s->shells; n++)
        total += fabs(dissipation[n]);
    for (size_t n = 0; n < s->shells; n++) {
        const double own = dissipation[n],
                     amplitude = sqrt(2 * fabs(term_of(cascade, item, AMOUNT)[n]));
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

static bool is_even(const shell_scaling *s, const double *flux) {
    double least = INFINITY, greatest = 0;
    for (size_t n = s->fit[0]; n <= s->fit[1]; n++) {
        least = fmin(least, copysign(1, flux[s->fit[0]]) * flux[n]);
        greatest = fmax(greatest, copysign(1, flux[s->fit[0]]) * flux[n]);
    }
    return greatest > 0 && least / greatest >= LEAST_EVENNESS;
}

static void warn_of_fit(const shell_cascade *cascade, report *r) {
    const shell_scaling *s = &cascade->scaling;
    if (s->fit[1] == 0 && cascade->model->is_forced)
        add_warning(&r->warnings,
                    "there are no exponents, because fewer than three shells lie four octaves "
                    "above the force and five below the dissipation; lower model.viscosity, "
                    "choose statistics.fit, or set statistics.order = 0");
    if (s->fit[1] == 0 || !s->has_flux)
        return;
    for (size_t item = 0; item < cascade->balances->count; item++)
        if (can_cascade(cascade, item) && is_even(s, term_of(cascade, item, TRANSFER)))
            return;
    const double *flux = term_of(cascade, 0, TRANSFER);
    add_warning(&r->warnings,
                "the fit over shells %zu to %zu leaves the range of constant flux: the flux is "
                "%.3g at the first and %.3g at the last, so the exponents are not those of an "
                "inertial range; change statistics.fit, lower model.viscosity, or run for longer",
                s->fit[0], s->fit[1], flux[s->fit[0]], flux[s->fit[1]]);
}

static void report_fit(const shell_scaling *s, const double *flux, report *r) {
    report_list(r, "fit", (double[]){(double)s->fit[0], (double)s->fit[1]}, 2);
    double mean = 0;
    for (size_t n = s->fit[0]; n <= s->fit[1]; n++)
        mean += flux[n] / (double)(s->fit[1] - s->fit[0] + 1);
    if (s->has_flux)
        report_number(r, "mean_flux", mean);
}

void cascade_report(shell_cascade cascade, const model_averages *averages, report *r) {
    shell_scaling *s = &cascade.scaling;
    const balance_set *set = cascade.balances;
    cascade.means = balances_report(set, s->k, 0, averages->sums, r);
    if (!cascade.means)
        return;
    const size_t warned = r->warnings.count;
    for (size_t item = 0; item < set->count && r->warnings.count == warned; item++)
        if (set->items[item].has_budget && set->items[item].has_spectrum &&
            can_cascade(&cascade, item))
            warn_of_resolution(&cascade, item, item == 0 ? averages->atol : 0, r);
    if (cascade.chooses_fit && s->fit[1] == 0)
        choose_fit(&cascade, last_driven(&cascade), s->fit);
    if (s->order > 0)
        warn_of_fit(&cascade, r);
    if (s->fit[1] > 0)
        report_fit(s, term_of(&cascade, 0, TRANSFER), r);
    scaling_report(s, averages, cascade.model->unit, term_of(&cascade, 0, AMOUNT), r);
}
