#include "models/language/key_formulas.h"

enum { WHOLE_FIELD = -1 };

/* Of the key that gives one entry of a field, or all of it. */
static const char *name_of(workspace *w, const definition *d, int entry) {
    const statement *given = d->statement;
    if (entry == WHOLE_FIELD)
        return given->name->text;
    return given->entry_names[entry] ? given->entry_names[entry]
                                     : workspace_text(w, "%s_%c", given->name->text, 'x' + entry);
}

static int entries_of(const scope *s, const definition *d) {
    return declares_vector(d->statement->kind) ? s->space.dimensions : 0;
}

/* A vector that names its entries has keys only for those. */
static int first_key_of(const definition *d) {
    return d->statement->entry_names[0] ? 0 : WHOLE_FIELD;
}

static const syntax *read_key(const scope *s, const char *section, const char *name) {
    workspace *w = s->graph->workspace;
    const char *key = workspace_text(w, "%s.%s", section, name);
    if (!settings_given(s->settings, key) || model_is_other_key(name))
        return NULL;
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
static const syntax *read_entries(const scope *s, const char *section, const definition *d) {
    workspace *w = s->graph->workspace;
    syntax *call = SCRATCH(w, syntax, 1);
    const syntax *given = NULL;
    for (int i = 0; i < entries_of(s, d); i++) {
        call->operands[i] = read_key(s, section, name_of(w, d, i));
        given = call->operands[i] ? call->operands[i] : given;
    }
    if (!given)
        return NULL;
    for (int i = 0; i < entries_of(s, d); i++) {
        const syntax **entry = &call->operands[call->count++];
        const char *name = d->statement->entry_names[i];
        *entry = *entry ? *entry : atom_at(w, TOKEN_NUMBER, "0", given);
        /* The start of a named entry is its own, so that the others can use it. */
        if (name && strcmp(section, "initial") == 0) {
            scope_find(s, name)->key_start = assignment(w, name, *entry);
            *entry = atom_at(w, TOKEN_NAME, name, *entry);
        }
    }
    call->kind = SYNTAX_CALL;
    call->word = word_at(w, TOKEN_NAME, "vector", given);
    return call;
}

static const statement *read_statement(const scope *s, const char *section, const definition *d) {
    workspace *w = s->graph->workspace;
    const char *name = name_of(w, d, WHOLE_FIELD);
    const syntax *whole = first_key_of(d) == WHOLE_FIELD ? read_key(s, section, name) : NULL,
                 *entries = read_entries(s, section, d);
    if (whole && entries)
        refuse_at(w, entries->word->at, "%s.%s gives the whole vector already", section, name);
    return whole || entries ? assignment(w, name, whole ? whole : entries) : NULL;
}

void key_formulas_read(scope *s) {
    workspace *w = s->graph->workspace;
    const char **names = NULL;
    size_t count = 0;
    definition *end = s->definitions + s->count;
    for (const definition *d = s->definitions; d < end; d++)
        for (int entry = first_key_of(d); is_field(d) && entry < entries_of(s, d); entry++)
            *APPEND(w, names, count) = name_of(w, d, entry);
    *APPEND(w, names, count) = NULL;
    const bool has_forces = model_read_formulas(s->settings, "forcing", names),
               has_starts = model_read_formulas(s->settings, "initial", names);
    for (definition *d = s->definitions; d < end; d++) {
        if (is_field(d) && has_forces)
            d->force = read_statement(s, "forcing", d);
        if (is_field(d) && has_starts)
            d->key_start = read_statement(s, "initial", d);
    }
}
