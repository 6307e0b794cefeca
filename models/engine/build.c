#include "models/engine/engine_parts.h"

#include "expint/base/text.h"
#include "models/language/reader.h"
#include "models/space/coupled_noise.h"
#include "models/space/landmarks.h"

#include <stdlib.h>
#include <string.h>

static void list_fields(const equations *eq, text_model *text) {
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        const bool is_in_energy = holds_field(eq, eq->quantities[0].value, f);
        text->fields[text->field_count++] = (text_field){.name = f->name,
                                                         .kind = f->kind,
                                                         .first = f->first,
                                                         .components = f->parts,
                                                         .start_at = f->start_at,
                                                         .own_start_line = f->own_start_line,
                                                         .saturation = f->saturation,
                                                         .is_in_energy = is_in_energy,
                                                         .has_zero_mean = f->has_zero_mean};
    }
    text->forced = text->fields;
    text->has_saturations = eq->has_saturations;
}

static text_field *find_field(text_model *text, const char *key, const char *name) {
    char names[512] = "";
    for (text_field *f = text->fields; f < text->fields + text->field_count; f++) {
        if (strcmp(name, f->name) == 0)
            return f;
        xp_text_list(names, sizeof names, f->name);
    }
    settings_refuse(text->settings, key, "'%.80s' is not one of the fields %s", name, names);
    return text->fields;
}

static void read_random_fields(const equations *eq, text_model *text) {
    const bool is_random = eq->start_kind == START_RANDOM;
    const char *list = settings_text(text->settings, "initial.fields", NULL);
    char copy[2048], *cursor = list ? copy : NULL;
    snprintf(copy, sizeof copy, "%s", list ? list : "");
    for (size_t i = 0; i < text->field_count; i++)
        text->fields[i].starts_at_random =
            is_random && !list && !(keeps_written_starts(eq) && eq->fields[i].own_start_line);
    for (const char *name; cursor && (name = xp_text_item(&cursor, ','));)
        find_field(text, "initial.fields", name)->starts_at_random = is_random;
    if (!is_random)
        SETTINGS_UNUSED(text->settings, "initial.kind", "initial.fields");
}

static void read_keys(text_build *b) {
    text_model *text = b->text;
    settings *s = text->settings;
    if (text->purpose == TO_RUN) {
        text->forced = find_field(text, "forcing.field",
                                  settings_text(s, "forcing.field", text->fields[0].name));
        read_random_fields(b->equations, text);
    }
    const char *exponents = settings_given(s, "lyapunov.exponents");
    b->has_tangents = exponents && strcmp(exponents, "0") != 0;
    text->space->read_keys(b);
    if (text->purpose == TO_RUN && (b->force.kind == NO_FORCE || b->force.kind == EXPRESSION_FORCE))
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.field");
    workspace_require(b->workspace, settings_check(s, b->workspace->error));
}

/* Null if no field has a written start that the run needs. */
static evaluator *plan_start(text_build *b) {
    const equations *eq = b->equations;
    expression start[MOST_PARTS];
    bool is_zero = true;
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        for (size_t part = f->first; part < f->first + f->parts; part++) {
            start[part] = b->text->fields[i].starts_at_random ? eq->graph->zero : eq->start[part];
            is_zero = is_zero && start[part] == eq->graph->zero;
        }
    }
    const bool is_unused = b->text->purpose == TO_RUN && eq->start_kind == START_FILE;
    return is_zero || is_unused ? NULL : plan_evaluator(b, GIVES_STATE, start, eq->parts, SELDOM);
}

static void plan_for_probe(text_build *b, model_evaluators *planned) {
    const equations *eq = b->equations;
    expression rates[MOST_QUANTITIES];
    for (size_t i = 0; i < eq->quantity_count; i++)
        rates[i] = eq->quantities[i].is_conserved || (i == 0 && b->text->doubt_of_flux)
                       ? along_other(eq, eq->quantities[i].value, 0, eq->parts)
                       : eq->graph->zero;
    planned->nonlinear = plan_evaluator(b, GIVES_STATE, b->split->nonlinear, eq->parts, OFTEN);
    planned->rates = plan_evaluator(b, GIVES_DENSITIES, rates, eq->quantity_count, OFTEN);
}

static void plan_for_run(text_build *b, model_evaluators *planned) {
    const equations *eq = b->equations;
    const expression *series = series_plan(eq, b->split);
    const balance_set *set = &b->text->balances;
    for (size_t is_whole = 0; is_whole <= b->request->has_whole_slopes; is_whole++)
        planned->balances[is_whole] = plan_evaluator(
            b, GIVES_DENSITIES, balances_plan(eq, b->split, set, is_whole), set->columns, OFTEN);
    planned->series = plan_evaluator(b, GIVES_DENSITIES, series, eq->quantity_count + 1, OFTEN);
    const expression *energy = energy_plan(eq, b->split);
    planned->energy =
        eq->quantity_count == 1 && energy[SERIES_DISSIPATION] == series[SERIES_DISSIPATION]
            ? planned->series
            : plan_evaluator(b, GIVES_DENSITIES, energy, 2, OFTEN);
    expression parts[MOST_PARTS];
    if (b->has_tangents) {
        for (size_t part = 0; part < eq->parts; part++)
            parts[part] = along_other(eq, b->split->source[part], 0, eq->parts);
        planned->tangent = plan_evaluator(b, GIVES_STATE, parts, eq->parts, OFTEN);
    }
    if (b->text->base.has_exact) {
        for (size_t part = 0; part < eq->parts; part++)
            parts[part] = subtract(eq->graph, eq->exact[part], state_part(eq->graph, part));
        planned->exact = plan_evaluator(b, GIVES_VALUES, eq->exact, eq->parts, SELDOM);
        planned->error = plan_evaluator(b, GIVES_VALUES, parts, eq->parts, OFTEN);
    }
}

static void plan_evaluators(text_build *b) {
    text_model *text = b->text;
    model_evaluators *planned = &text->evaluators;
    planned->source =
        plan_evaluator(b, GIVES_STATE, b->split->source, b->equations->parts, IN_STEPS);
    planned->start = plan_start(b);
    balances_choose(b->equations, b->split, &text->balances);
    if (text->purpose == TO_RUN)
        plan_for_run(b, planned);
    else
        plan_for_probe(b, planned);
}

static void describe_terms(const text_build *b, model *m) {
    const equations *eq = b->equations;
    text_model *text = b->text;
    unsigned depends = 0, slopes_depend = 0;
    for (size_t part = 0; part < eq->parts; part++) {
        expression force = b->split->force[part];
        text->has_given_force = text->has_given_force || force != eq->graph->zero;
        m->follows_time = m->follows_time || (force->depends & ON_TIME && !eq->has_exact);
        depends |= b->split->source[part]->depends;
        slopes_depend |= eq->slope[part]->depends;
    }
    for (size_t i = 0; i < eq->quantity_count; i++)
        depends |= eq->quantities[i].is_conserved ? eq->quantities[i].value->depends : 0;
    text->is_polynomial = !(depends & ON_FIELDS_BY_FUNCTION);
    m->is_forced = text->has_given_force;
    m->varies_in_time = slopes_depend & ON_TIME && !eq->has_exact;
    m->landmarks = text->purpose == TO_RUN ? landmarks_find(eq) : NULL;
    m->has_exact = eq->has_exact && eq->start_kind == START_WRITTEN && b->force.kind == NO_FORCE;
    m->exact_is_discrete = m->has_exact && eq->exact_is_discrete;
}

/* A flux means little where the nonlinear terms feed or drain the energy. */
static void prepare_doubt_of_flux(const text_build *b) {
    const equations *eq = b->equations;
    const quantity *energy = eq->quantities;
    bool is_nonlinear = false;
    for (size_t part = 0; part < eq->parts; part++)
        is_nonlinear = is_nonlinear || b->split->nonlinear[part] != eq->graph->zero;
    if (is_nonlinear && energy->at.line > 0 && !energy->is_conserved && has_spectrum(eq, energy))
        b->text->doubt_of_flux = warning_at(
            b->workspace, energy->at,
            "the nonlinear terms do not conserve this energy, so its flux holds their work too, "
            "and the budget counts that as injection, even for a closure; a force belongs in "
            "[forcing]");
}

static bool is_forced_field_coupled(const text_build *b) {
    const field *f = &b->equations->fields[b->text->forced - b->text->fields];
    bool is_coupled = false;
    for (size_t part = f->first; part < f->first + f->parts; part++)
        is_coupled = is_coupled || b->split->coupling.is_coupled[part];
    return is_coupled;
}

/* Noise, or an applied force. The Hessians of the budgets measure what either injects. */
static void set_force(text_build *b, model *m) {
    const equations *eq = b->equations;
    text_model *text = b->text;
    if (!text->balances.items[0].has_spectrum)
        refuse_at(b->workspace, eq->quantities[0].at,
                  "this forcing.kind needs a quadratic energy to measure its injection; give this "
                  "another name");
    expression quantities[MOST_QUANTITIES];
    size_t count = 0;
    for (size_t i = 0; i < eq->quantity_count; i++)
        if (text->balances.items[i].has_budget)
            quantities[count++] = eq->quantities[i].value;
    force_design design = text->space->set_force(b, quantities, count);
    design.choice = b->force;
    const bool spreads = force_is_white(b->force) && is_forced_field_coupled(b);
    const pushed_doubles all = {design.pushed.entries, design.pushed.count, 0,
                                model_shape(m).planes};
    text->hessians = hessians_create(&b->tables, quantities, count, spreads ? all : design.pushed);
    if (spreads)
        coupled_noise_attach(b->workspace, text, design);
    m->is_forced = true;
    if (b->force.kind != OU_FORCE && text->forced->is_in_energy)
        m->noise_injection = b->force.injection;
    if (force_is_applied(b->force)) {
        force_attach(b->workspace, m, design);
    } else {
        m->is_random = true;
        m->noisy = design.pushed.entries;
        m->noisy_count = design.pushed.count;
    }
}

static void build_model(workspace *w, void *build) {
    static const size_t SMALL_GRID[] = {0, 128, 32, 16};
    text_build *b = build;
    text_model *text = b->text;
    model *m = &text->base;
    b->workspace = w;
    w->text = text->kind->text;
    const equations *eq = b->equations = equations_read(
        w, text->kind->text, b->request, text->purpose == TO_PROBE_SMALL ? SMALL_GRID : NULL);
    b->tables = (table_set){.graph = eq->graph, .space = &eq->space};
    names_check(eq);
    list_fields(eq, text);
    read_keys(b);
    b->part_names = names_of_parts(eq);
    b->split = equations_split(eq);
    if (text->space->choose_layout)
        text->space->choose_layout(b);
    describe_terms(b, m);
    prepare_doubt_of_flux(b);
    plan_evaluators(b);
    m->problem = (expint_problem){.source = text_source, .user = m};
    text->space->build(b);
    names_set_aliases(eq, &m->grid);
    set_linear_part(b);
    balances_declare(&text->balances, m);
    text->slope = workspace_keep_doubles(w, (text->purpose == TO_RUN ? 1 : PROBE_STATES) *
                                                model_shape(m).length);
    text->band_sums = workspace_keep_doubles(w, 2 * text->balances.stride);
    text->space->declare_statistics(b);
    if (force_is_white(b->force) || force_is_applied(b->force))
        set_force(b, m);
    text->remarks = w->remarks;
}

expint_status text_create(const model_request *request, const space_ops *space,
                          text_purpose purpose, model **m, expint_error *error) {
    text_model *text = calloc(1, space->model_bytes);
    if (!text)
        return XP_OUT_OF_MEMORY(error, "the model");
    text->base = model_defaults(request, &text->ops);
    text->space = space;
    text->ops = text_operations(space);
    text->kind = request->kind;
    text->settings = request->settings;
    text->purpose = purpose;
    *m = &text->base;
    return workspace_run(request->kind->origin, &text->memory, build_model,
                         &(text_build){.text = text, .request = request}, error);
}

expint_status need_small_probe(const model *m, model **probe, expint_error *error) {
    const text_model *text = text_of(m);
    const model_request request = {text->kind, text->settings, COMM_SELF, PROBE_STATES, 1,
                                   1,          false};
    if (*probe)
        return EXPINT_OK;
    return comm_agree(m->comm, text_create(&request, text->space, TO_PROBE_SMALL, probe, error),
                      error);
}
