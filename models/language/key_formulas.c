#include "models/language/key_formulas.h"

static bool is_vector(const definition *d) {
    return d->statement->kind >= STATE_VECTOR;
}

/* Part -1 is the whole field. */
static const char *name_of(workspace *w, const definition *d, int part) {
    const char *name = d->statement->name->text;
    return part < 0 ? name : workspace_text(w, "%s_%c", name, 'x' + part);
}

static const syntax *read_key(const scope *s, const char *section, const char *name) {
    workspace *w = s->graph->workspace;
    const char *key = workspace_text(w, "%s.%s", section, name);
    return settings_given(s->settings, key) && !model_is_other_key(name)
               ? syntax_read_key(w, s->settings, key)
               : NULL;
}

static const token *word_at(workspace *w, token_kind kind, const char *text, const syntax *near) {
    token *word = SCRATCH(w, token, 1);
    *word = (token){.kind = kind, .at = {near->word->at.line, 1}, .text = text};
    return word;
}

/* Null if no entry is given; those that are missing are zero. */
static const syntax *read_entries(const scope *s, const char *section, const definition *d) {
    workspace *w = s->graph->workspace;
    syntax *call = SCRATCH(w, syntax, 2), *zero = call + 1;
    const syntax *given = NULL;
    for (; (int)call->count < s->space.dimensions; call->count++) {
        const syntax *entry = read_key(s, section, name_of(w, d, (int)call->count));
        call->operands[call->count] = entry ? entry : zero;
        given = entry ? entry : given;
    }
    if (!given)
        return NULL;
    *zero = (syntax){.kind = SYNTAX_ATOM, .word = word_at(w, TOKEN_NUMBER, "0", given)};
    call->kind = SYNTAX_CALL;
    call->word = word_at(w, TOKEN_NAME, "vector", given);
    return call;
}

static const statement *read_statement(const scope *s, const char *section, const definition *d) {
    workspace *w = s->graph->workspace;
    const char *name = name_of(w, d, -1);
    const syntax *whole = read_key(s, section, name),
                 *entries = is_vector(d) ? read_entries(s, section, d) : NULL;
    if (whole && entries)
        refuse_at(w, entries->word->at, "%s.%s gives the whole vector already", section, name);
    const syntax *given = whole ? whole : entries;
    if (!given)
        return NULL;
    statement *made = SCRATCH(w, statement, 1);
    *made = (statement){STATE_HELPER, word_at(w, TOKEN_NAME, name, given), {given}, 1};
    return made;
}

void key_formulas_read(scope *s) {
    workspace *w = s->graph->workspace;
    const char **names = NULL;
    size_t count = 0;
    definition *end = s->definitions + s->count;
    for (const definition *d = s->definitions; d < end; d++)
        for (int part = -1; is_field(d) && part < (is_vector(d) ? s->space.dimensions : 0); part++)
            *APPEND(w, names, count) = name_of(w, d, part);
    *APPEND(w, names, count) = NULL;
    const bool has_forces = model_read_formulas(s->settings, "forcing", names),
               has_starts = model_read_formulas(s->settings, "initial", names);
    for (definition *d = s->definitions; d < end; d++) {
        d->force = is_field(d) && has_forces ? read_statement(s, "forcing", d) : NULL;
        d->key_start = is_field(d) && has_starts ? read_statement(s, "initial", d) : NULL;
    }
}
