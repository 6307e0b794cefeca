#include "models/statistics/balances.h"

#include <string.h>

/* In a box, only the kept modes of the rates move the state. */
static expression rate_along(const equations *eq, expression e, const expression *rates) {
    expression truncated[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        truncated[part] = is_box(&eq->space) && !rates[part]->is_kept ? kept(eq->graph, rates[part])
                                                                      : rates[part];
    return derivative_along(eq->graph, e, truncated);
}

static expression dissipation_of(const equations *eq, const split_equations *split, expression e) {
    return scale(eq->graph, -1, rate_along(eq, e, split->damping));
}

/* A quantity Q changes as TRANSFER + WORK - DISSIPATION, with
 *
 *     DISSIPATION = -Q'(damping),  WORK = Q'(driving + turning) + dQ/dt,  TRANSFER = Q'(nonlinear).
 *
 * The last is taken from the slope that the step has already, which is F, or A y + F if it is
 * whole. */
static expression term_of(const equations *eq, const split_equations *split, expression q,
                          balance_term term, bool is_whole) {
    graph *g = eq->graph;
    if (term == AMOUNT)
        return q;
    expression driven = rate_along(eq, q, split->driving),
               dissipated = dissipation_of(eq, split, q),
               turned = rate_along(eq, q, split->turning), slope[MOST_PARTS];
    if (term == DISSIPATION)
        return dissipated;
    if (term == WORK)
        return add(g, add(g, driven, turned), derivative_by(g, q, uniform(g, UNIFORM_TIME)));
    for (size_t part = 0; part < eq->parts; part++)
        slope[part] = other_part(g, part);
    expression whole = rate_along(eq, q, slope),
               transfer = subtract(g, whole,
                                   is_whole ? driven : rate_along(eq, q, split->driving_in_source));
    return is_whole ? add(g, transfer, subtract(g, dissipated, turned)) : transfer;
}

/* A bit for each term of the quantity that the model lists as a column. */
static unsigned listed_terms(const equations *eq, size_t item) {
    unsigned terms = 0;
    for (const spectrum_column *c = eq->columns; c < eq->columns + eq->column_count; c++)
        terms |= c->quantity == item ? 1U << c->term : 0;
    return terms;
}

/* Each other quantity shows its spectrum, and with a budget its terms that are not zero. */
static void show_unlisted(const equations *eq, balance_set *set) {
    static const balance_term ORDER[] = {AMOUNT, TRANSFER, DISSIPATION, WORK};
    for (size_t item = 0; item < set->count; item++) {
        const balance *b = &set->items[item];
        if (listed_terms(eq, item) != 0)
            continue;
        for (size_t i = 0; b->has_spectrum && i < (b->has_budget ? BALANCE_TERMS : 1); i++)
            if (ORDER[i] != WORK || b->columns[WORK] != NO_COLUMN)
                set->shown[set->shown_count++] = (spectrum_column){item, ORDER[i], false};
    }
}

void balances_choose(const equations *eq, const split_equations *split, balance_set *set) {
    for (size_t item = 0; item < eq->quantity_count; item++) {
        const quantity *q = &eq->quantities[item];
        balance *b = &set->items[set->count++];
        *b = (balance){
            .name = q->name, .is_conserved = q->is_conserved, .has_spectrum = has_spectrum(eq, q)};
        const unsigned listed = listed_terms(eq, item);
        const bool wants_budget = listed == 0 || listed >> DISSIPATION & 1;
        b->has_budget = item == 0 || (b->is_conserved && b->has_spectrum && wants_budget);
        for (balance_term term = 0; term < BALANCE_TERMS; term++) {
            const bool is_shown = listed != 0 ? listed >> term & 1 : term == AMOUNT,
                       is_wanted =
                           (b->has_budget || is_shown) && (b->has_spectrum || term != AMOUNT);
            b->columns[term] = NO_COLUMN;
            if (is_wanted && term_of(eq, split, q->value, term, false) != eq->graph->zero)
                b->columns[term] = (int)set->columns++;
        }
    }
    memcpy(set->shown, eq->columns, sizeof set->shown);
    set->shown_count = eq->column_count;
    show_unlisted(eq, set);
}

const expression *balances_plan(const equations *eq, const split_equations *split,
                                const balance_set *set, bool is_whole) {
    expression *wanted = SCRATCH(eq->graph->workspace, expression, set->columns);
    for (size_t item = 0; item < set->count; item++)
        for (balance_term term = 0; term < BALANCE_TERMS; term++)
            if (set->items[item].columns[term] != NO_COLUMN)
                wanted[set->items[item].columns[term]] =
                    term_of(eq, split, eq->quantities[item].value, term, is_whole);
    return wanted;
}

const expression *series_plan(const equations *eq, const split_equations *split) {
    expression *wanted = SCRATCH(eq->graph->workspace, expression, eq->quantity_count + 1);
    for (size_t i = 0; i < eq->quantity_count; i++)
        wanted[i + (i > 0)] = eq->quantities[i].value;
    wanted[SERIES_DISSIPATION] = dissipation_of(eq, split, wanted[SERIES_ENERGY]);
    return wanted;
}

const expression *energy_plan(const equations *eq, const split_equations *split) {
    expression *wanted = SCRATCH(eq->graph->workspace, expression, 2);
    wanted[SERIES_ENERGY] = eq->quantities[0].value;
    wanted[SERIES_DISSIPATION] =
        scale(eq->graph, -1, rate_along(eq, wanted[SERIES_ENERGY], split->decay));
    return wanted;
}

void balances_declare(balance_set *set, model *m) {
    const size_t bins = set->bins;
    set->stride = expint_stride(bins);
    m->bands = set->items[0].has_spectrum ? bins : 0;
    for (size_t i = 1; i < set->count; i++) {
        if (set->items[i].has_budget)
            m->budgets[m->budget_count++] = m->series_count;
        model_add_series(m, set->items[i].name);
    }
    const named_sum sums[] = {
        {MAIN_STATISTIC, "duration", layout_of_word(SUM_TIME), false},
        {MAIN_STATISTIC, "balances",
         layout_repeat(set->columns, set->stride, layout_of_line(BALANCE_SCALARS, bins)), false}};
    model_name_sums(m, sums, set->columns > 0 ? 2 : 1);
    m->sum_count = BALANCE_SCALARS + set->columns * set->stride;
}

static double sum_at(const balance_set *set, size_t item, balance_term term, size_t bin,
                     const double *sums) {
    return set->items[item].columns[term] == NO_COLUMN
               ? 0
               : sums[balance_offset(set, item, term) + bin];
}

/* The transfer of a quadratic invariant is left out, so a false claim shows in the residual. */
model_budget balances_budget(const balance_set *set, size_t item, const double *sums) {
    model_budget budget = {0, 0, 0};
    double work = 0, transfer = 0;
    for (size_t bin = 0; bin < set->bins; bin++) {
        work += sum_at(set, item, WORK, bin, sums);
        transfer += set->items[item].is_conserved && set->items[item].has_spectrum
                        ? 0
                        : sum_at(set, item, TRANSFER, bin, sums);
        budget.dissipated += sum_at(set, item, DISSIPATION, bin, sums);
        budget.exchanged += fabs(sum_at(set, item, DISSIPATION, bin, sums));
    }
    budget.injected = work + transfer;
    budget.exchanged = fmax(budget.exchanged, fmin(fabs(work), fabs(transfer)));
    return budget;
}

/* The flux out of the bins up to one is minus the sum of their transfers. */
static void derive(const void *context, const double *sums, double *out) {
    const balance_set *set = context;
    for (size_t item = 0; item < set->count; item++) {
        for (balance_term term = 0; term < BALANCE_TERMS; term++) {
            for (size_t bin = 0; bin < set->bins; bin++, out++) {
                const double mean = sum_at(set, item, term, bin, sums) / sums[SUM_TIME];
                *out = term == TRANSFER ? (bin > 0 ? out[-1] : 0) - mean : mean;
            }
        }
    }
}

/* With shells, the spectrum is the amount over k. */
static void add_column(const balance_set *set, spectrum_column c, const double *values,
                       bool is_error, const double *k, report_table *table) {
    const bool is_named = c.quantity > 0 || c.term == AMOUNT;
    values += ((is_error * set->count + c.quantity) * BALANCE_TERMS + c.term) * set->bins;
    report_add_column(table, values, 1, "%s%s%s%s", is_named ? set->items[c.quantity].name : "",
                      is_named && c.term != AMOUNT ? "_" : "", balance_term_name(c.term),
                      is_error ? "_error" : "");
    for (size_t bin = 0; k && c.term == AMOUNT && bin < set->bins; bin++)
        report_row(table, bin)[table->named - 1] /= k[bin];
}

double *balances_report(const balance_set *set, const double *k, double width, grouped_sums sums,
                        report *r) {
    double *values = estimate(r, sums, derive, set, set->bins * set->count * BALANCE_TERMS);
    if (!values || set->shown_count == 0)
        return values;
    report_table *table = report_add_wide_table(r, "spectrum.csv", k ? "shell,k" : "k", set->bins,
                                                2 * set->shown_count);
    for (size_t bin = 0; table && bin < set->bins; bin++) {
        double *cell = report_row(table, bin);
        if (k)
            *cell++ = (double)bin;
        *cell = k ? k[bin] : (double)bin * width;
    }
    /* Each group is followed by its errors. */
    for (size_t first = 0, end = 1; table && end <= set->shown_count; end++) {
        if (end < set->shown_count && !set->shown[end - 1].ends_group)
            continue;
        for (size_t is_error = 0; is_error < 2; is_error++)
            for (size_t i = first; i < end; i++)
                add_column(set, set->shown[i], values, is_error, k, table);
        first = end;
    }
    return values;
}
