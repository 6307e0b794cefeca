#include "models/evaluator/names.h"

#include <fnmatch.h>
#include <stdio.h>

/* Patterns; each list ends with null. */
static const char *const OF_RESULTS[] = {"t",
                                         "k",
                                         "shell",
                                         "step",
                                         "estimate",
                                         "error",
                                         "error_l[12]",
                                         "error_max",
                                         "*_error",
                                         "flux",
                                         "injection",
                                         "dissipation",
                                         "mean_flux",
                                         "mean_injection",
                                         "mean_dissipation",
                                         "budget_residual",
                                         "format",
                                         "version",
                                         "model",
                                         "method",
                                         "finished",
                                         "time",
                                         "members",
                                         "steps",
                                         "rejected",
                                         "mean_step",
                                         "source_evaluations",
                                         "wall_seconds",
                                         "warnings",
                                         "over_tolerance",
                                         "fit",
                                         "zeta",
                                         "zeta_*",
                                         "lyapunov",
                                         "lyapunov_sum",
                                         "derivative_skewness",
                                         "derivative_flatness",
                                         "mean_taylor_reynolds",
                                         "mean_kolmogorov_length",
                                         "mean_kmax_eta",
                                         "mean_integral_length",
                                         "mean_helicity",
                                         "mean_palinstrophy",
                                         "kaplan_yorke_dimension",
                                         NULL};
static const char *const OF_SHELL_TABLES[] = {"shell", "flux", "ess", "error", "*_error", NULL},
                         *const OF_PICTURES[] = {"x", "y", NULL};

static void refuse_if_listed(workspace *w, const char *name, text_place at,
                             const char *const *patterns) {
    for (; *patterns; patterns++)
        if (fnmatch(*patterns, name, 0) == 0)
            refuse_at(w, at, "the results have their own use for the name '%s'; choose another",
                      name);
}

void names_check(const equations *eq) {
    static const char *const ENDINGS[] = {"flux", "dissipation", "injection", "budget_residual"};
    workspace *w = eq->graph->workspace;
    for (size_t i = 0; eq->space.dimensions == 0 && i < eq->field_count; i++)
        refuse_if_listed(w, eq->fields[i].name, eq->fields[i].at, OF_SHELL_TABLES);
    for (size_t i = 0; i < eq->picture_count; i++)
        refuse_if_listed(w, eq->pictures[i].name, eq->pictures[i].at, OF_PICTURES);
    const quantity *end = eq->quantities + eq->quantity_count;
    for (const quantity *q = eq->quantities + 1; q < end; q++) {
        refuse_if_listed(w, q->name, q->at, OF_RESULTS);
        for (const quantity *other = eq->quantities + 1; other < end; other++) {
            for (size_t i = 0; other->is_conserved && i < 2 * XP_COUNT(ENDINGS); i++) {
                char derived[REPORT_NAME];
                snprintf(derived, sizeof derived, "%s%s_%s", i % 2 ? "mean_" : "", other->name,
                         ENDINGS[i / 2]);
                refuse_if_listed(w, q->name, q->at, (const char *const[]){derived, NULL});
            }
        }
    }
}
