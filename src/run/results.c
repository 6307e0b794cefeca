#include "src/run/results.h"

#include <string.h>

enum {
    TIME,
    STEPS,
    REJECTED,
    EVALUATIONS,
    OVER_TOLERANCE,
    ERROR_MAX,
    MEAN_DISSIPATION,
    UNRESOLVED,
    UNRESOLVED_AT,
    SIZE,
    CANCELLED,
    START_VALUES,
    VALUES = START_VALUES + MODEL_MAX_SERIES,
    WIDTH = VALUES + MAX_ROW_VALUES
};

/* What every member contributes, the same on all ranks. */
typedef struct {
    const ensemble *ensemble;
    double *members, *sums, *tallies;
    size_t groups, pitch;
} pool;

static void add_member(pool *p, member *m, size_t groups_each) {
    const expint_progress *progress = expint_get_progress(m->integrator);
    double *row = p->members + m->index * WIDTH,
           *sums = p->sums + m->index * groups_each * p->pitch;
    row[TIME] = expint_time(m->integrator);
    row[STEPS] = (double)progress->steps;
    row[REJECTED] = (double)progress->rejected;
    row[EVALUATIONS] = (double)progress->source_evaluations;
    row[OVER_TOLERANCE] = (double)progress->over_tolerance;
    row[ERROR_MAX] = m->error_max;
    member_observe(m, row[TIME], expint_state(m->integrator), row + VALUES);
    run_extremes seen = m->extremes;
    extremes_update(&seen, m->config, m->model, row[TIME], expint_state(m->integrator));
    row[UNRESOLVED] = seen.unresolved;
    row[UNRESOLVED_AT] = seen.unresolved_at;
    row[SIZE] = seen.size;
    row[CANCELLED] = seen.cancelled;
    averaging_collect(&m->averaging, groups_each, sums, p->tallies);
    double time = 0, dissipated = 0;
    for (size_t g = 0; m->averaging.integrates && g < groups_each; g++) {
        time += sums[g * p->pitch + SUM_TIME];
        dissipated += m->model->ops->budget(m->model, 0, sums + g * p->pitch).dissipated;
    }
    for (size_t i = 0; i < m->model->budget_count; i++)
        row[START_VALUES + i] =
            time > 0 ? m->averaging.start_values[i] : row[VALUES + m->model->budgets[i]];
    row[MEAN_DISSIPATION] = time > 0 ? dissipated / time : NAN;
}

static double column_total(const pool *p, size_t column) {
    double total = 0;
    for (size_t i = 0; i < p->ensemble->config.members; i++)
        total += p->members[i * WIDTH + column];
    return total;
}

static bool is_empty(const double *sums, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (sums[i] != 0)
            return false;
    return true;
}

/* A short run leaves some groups empty, and they would shrink the error bars. */
static void drop_empty_groups(pool *p) {
    size_t kept = 0;
    for (size_t g = 0; g < p->groups; g++) {
        const double *sums = p->sums + g * p->pitch;
        if (!is_empty(sums, p->pitch))
            memmove(p->sums + kept++ * p->pitch, sums, p->pitch * sizeof *sums);
    }
    p->groups = kept;
}

static void report_averages(pool *p, report *r) {
    const run_config *config = &p->ensemble->config;
    const member *first = p->ensemble->members;
    const model *m = first->model;
    if (!first->averaging.integrates && config->exponents == 0)
        return;
    drop_empty_groups(p);
    if (p->groups == 0) {
        add_warning(&r->warnings,
                    "there are no averages, because the run has not passed statistics.from = %g",
                    config->from);
        return;
    }
    const grouped_sums groups = {p->sums, p->groups, p->pitch, p->pitch};
    if (first->averaging.integrates) {
        double starts[MODEL_MAX_SERIES], ends[MODEL_MAX_SERIES];
        for (size_t i = 0; i < m->budget_count; i++) {
            starts[i] = column_total(p, START_VALUES + i) / (double)config->members;
            ends[i] = column_total(p, VALUES + m->budgets[i]) / (double)config->members;
        }
        budgets_report(&first->averaging, groups, starts, ends, r);
        m->ops->report_averages(
            m,
            &(model_averages){groups, p->tallies,
                              config->options.step > 0 ? 0 : config->options.atol},
            r);
    }
    if (config->exponents > 0)
        lyapunov_report(&first->tangents,
                        (grouped_sums){p->sums + m->sum_count + SUM_LYAPUNOV_TIME, p->groups,
                                       1 + config->exponents, p->pitch},
                        r);
}

static void report_members(const pool *p, report *r) {
    const size_t members = p->ensemble->config.members;
    report_table *table = report_add_table(
        r, "members.csv", "member,time,steps,rejected,energy,mean_dissipation", members);
    bool all_alike = true;
    for (size_t i = 0; table && i < members; i++) {
        const double *own = p->members + i * WIDTH;
        const double row[] = {(double)i,
                              own[TIME],
                              own[STEPS],
                              own[REJECTED],
                              own[VALUES + SERIES_ENERGY],
                              own[MEAN_DISSIPATION]};
        memcpy(report_row(table, i), row, sizeof row);
        all_alike = all_alike && own[VALUES + SERIES_ENERGY] == p->members[VALUES + SERIES_ENERGY];
    }
    if (all_alike)
        add_warning(&r->warnings, "all members are the same, so the error bars mean nothing; use "
                                  "white-noise forcing or a random initial.kind");
}

/* All that it holds is half of the step before it began, which is no mean. */
static void clear_statistic(pool *p, const char *name) {
    const double zero = 0;
    const averaging *a = &p->ensemble->members[0].averaging;
    for (const named_sum *sum = a->named; sum < a->named + a->named_count; sum++)
        if (strcmp(sum->statistic, name) == 0)
            layout_copy(sum->is_tally ? p->tallies : p->sums,
                        sum->is_tally ? sum->layout
                                      : layout_repeat(p->groups, p->pitch, sum->layout),
                        &zero, layout_of_word(0));
    if (strcmp(name, ERROR_STATISTIC) == 0)
        p->members[ERROR_MAX] = NAN;
}

/* Of an ensemble, it gives the time from which every member counts. */
static void report_late_statistics(pool *p, report *r) {
    const ensemble *e = p->ensemble;
    for (size_t s = 0; s < e->members[0].statistic_count; s++) {
        const statistic *named = &e->members[0].statistics[s];
        double from = named->due, longest = 0;
        for (const member *m = e->members; m < e->members + e->count; m++) {
            from = fmax(from, m->statistics[s].from);
            longest = fmax(longest, expint_time(m->integrator) - m->statistics[s].from);
        }
        if ((from = comm_largest(e->sharing, from)) == named->due)
            continue;
        if (comm_largest(e->sharing, longest) == 0)
            clear_statistic(p, named->name);
        char key[sizeof r->items[0].name];
        snprintf(key, sizeof key, "%s_from", named->name);
        report_number(r, key, from);
        add_warning(
            &r->warnings,
            "the statistic '%s' begins at t = %g and not %g, because the run was saved by a "
            "version that did not gather it; any error bars rest on that part of the run alone",
            named->name, from, named->due);
    }
}

static void summarise(run_results *results, pool *p) {
    const ensemble *e = p->ensemble;
    const member *first = e->members;
    report *r = &results->report;
    report_late_statistics(p, r);
    results->steps = column_total(p, STEPS);
    results->rejected = column_total(p, REJECTED);
    results->source_evaluations = column_total(p, EVALUATIONS);
    results->over_tolerance = column_total(p, OVER_TOLERANCE);
    results->mean_step =
        (column_total(p, TIME) - (double)e->config.members * e->config.start) / results->steps;
    results->error_max = first->model->has_exact ? p->members[ERROR_MAX] : NAN;
    double pooled[2 * MAX_ROW_VALUES];
    ensemble_pool(e, p->members + VALUES, WIDTH, pooled);
    for (size_t i = 0; i < first->values; i++)
        if (i != first->model->series_count)
            report_number(r, member_value_name(first, i), pooled[i]);
    if (first->model->has_exact)
        report_number(r, "error_max", results->error_max);
    if (e->config.options.low_storage)
        report_number(r, "over_tolerance", results->over_tolerance);
    if (results->over_tolerance > 0)
        add_warning(&r->warnings,
                    "%.0f of %.0f steps were over tolerance, and the low-storage mode cannot "
                    "reject them; lower time.safety",
                    results->over_tolerance, results->steps);
    run_extremes seen = {0};
    for (const double *row = p->members; row < p->members + e->config.members * WIDTH; row += WIDTH)
        extremes_merge(
            &seen, &(run_extremes){row[UNRESOLVED], row[UNRESOLVED_AT], row[SIZE], row[CANCELLED]});
    extremes_warn(&seen, &e->config, first->model, r);
    if (e->config.members > 1)
        report_members(p, r);
    report_averages(p, r);
}

expint_status results_gather(run_results *results, ensemble *e, expint_error *error) {
    *results =
        (run_results){.ensemble = e, .time = ensemble_time(e), .report.warnings = e->notices};
    const size_t members = e->config.members,
                 groups_each = averaging_groups(&e->members[0].averaging);
    pool p = {
        .ensemble = e, .groups = members * groups_each, .pitch = e->members[0].averaging.pitch};
    const size_t count = members * WIDTH + p.groups * p.pitch + ensemble_model(e)->tally_count;
    p.members = xp_allocate(count);
    results->report.out_of_memory = comm_largest(e->world, !p.members) > 0;
    if (p.members && !results->report.out_of_memory) {
        p.sums = p.members + members * WIDTH;
        p.tallies = p.sums + p.groups * p.pitch;
        for (size_t i = 0; i < e->count; i++)
            add_member(&p, &e->members[i], groups_each);
        comm_sum(e->sharing, p.members, count);
        summarise(results, &p);
    }
    xp_release(p.members);
    return comm_agree(
        e->world,
        results->report.out_of_memory ? XP_OUT_OF_MEMORY(error, "the results") : EXPINT_OK, error);
}
