#include "models/language/reader.h"

#include "expint/base/text.h"
#include "models/language/scope.h"

/* The values of initial.kind, other than file and expression, with the default first. */
typedef struct {
    const char *names[MODEL_MAX_STARTS + 1];
    size_t count;
} start_list;

static size_t find_start(const start_list *list, const char *name) {
    size_t i = 0;
    while (i < list->count && !xp_text_equal(list->names[i], name))
        i++;
    return i;
}

static bool is_random_start(const char *name) {
    return xp_text_equal(name, "random") || xp_text_equal(name, "kolmogorov");
}

static void add_written_start(workspace *w, const statement *given, start_list *list) {
    const char *name = given->start ? given->start : "start";
    if (given->start && (is_random_start(name) || xp_text_is_among(name, "start file expression")))
        refuse_at(w, given->name->at,
                  "initial.kind = %s has a meaning already; choose another name", name);
    if (find_start(list, name) < list->count)
        return;
    if (list->count + 2 == MODEL_MAX_STARTS)
        refuse_at(w, given->name->at, "a model may have at most %zu starts", list->count);
    list->names[list->count++] = name;
}

static bool has_unnamed_start(const model_syntax *file, const token *name) {
    for (const statement *it = file->statements; it < file->statements + file->count; it++)
        if (gives_start(it->kind) && !it->start && is(it->name, name->text))
            return true;
    return false;
}

/* Lines without a name are the default once they cover every field, and else the first named start
 * is. */
static const char *default_start(const model_syntax *file, const start_list *list) {
    if (file->default_start)
        return file->default_start->text;
    bool covers_all = true;
    for (const statement *it = file->statements; it < file->statements + file->count; it++)
        covers_all = covers_all && (!declares_field(it->kind) || has_unnamed_start(file, it->name));
    for (const statement *it = file->statements; !covers_all && it < file->statements + file->count;
         it++)
        if (gives_start(it->kind) && it->start)
            return it->start;
    return find_start(list, "start") < list->count ? "start" : list->names[0];
}

static start_list list_starts(workspace *w, const model_syntax *file) {
    start_list list = {.count = 0};
    const statement *end = file->statements + file->count;
    for (const statement *it = file->statements; it < end; it++)
        if (gives_start(it->kind))
            add_written_start(w, it, &list);
    for (const statement *it = file->statements; it < end; it++)
        if (it->start && find_start(&list, it->start) == list.count)
            refuse_at(w, it->name->at, "there is no start '%s'", it->start);
    if (list.count == 0 && !file->default_start)
        list.names[list.count++] = "start";
    list.names[list.count++] = "random";
    if (file->dimensions == 0)
        list.names[list.count++] = "kolmogorov";
    const token *wanted = file->default_start;
    const size_t first = find_start(&list, default_start(file, &list));
    if (wanted && first == list.count)
        refuse_at(w, wanted->at, "there is no start '%s'", wanted->text);
    const char *displaced = list.names[0];
    list.names[0] = list.names[first];
    list.names[first] = displaced;
    return list;
}

/* Reads initial.kind. Returns the name of a named start, and else null. */
static const char *choose_start(workspace *w, const model_syntax *file, settings *s,
                                start_kind *kind) {
    const start_list list = list_starts(w, file);
    const int choice = model_initial_kind(s, list.names, true);
    if (choice == INITIAL_FILE || choice == INITIAL_EXPRESSION) {
        *kind = choice == INITIAL_FILE ? START_FILE : START_EXPRESSION;
        return NULL;
    }
    const char *name = list.names[choice];
    *kind = is_random_start(name) ? START_RANDOM : START_WRITTEN;
    return *kind == START_WRITTEN && strcmp(name, "start") != 0 ? name : NULL;
}

/* The first that a condition names; null if there is none. */
static const definition *parameter_in(const scope *s, const syntax *e) {
    const definition *d = e->kind == SYNTAX_ATOM ? scope_find(s, e->word->text) : NULL;
    d = d && d->statement->kind == STATE_PARAMETER ? d : NULL;
    for (size_t i = 0; i < e->count && !d; i++)
        d = parameter_in(s, e->operands[i]);
    return d;
}

static void read_parameter(scope *s, definition *d) {
    const statement *given = d->statement;
    const char *name = given->name->text, *key = parameter_key(s, d);
    const bool is_of_start = strcmp(given->section, "initial") == 0,
               is_free_amplitude = is_box(&s->space) && strcmp(name, "amplitude") == 0;
    if (is_of_start ? is_key_of_run(name) && !is_free_amplitude : is_key_of_space(&s->space, name))
        refuse_at(s->graph->workspace, given->name->at,
                  "%s is a key already; choose another name%s", key,
                  is_of_start ? "" : ", or write 'default'");
    scope_value(s, d, IN_PARAMETER);
}

/* A random start may leave some fields their written ones. */
static bool may_use_written_start(const scope *s, const equations *eq) {
    if (eq->start_kind == START_RANDOM)
        return keeps_written_starts(eq) || settings_given(s->settings, "initial.fields");
    return eq->start_kind != START_FILE;
}

static void note_if_unused(scope *s, const definition *d, const equations *eq) {
    const statement *given = d->statement;
    const definition *chooser = given->condition ? parameter_in(s, given->condition) : NULL;
    const bool is_used = d->is_in_equations || (d->is_in_start && may_use_written_start(s, eq));
    if (strcmp(given->section, "initial") == 0 && !is_used)
        SETTINGS_UNUSED(s->settings, "initial.kind", parameter_key(s, d));
    else if (chooser && !scope_holds(s, given->condition))
        SETTINGS_UNUSED(s->settings, parameter_key(s, chooser), parameter_key(s, d));
}

/* A parameter that a condition compares as it stands must be real. */
static void require_real(scope *s, const syntax *condition) {
    workspace *w = s->graph->workspace;
    const syntax *left = condition->kind == SYNTAX_OPERATOR ? condition->operands[0] : condition;
    const definition *d = left->kind == SYNTAX_ATOM ? parameter_in(s, left) : NULL;
    if (!d || is_real(s->graph, d->values[IN_PARAMETER].entries[0]))
        return;
    settings_refuse(s->settings, parameter_key(s, d), "must be real");
    workspace_require(w, settings_complaint(s->settings, w->error));
}

static void check_requirement(scope *s, const statement *given) {
    workspace *w = s->graph->workspace;
    if (given->start && !(s->start_name && xp_text_equal(given->start, s->start_name)))
        return;
    require_real(s, given->condition);
    if (scope_holds(s, given->condition))
        return;
    const char *need =
        given->start ? workspace_text(w, "the start %s needs %s", given->start, given->name->text)
                     : workspace_text(w, "the model needs %s", given->name->text);
    const definition *blamed = parameter_in(s, given->condition);
    if (!blamed || !settings_given(s->settings, parameter_key(s, blamed)))
        refuse_at(w, given->name->at, "%s", need);
    const char *key = parameter_key(s, blamed);
    const char *name = blamed->statement->name->text, *found = settings_in_use(s->settings, key);
    if (!given->start && is(given->name, workspace_text(w, "%s >= 0", name)))
        settings_refuse(s->settings, key, "must not be negative, but is %s", found);
    else if (!given->start && is(given->name, workspace_text(w, "%s > 0", name)))
        settings_refuse(s->settings, key, "must be positive, but is %s", found);
    else
        settings_refuse(s->settings, key, "is %s, but %s", found, need);
    workspace_require(w, settings_complaint(s->settings, w->error));
}

static void read_parameters(scope *s, const model_syntax *file) {
    for (definition *d = s->definitions; d < s->definitions + s->count; d++)
        if (d->statement->kind == STATE_PARAMETER)
            read_parameter(s, d);
    for (const statement *it = file->statements; it < file->statements + file->count; it++)
        if (it->kind == STATE_REQUIRE)
            check_requirement(s, it);
}

/* A `solution` that a force, its condition or a field without one spoils is only a start, which is
 * its value at t = 0. */
static void find_exact(scope *s, equations *eq) {
    const char *force = settings_given(s->settings, "forcing.kind");
    bool is_spoilt = force && !xp_text_equal(force, "none"), lacks_one = false;
    eq->exact_is_discrete = true;
    for (const definition *d = s->definitions; d < s->definitions + s->count; d++) {
        const bool is_exact = d->start && d->start->kind != STATE_START;
        eq->has_exact = eq->has_exact || is_exact;
        lacks_one = lacks_one || (is_field(d) && !is_exact);
        if (is_exact && d->start->kind == STATE_SOLUTION) {
            eq->exact_is_discrete = false;
            is_spoilt = is_spoilt || !scope_holds(s, d->start->condition);
        }
    }
    const bool is_only_start = !eq->exact_is_discrete && (is_spoilt || lacks_one);
    if (is_only_start || (lacks_one && s->start_name))
        eq->has_exact = false;
    if (is_only_start)
        s->start_time = 0;
}

static void read_terms(scope *s, const definition *d, const statement *given, use where,
                       expression *terms) {
    terms[0] = terms[1] = terms[2] = s->graph->zero;
    if (given)
        scope_parts(s, d, given, scope_evaluate(s, given->values[0], where), terms);
}

static expression within_field(const scope *s, const definition *d, expression rate) {
    return d->statement->kind == STATE_ZERO_MEAN
               ? without_mean(s->graph, rate, state_part(s->graph, d->first_part))
               : rate;
}

/* A run that was begun before there was a choice keeps the sums that it has. */
static bool force_is_injection(const scope *s) {
    enum { INJECTION, TERMS };
    return settings_choice(s->settings, "statistics.force",
                           settings_are_stored(s->settings) ? TERMS : INJECTION,
                           (const char *const[]){"injection", "terms", NULL}) == INJECTION;
}

static void read_slope(scope *s, const definition *d, use where, equations *eq) {
    graph *g = s->graph;
    expression own[3], force[3];
    read_terms(s, d, d->dt, where, own);
    read_terms(s, d, d->force, where, force);
    for (size_t i = 0, part = d->first_part; i < parts_of(s, d) && i < 3; i++, part++) {
        expression slope = within_field(s, d, add(g, own[i], force[i]));
        if (where == IN_SPLIT) {
            eq->marked_slope[part] = slope;
            continue;
        }
        const bool is_apart = force[i]->depends & ON_FIELDS && force_is_injection(s);
        eq->slope[part] = slope;
        eq->unforced_slope[part] = is_apart ? within_field(s, d, own[i]) : NULL;
        eq->injecting[part] = is_apart ? within_field(s, d, force[i]) : g->zero;
    }
}

static const field_kind FIELD_KINDS[] = {[STATE_REAL] = REAL_FIELD,
                                         [STATE_ZERO_MEAN] = REAL_FIELD,
                                         [STATE_COMPLEX] = COMPLEX_FIELD,
                                         [STATE_VECTOR] = VECTOR_FIELD,
                                         [STATE_SOLENOIDAL] = SOLENOIDAL_FIELD};

static void read_field(scope *s, definition *d, equations *eq) {
    workspace *w = s->graph->workspace;
    const token *name = d->statement->name;
    const size_t first = d->first_part;
    if (!d->dt)
        refuse_at(w, name->at, "the field '%s' has no equation; add dt(%s) = ...", name->text,
                  name->text);
    if (eq->has_exact && (!d->start || d->start->kind == STATE_START))
        refuse_at(w, name->at, "another field has an exact solution, so '%s' needs one too",
                  name->text);
    const statement *written = d->key_start ? d->key_start : d->start,
                    *start = written ? written : d->statement;
    field *f = &eq->fields[eq->field_count++];
    *f = (field){.name = name->text,
                 .kind = FIELD_KINDS[d->statement->kind],
                 .first = first,
                 .parts = parts_of(s, d),
                 .at = name->at,
                 .dt_at = d->dt->name->at,
                 .start_at = start->name->at,
                 .has_zero_mean = d->statement->kind == STATE_ZERO_MEAN,
                 .own_start_line = d->unnamed_start ? d->unnamed_start->name->at.line : 0};
    memcpy(f->entry_names, d->statement->entry_names, sizeof f->entry_names);
    read_slope(s, d, IN_EQUATION, eq);
    if (s->has_explicit)
        read_slope(s, d, IN_SPLIT, eq);
    scope_parts(s, d, start, scope_value(s, d, IN_START), eq->start + first);
    scope_parts(s, d, start,
                written ? scope_evaluate(s, written->values[0], IN_START)
                        : scope_value(s, d, IN_START),
                eq->given_start + first);
    if (eq->has_exact)
        scope_parts(s, d, start, scope_value(s, d, IN_EXACT), eq->exact + first);
    if (d->saturation) {
        f->saturation = scope_number(s, d->saturation, d->saturation->values[0]);
        if (f->saturation < 0)
            refuse_at(w, d->saturation->name->at, "a saturation cannot be negative");
        eq->has_saturations = true;
    }
}

static void read_fields(scope *s, equations *eq) {
    workspace *w = s->graph->workspace;
    definition *end = s->definitions + s->count;
    for (definition *d = s->definitions; d < end; d++) {
        if (is_field(d) && d->first_part + parts_of(s, d) > MOST_PARTS)
            refuse_at(w, d->statement->name->at, "the fields may have at most %d real parts",
                      MOST_PARTS);
        if (d->statement->kind == STATE_HELPER)
            scope_value(s, d, IN_ANY);
    }
    for (definition *d = s->definitions; d < end; d++)
        if (is_field(d))
            read_field(s, d, eq);
    if (eq->field_count == 0)
        refuse_at(w, (text_place){1, 1}, "there is no field; declare one, as in: real u");
}

/* A parameter keeps its key, even where the program has since found a use for the name. */
static bool is_key_of_parameter(const scope *s, const char *key) {
    for (const definition *d = s->definitions; d < s->definitions + s->count; d++)
        if (d->statement->kind == STATE_PARAMETER && xp_text_equal(parameter_key(s, d), key))
            return true;
    return false;
}

/* A run that was begun before there was a choice goes on with the steps that it would have taken.
 */
static bool read_coupling(const scope *s) {
    enum { BLOCKS, DIAGONAL };
    static const char KEY[] = "model.coupling";
    return is_key_of_parameter(s, KEY) ||
           settings_choice(s->settings, KEY, settings_are_stored(s->settings) ? DIAGONAL : BLOCKS,
                           (const char *const[]){"blocks", "diagonal", NULL}) == BLOCKS;
}

static bool read_rewrites(const scope *s) {
    static const char KEY[] = "model.rewrites";
    return is_key_of_parameter(s, KEY) || settings_flag(s->settings, KEY, true);
}

static void read_truncation(scope *s, const model_request *request) {
    enum { CUBE, SPHERE };
    static const char KEY[] = "model.truncation";
    workspace *w = s->graph->workspace;
    spectral_grid *grid = &s->space.grid;
    if (s->space.dimensions < 2 || is_key_of_parameter(s, KEY) ||
        settings_choice(s->settings, KEY, CUBE, (const char *const[]){"cube", "sphere", NULL}) ==
            CUBE)
        return;
    /* The table of a grid that is far too large would take long to fill. */
    const size_t entries = spectral_columns(grid) + 1;
    const double least_state =
        (double)spectral_all_modes(grid) / (double)grid->comm.size * sizeof(double);
    workspace_require(w,
                      model_check_memory(request, "model.points", (double)entries * sizeof(size_t),
                                         least_state, w->error));
    *grid = spectral_grid_sphere(*grid, KEPT(w, size_t, entries));
}

equations *equations_read(workspace *w, const char *text, const model_request *request,
                          const size_t *most_points) {
    const model_syntax file = statements_read(w, text);
    equations *eq = SCRATCH(w, equations, 1);
    const char *start_name = choose_start(w, &file, request->settings, &eq->start_kind);
    eq->graph = graph_create(w);
    scope *s = scope_create(eq->graph, &file, request->settings, start_name);
    space_keys_read(s, &file, request->comm);
    if (most_points && is_box(&s->space)) {
        size_t points[3];
        for (int d = 0; d < 3; d++)
            points[d] = xp_least(s->space.grid.points[d], most_points[file.dimensions]);
        s->space.grid = spectral_grid_resized(s->space.grid, points);
    }
    read_truncation(s, request);
    eq->is_random_by_default = file.default_start && is_random_start(file.default_start->text);
    eq->space = s->space;
    eq->parts = s->parts;
    eq->start_time = s->start_time;
    eq->takes_coupling = read_coupling(s);
    eq->graph->is_literal = !read_rewrites(s);
    key_formulas_read(s, eq->start_kind);
    read_parameters(s, &file);
    find_exact(s, eq);
    read_fields(s, eq);
    measurements_read(s, &file, eq);
    for (const definition *d = s->definitions; d < s->definitions + s->count; d++)
        if (d->statement->kind == STATE_PARAMETER)
            note_if_unused(s, d, eq);
    slips_warn(s, &file, eq);
    return eq;
}
