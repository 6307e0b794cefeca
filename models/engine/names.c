#include "models/engine/engine_parts.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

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
    for (size_t i = 0; !is_box(&eq->space) && i < eq->field_count; i++)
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

static const char *part_name(const equations *eq, const field *f, size_t i) {
    static const char *const OF_COMPLEX[] = {"re", "im"}, *const OF_VECTOR[] = {"x", "y", "z"};
    if (f->kind == REAL_FIELD)
        return f->name;
    if (f->entry_names[i])
        return f->entry_names[i];
    return workspace_text(eq->graph->workspace, "%s_%s", f->name,
                          f->kind == COMPLEX_FIELD ? OF_COMPLEX[i % 2] : OF_VECTOR[i % 3]);
}

const char **names_of_parts(const equations *eq) {
    workspace *w = eq->graph->workspace;
    const char **names = SCRATCH(w, const char *, eq->parts + 1);
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        for (size_t part = f->first; part < f->first + f->parts; part++) {
            names[part] = is_one_complex_field(eq) ? (part == 0 ? "re" : "im")
                                                   : part_name(eq, f, part - f->first);
            for (size_t earlier = 0; earlier < part; earlier++)
                if (strcmp(names[earlier], names[part]) == 0)
                    refuse_at(w, f->at, "in files, two fields would be called %s; rename one",
                              names[part]);
        }
    }
    return names;
}

/* A model of one field also reads the files of ks, cgl, ns2d or ns3d. */
void names_set_aliases(const equations *eq, model_grid *grid) {
    static const char *const VELOCITY[] = {"u", "v", "w"};
    grid->is_complex = is_one_complex_field(eq);
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++)
        grid->complex_names[f->first] = f->kind == COMPLEX_FIELD ? f->name : NULL;
    for (size_t part = 0; eq->field_count == 1 && part < eq->parts; part++) {
        if (grid->is_complex)
            grid->aliases[part] = part_name(eq, eq->fields, part);
        else if (eq->fields->kind == REAL_FIELD)
            grid->aliases[part] = eq->space.dimensions == 2 ? "vorticity" : "u";
        else
            grid->aliases[part] = VELOCITY[part % 3];
        if (strcmp(grid->aliases[part], grid->fields[part]) == 0)
            grid->aliases[part] = NULL;
    }
}
