/* What was put in and taken out of the energy, and of any other conserved quantity. */
#include "src/run/averaging.h"

/* The share of the budget's largest term that may go unexplained without a warning. */
static const double BUDGET_SLACK = 0.02, OTHER_SLACK = 0.05;

/* Of injection and dissipation, as shares of the larger. */
static const double SMALL_IMBALANCE = 0.1, LARGE_IMBALANCE = 0.5;

/* What noise has put in scatters widely, so the dissipation is also held against its mean rate. */
static const double LEAST_DISSIPATED = 0.2;

enum { DURATION, INJECTION, DISSIPATION, EXCHANGE, IMBALANCE, RATES };
enum { INJECTED, DISSIPATED, CHANGE, RESIDUAL, TERMS };

typedef struct {
    const averaging *averaging;
    size_t index;
} one_budget;

static void derive_rates(const void *context, const double *sums, double *out) {
    const one_budget *which = context;
    const model *m = which->averaging->model;
    const model_budget budget = m->ops->budget(m, which->index, sums);
    out[DURATION] = sums[SUM_TIME];
    out[INJECTION] =
        (budget.injected + sums[averaging_kicks(which->averaging, which->index)]) / sums[SUM_TIME];
    out[DISSIPATION] = budget.dissipated / sums[SUM_TIME];
    out[EXCHANGE] = budget.exchanged / sums[SUM_TIME];
    out[IMBALANCE] = out[INJECTION] - out[DISSIPATION];
}

/* The energy of a stationary run wanders too, so a small imbalance must also be a steady one. */
static void warn_unless_stationary(const model *m, const double *rates, report *r) {
    const double imbalance = fabs(rates[IMBALANCE]),
                 scale = fmax(fmax(fabs(rates[INJECTION]), rates[DISSIPATION]), m->noise_injection);
    if (m->is_forced &&
        (imbalance > LARGE_IMBALANCE * scale ||
         rates[DISSIPATION] < LEAST_DISSIPATED * m->noise_injection ||
         (imbalance > SMALL_IMBALANCE * scale && imbalance > 3 * rates[RATES + IMBALANCE])))
        add_warning(
            &r->warnings,
            "the run is not stationary: its mean injection is %.3g and its mean dissipation "
            "%.3g; raise statistics.from and time.end, or check that a cascade can start",
            rates[INJECTION], rates[DISSIPATION]);
}

static void warn_unless_closed(const run_config *config, const double *terms, double other_sizes,
                               report *r) {
    const double largest = fmax(fmax(fabs(terms[INJECTED]), fabs(terms[DISSIPATED])), other_sizes);
    if (fabs(terms[RESIDUAL]) > BUDGET_SLACK * largest)
        add_warning(&r->warnings,
                    "the energy budget does not close: %.3g injected, %.3g dissipated and a "
                    "change of %.3g leave %.3g; lower %s",
                    terms[INJECTED], terms[DISSIPATED], terms[CHANGE], terms[RESIDUAL],
                    config->options.step > 0 ? "time.step"
                                             : "time.rtol and time.atol, or set time.max_step");
}

/* The energy's keys and columns go without its name. */
static const char *key_of(const one_budget *which, const char *before, const char *after,
                          char key[REPORT_NAME]) {
    const model *m = which->averaging->model;
    snprintf(key, REPORT_NAME, "%s%s%s%s", before,
             which->index > 0 ? m->series[m->budgets[which->index]] : "",
             which->index > 0 ? "_" : "", after);
    return key;
}

static void report_one(const one_budget *which, grouped_sums groups, double start, double end,
                       report_table *table, report *r) {
    static const char *const COLUMNS[TERMS] = {"injected", "dissipated", "change", "residual"};
    const averaging *a = which->averaging;
    double *rates = estimate(r, groups, derive_rates, which, RATES), terms[TERMS];
    if (!rates)
        return;
    const double duration = table->cells[0] = rates[DURATION] / (double)a->config->members;
    terms[INJECTED] = rates[INJECTION] * duration;
    terms[DISSIPATED] = rates[DISSIPATION] * duration;
    terms[CHANGE] = end - start;
    terms[RESIDUAL] = terms[INJECTED] - terms[DISSIPATED] - terms[CHANGE];
    char key[REPORT_NAME];
    for (size_t i = 0; i < TERMS; i++)
        report_add_column(table, &terms[i], 0, "%s", key_of(which, "", COLUMNS[i], key));
    report_number(r, key_of(which, "mean_", "injection", key), rates[INJECTION]);
    report_number(r, key_of(which, "mean_", "injection_error", key), rates[RATES + INJECTION]);
    report_number(r, key_of(which, "mean_", "dissipation", key), rates[DISSIPATION]);
    report_number(r, key_of(which, "mean_", "dissipation_error", key), rates[RATES + DISSIPATION]);
    report_number(r, key_of(which, "", "budget_residual", key), terms[RESIDUAL] / duration);
    /* In a box without noise, a symmetry can leave such a quantity nothing but rounding. */
    const double larger = fmax(fabs(terms[INJECTED]), fabs(terms[DISSIPATED]));
    if (which->index > 0 && (a->model->is_random || !a->model->grid.is_periodic) &&
        fabs(terms[RESIDUAL]) > fmax(OTHER_SLACK * fmax(larger, fmax(fabs(start), fabs(end))),
                                     rates[RATES + DISSIPATION] * duration))
        add_warning(&r->warnings, "the budget of %s leaves %.3g of %.3g unexplained; lower %s",
                    a->model->series[a->model->budgets[which->index]], terms[RESIDUAL], larger,
                    a->config->options.step > 0 ? "time.step" : "time.atol and time.rtol");
    if (which->index == 0) {
        warn_unless_stationary(a->model, rates, r);
        warn_unless_closed(a->config, terms, fmax(rates[EXCHANGE] * duration, 0.05 * fabs(end)), r);
    }
}

void budgets_report(const averaging *a, grouped_sums groups, const double *starts,
                    const double *ends, report *r) {
    const size_t count = a->model->budget_count;
    report_table *table = report_add_wide_table(r, "budget.csv", "duration", 1, TERMS * count);
    for (size_t i = 0; table && i < count; i++)
        report_one(&(one_budget){a, i}, groups, starts[i], ends[i], table, r);
}
