/* The spectra, fluxes and budgets of a model's quantities, over shells or bands of modes. */
#ifndef MODELS_STATISTICS_BALANCES_H
#define MODELS_STATISTICS_BALANCES_H

#include "models/equations/split.h"

enum { NO_COLUMN = -1 };

/* The sums: scalars, then an array over the bins for each column. */
enum { BALANCE_SCALARS = 8 };

typedef struct {
    const char *name;
    bool is_conserved, has_spectrum, has_budget;
    int columns[BALANCE_TERMS]; /* NO_COLUMN for a term that is zero, or not wanted */
} balance;

typedef struct {
    balance items[MOST_QUANTITIES]; /* in the order of the quantities */
    size_t count, columns, bins, stride;
    spectrum_column shown[MOST_COLUMNS];
    size_t shown_count;
} balance_set;

/* Gives a column to each term that is wanted and not zero. */
void balances_choose(const equations *eq, const split_equations *split, balance_set *set);

/* The expressions of those columns, with the slope as the other vector; and those of the series. */
const expression *balances_plan(const equations *eq, const split_equations *split,
                                const balance_set *set, bool is_whole);
const expression *series_plan(const equations *eq, const split_equations *split);

/* The energy, and its loss by A alone. */
const expression *energy_plan(const equations *eq, const split_equations *split);

/* Once it has its bins: names the model's series, budgets and sums. */
void balances_declare(balance_set *set, model *m);

/* Where the array of a term lies among the sums. It must have a column. */
static inline size_t balance_offset(const balance_set *set, size_t item, balance_term term) {
    return BALANCE_SCALARS + (size_t)set->items[item].columns[term] * set->stride;
}

model_budget balances_budget(const balance_set *set, size_t item, const double *sums);

/* Writes spectrum.csv. With shells there is a k for each; otherwise the bins have that width.
 * Returns the means as [item][term][bin], with the flux for the transfer; null without memory. */
double *balances_report(const balance_set *set, const double *k, double width, grouped_sums sums,
                        report *r);

#endif
