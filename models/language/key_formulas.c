#include "models/language/scope.h"

#include "expint/base/text.h"

/* [forcing] or [initial], while its formulas are read. */
typedef struct {
    const char *name, *chooser;
    bool is_chosen, has_choice; /* its kind is expression; it has some kind */
    char keys[256];
    const char *given[2 * MODEL_MAX_FIELDS];
    size_t given_count;
} formula_section;

bool is_key_of_run(const char *name) {
    return xp_text_is_among(name,
                            "kind band field fields shells injection amplitude correlation_time "
                            "file energy peak slope tail axes datasets resize");
}

/* Of the key that gives one entry of a vector. */
static const char *entry_key(workspace *w, const statement *given, int entry) {
    return given->entry_names[entry] ? given->entry_names[entry]
                                     : workspace_text(w, "%s_%c", given->name->text, 'x' + entry);
}

/* Null unless the key is given and its section is chosen. */
static const syntax *read_key(const scope *s, formula_section *section, const char *name) {
    workspace *w = s->graph->workspace;
    const char *key = workspace_text(w, "%s.%s", section->name, name);
    if (is_key_of_run(name))
        return NULL;
    xp_text_list(section->keys, sizeof section->keys, key);
    if (!(section->is_chosen || settings_given(s->settings, key)) ||
        !settings_text(s->settings, key, NULL))
        return NULL;
    for (size_t i = 0; i < section->given_count; i++)
        if (xp_text_equal(section->given[i], name))
            settings_refuse(s->settings, key, "could mean the field %s or %s; rename one",
                            section->given[i], name);
    if (section->given_count < XP_COUNT(section->given))
        section->given[section->given_count++] = name;
    if (!section->has_choice)
        settings_refuse(s->settings, key, "would go unused; set %s = expression", section->chooser);
    if (!section->is_chosen) {
        SETTINGS_UNUSED(s->settings, section->chooser, key);
        settings_record(s->settings, key, NULL);
        return NULL;
    }
    expint_error place = {0};
    settings_blame(s->settings, key, &place);
    return syntax_read_key(w, settings_in_use(s->settings, key), TEXT_OF_EQUATIONS, place.message);
}

static const token *word_at(workspace *w, token_kind kind, const char *text, const syntax *near) {
    token *word = SCRATCH(w, token, 1);
    *word = (token){.kind = kind, .at = {near->word->at.line, 1}, .text = text};
    return word;
}

static const syntax *atom_at(workspace *w, token_kind kind, const char *text, const syntax *near) {
    syntax *atom = SCRATCH(w, syntax, 1);
    *atom = (syntax){.kind = SYNTAX_ATOM, .word = word_at(w, kind, text, near)};
    return atom;
}

static const statement *assignment(workspace *w, const char *name, const syntax *given) {
    statement *made = SCRATCH(w, statement, 1);
    *made = (statement){.kind = STATE_HELPER,
                        .name = word_at(w, TOKEN_NAME, name, given),
                        .values = {given},
                        .count = 1};
    return made;
}

/* vector(...) of the entries; null if none is given, and else those that are missing are zero. */
static const syntax *read_entries(const scope *s, formula_section *section, const definition *d) {
    workspace *w = s->graph->workspace;
    syntax *call = SCRATCH(w, syntax, 1);
    const syntax *given = NULL;
    for (int i = 0; i < s->space.dimensions; i++) {
        call->operands[i] = read_key(s, section, entry_key(w, d->statement, i));
        given = call->operands[i] ? call->operands[i] : given;
    }
    if (!given)
        return NULL;
    for (int i = 0; i < s->space.dimensions; i++) {
        const syntax **entry = &call->operands[call->count++];
        const char *name = d->statement->entry_names[i];
        *entry = *entry ? *entry : atom_at(w, TOKEN_NUMBER, "0", given);
        /* The start of a named entry is its own, so that the others can use it. */
        if (name && strcmp(section->name, "initial") == 0) {
            scope_find(s, name)->key_start = assignment(w, name, *entry);
            *entry = atom_at(w, TOKEN_NAME, name, *entry);
        }
    }
    call->kind = SYNTAX_CALL;
    call->word = word_at(w, TOKEN_NAME, "vector", given);
    return call;
}

static const statement *read_statement(const scope *s, formula_section *section,
                                       const definition *d) {
    workspace *w = s->graph->workspace;
    const char *name = d->statement->name->text;
    /* A vector that names its entries has keys only for those. */
    const syntax *whole = d->statement->entry_names[0] ? NULL : read_key(s, section, name),
                 *entries =
                     declares_vector(d->statement->kind) ? read_entries(s, section, d) : NULL;
    if (whole && entries)
        refuse_at(w, entries->word->at, "%s.%s gives the whole vector already", section->name,
                  name);
    return whole || entries ? assignment(w, name, whole ? whole : entries) : NULL;
}

static void require_a_formula(const scope *s, const formula_section *section) {
    if (section->is_chosen && section->given_count == 0)
        settings_refuse(s->settings, section->chooser,
                        "is expression, but none of these keys is given: %s", section->keys);
}

void key_formulas_read(scope *s, start_kind start) {
    const char *force = settings_given(s->settings, "forcing.kind");
    formula_section forcing = {.name = "forcing",
                               .chooser = "forcing.kind",
                               .is_chosen = force && xp_text_equal(force, "expression"),
                               .has_choice = force != NULL};
    formula_section initial = {.name = "initial",
                               .chooser = "initial.kind",
                               .is_chosen = start == START_EXPRESSION,
                               .has_choice = start == START_FILE ||
                                             settings_given(s->settings, "initial.kind")};
    for (definition *d = s->definitions; d < s->definitions + s->count; d++) {
        if (is_field(d)) {
            d->force = read_statement(s, &forcing, d);
            d->key_start = read_statement(s, &initial, d);
        }
    }
    require_a_formula(s, &forcing);
    require_a_formula(s, &initial);
}
