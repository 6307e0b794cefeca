#include "models/evaluator/balances.h"

#include "models/evaluator/bases.h"
#include "models/graph/calculus.h"

#include <stdlib.h>
#include <string.h>

/* In a box, only the kept modes of the rates move the state. */
static expression rate_along(const equations *eq, expression e, const expression *rates) {
    expression truncated[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        truncated[part] = eq->space.dimensions > 0 && !rates[part]->is_kept
                              ? kept(eq->graph, rates[part])
                              : rates[part];
    return derivative_along(eq->graph, e, truncated);
}

static expression dissipation_of(const equations *eq, const split_equations *split, expression e) {
    return scale(eq->graph, -1, rate_along(eq, e, split->damping));
}

const expression *balances_plan(const equations *eq, const split_equations *split,
                                balance_set *set) {
    graph *g = eq->graph;
    expression *wanted = SCRATCH(g->workspace, expression, BALANCE_TERMS * eq->quantity_count),
               slope[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        slope[part] = other_part(g, part);
    for (; set->count < eq->quantity_count; set->count++) {
        const quantity *q = &eq->quantities[set->count];
        const bool has_spectrum = is_quadratic(q->value) &&
                                  (eq->space.dimensions == 0 || !(q->value->depends & ON_POSITION));
        balance *b = &set->items[set->count];
        *b = (balance){q->name,
                       q->is_conserved,
                       has_spectrum,
                       set->count == 0 || (q->is_conserved && has_spectrum),
                       {0}};
        expression terms[BALANCE_TERMS] = {has_spectrum ? q->value : NULL};
        if (b->has_budget) {
            expression driven = rate_along(eq, q->value, split->driving);
            terms[DISSIPATION] = dissipation_of(eq, split, q->value);
            expression turned = rate_along(eq, q->value, split->turning);
            terms[WORK] = add(g, add(g, driven, turned),
                              derivative_by(g, q->value, uniform(g, UNIFORM_TIME)));
            terms[TRANSFER] = add(
                g, subtract(g, rate_along(eq, q->value, slope), driven),
                multiply(g, uniform(g, UNIFORM_IS_WHOLE), subtract(g, terms[DISSIPATION], turned)));
        }
        for (int term = 0; term < BALANCE_TERMS; term++) {
            b->columns[term] =
                terms[term] && terms[term] != g->zero ? (int)set->columns : NO_COLUMN;
            if (b->columns[term] != NO_COLUMN)
                wanted[set->columns++] = terms[term];
        }
    }
    return wanted;
}

const expression *series_plan(const equations *eq, const split_equations *split) {
    expression *wanted = SCRATCH(eq->graph->workspace, expression, eq->quantity_count + 1);
    for (size_t i = 0; i < eq->quantity_count; i++)
        wanted[i + (i > 0)] = eq->quantities[i].value;
    wanted[SERIES_DISSIPATION] = dissipation_of(eq, split, wanted[SERIES_ENERGY]);
    return wanted;
}

void balances_declare(balance_set *set, size_t bins, model *m) {
    set->bins = bins;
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

static double sum_at(const balance_set *set, size_t item, int term, size_t bin,
                     const double *sums) {
    const double *array = balance_sums(set, item, term, sums);
    return array ? array[bin] : 0;
}

/* The transfer of a quadratic invariant is left out, so that a false claim shows in the residual.
 */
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

static void derive(const void *context, const double *sums, double *out) {
    const balance_set *set = context;
    const size_t width = set->count * BALANCE_TERMS;
    for (size_t at = 0; at < set->bins * width; at++) {
        const int term = (int)(at % BALANCE_TERMS);
        const double mean =
            sum_at(set, at % width / BALANCE_TERMS, term, at / width, sums) / sums[SUM_TIME];
        out[at] = term == TRANSFER ? (at >= width ? out[at - width] : 0) - mean : mean;
    }
}

static size_t list_shown(const balance_set *set, size_t *shown) {
    static const int ORDER[] = {AMOUNT, TRANSFER, DISSIPATION, WORK};
    size_t count = 0;
    for (size_t item = 0; item < set->count; item++) {
        const balance *b = &set->items[item];
        for (size_t i = 0; b->has_spectrum && i < (b->has_budget ? BALANCE_TERMS : 1); i++)
            if (ORDER[i] != WORK || b->columns[WORK] != NO_COLUMN)
                shown[count++] = item * BALANCE_TERMS + (size_t)ORDER[i];
    }
    return count;
}

double *balances_report(const balance_set *set, const double *k, double width, grouped_sums sums,
                        report *r) {
    static const char *const TERMS[] = {"", "dissipation", "flux", "injection"};
    const size_t pitch = set->count * BALANCE_TERMS, count = set->bins * pitch;
    size_t shown[MOST_QUANTITIES * BALANCE_TERMS];
    const size_t columns = list_shown(set, shown);
    char header[2 * XP_COUNT(shown) * REPORT_NAME];
    snprintf(header, sizeof header, "%s", k ? "shell,k" : "k");
    for (size_t i = 0; i < 2 * columns; i++) {
        const size_t item = shown[i < columns ? i : i - columns] / BALANCE_TERMS,
                     term = shown[i < columns ? i : i - columns] % BALANCE_TERMS;
        const bool is_named = item > 0 || term == AMOUNT;
        snprintf(header + strlen(header), sizeof header - strlen(header), ",%s%s%s%s",
                 is_named ? set->items[item].name : "", is_named && term != AMOUNT ? "_" : "",
                 TERMS[term], i < columns ? "" : "_error");
    }
    double *values = estimate(r, sums, derive, set, count);
    report_table *table =
        values && columns > 0 ? report_add_table(r, "spectrum.csv", header, set->bins) : NULL;
    for (size_t bin = 0; table && bin < set->bins; bin++) {
        double *cell = report_row(table, bin);
        if (k)
            *cell++ = (double)bin;
        *cell++ = k ? k[bin] : (double)bin * width;
        for (size_t i = 0; i < 2 * columns; i++)
            cell[i] = values[i / columns * count + bin * pitch + shown[i % columns]] /
                      (k && shown[i % columns] % BALANCE_TERMS == AMOUNT ? k[bin] : 1);
    }
    return values;
}
