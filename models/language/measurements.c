#include "models/language/scope.h"

enum { MOST_GUIDES = 2 };

static void read_quantity(scope *s, const statement *given, equations *eq) {
    workspace *w = s->graph->workspace;
    const bool is_picture = given->kind == STATE_PICTURE;
    quantity *list = is_picture ? eq->pictures : eq->quantities;
    size_t *count = is_picture ? &eq->picture_count : &eq->quantity_count;
    const token *name = given->name;
    for (size_t i = 0; i < *count; i++)
        if (list[i].at.line > 0 && strcmp(list[i].name, name->text) == 0)
            refuse_at(w, name->at, "'%s' is already given on line %d", name->text, list[i].at.line);
    if (is_picture && eq->space.dimensions < 2)
        refuse_at(w, name->at, "a picture needs space = periodic 2 or 3");
    const bool is_energy = !is_picture && strcmp(name->text, "energy") == 0;
    if (!is_energy && *count == (is_picture ? MOST_PICTURES : MOST_QUANTITIES))
        refuse_at(w, name->at, "a model may have at most %zu %s", *count - !is_picture,
                  is_picture ? "pictures" : "quantities beside the energy");
    quantity *q = &list[is_energy ? 0 : (*count)++];
    *q = (quantity){name->text, NULL, given->kind == STATE_CONSERVED, name->at};
    scope_parts(s, NULL, given, scope_evaluate(s, given->values[0], IN_EQUATION), &q->value);
}

/* It is a real vector that is free of divergence, and linear in the fields. */
static void find_velocity(scope *s, definition *d, equations *eq) {
    if (!d || eq->velocity_field)
        return;
    const value v = scope_value(s, d, IN_ANY);
    bool serves = v.is_vector && v.is_solenoidal && s->space.dimensions > 1;
    for (int i = 0; serves && i < s->space.dimensions; i++) {
        expression entry = eq->velocity[i] = v.entries[i].re;
        serves = is_real(s->graph, v.entries[i]) && entry->powers == LINEAR_TERMS &&
                 !(entry->depends & (ON_POSITION | ON_TIME));
    }
    for (const field *f = eq->fields; serves && f < eq->fields + eq->field_count; f++)
        if (!eq->velocity_field && holds_field(eq, eq->velocity[0], f))
            eq->velocity_field = f;
}

/* NAME, NAME_flux and so on; those of the energy go without its name. */
static bool names_column(workspace *w, const token *word, const char *quantity_name,
                         balance_term term) {
    const bool is_energy = strcmp(quantity_name, "energy") == 0;
    if (term == AMOUNT)
        return is(word, quantity_name);
    return is(word, is_energy ? balance_term_name(term)
                              : workspace_text(w, "%s_%s", quantity_name, balance_term_name(term)));
}

/* Whether it is a column of a quantity that its condition leaves out. */
static bool is_left_out(scope *s, const model_syntax *file, const token *word) {
    for (const statement *it = file->statements; it < file->statements + file->count; it++)
        for (balance_term term = 0; gives_quantity(it->kind) && term < BALANCE_TERMS; term++)
            if (names_column(s->graph->workspace, word, it->name->text, term) &&
                !scope_holds(s, it->condition))
                return true;
    return false;
}

static void add_column(workspace *w, equations *eq, spectrum_column column, text_place at) {
    if (!has_spectrum(eq, &eq->quantities[column.quantity]))
        refuse_at(w, at, "only a quadratic quantity has a spectrum");
    for (const spectrum_column *c = eq->columns; c < eq->columns + eq->column_count; c++)
        if (c->quantity == column.quantity && c->term == column.term)
            refuse_at(w, at, "this column is listed twice");
    eq->columns[eq->column_count++] = column;
}

static void read_column(scope *s, const model_syntax *file, const statement *given, equations *eq) {
    workspace *w = s->graph->workspace;
    const size_t before = eq->column_count;
    for (size_t i = 0; i < eq->quantity_count; i++)
        for (balance_term term = 0; term < BALANCE_TERMS; term++)
            if (names_column(w, given->name, eq->quantities[i].name, term))
                add_column(w, eq, (spectrum_column){i, term, false}, given->name->at);
    if (eq->column_count == before && !is_left_out(s, file, given->name))
        refuse_at(w, given->name->at,
                  "'%s' is no column; a quantity NAME has NAME, NAME_flux, NAME_dissipation and "
                  "NAME_injection, and the energy has them without its name",
                  given->name->text);
    if (given->ends_line && eq->column_count > 0)
        eq->columns[eq->column_count - 1].ends_group = true;
}

static void read_cutoff(scope *s, const statement *given, equations *eq) {
    if (eq->cutoff || given->count > 1)
        refuse_at(s->graph->workspace, given->name->at, "a model has only one cutoff");
    scope_parts(s, NULL, given, scope_evaluate(s, given->values[0], IN_CUTOFF), &eq->cutoff);
}

static void read_guides(scope *s, const model_syntax *file) {
    double slopes[MOST_GUIDES];
    size_t count = 0;
    for (const statement *it = file->statements; it < file->statements + file->count; it++) {
        if (it->kind != STATE_GUIDE || !scope_holds(s, it->condition))
            continue;
        if (count == MOST_GUIDES)
            refuse_at(s->graph->workspace, it->name->at, "a model may have at most %d guides",
                      MOST_GUIDES);
        slopes[count++] = scope_number(s, it, it->values[0]);
    }
    settings_reals(s->settings, "output.guides", slopes, count, MOST_GUIDES, ANY_NUMBER);
}

void measurements_read(scope *s, const model_syntax *file, equations *eq) {
    graph *g = s->graph;
    find_velocity(s, scope_find(s, "velocity"), eq);
    find_velocity(s, scope_find(s, "u"), eq);
    expression squares = g->zero;
    for (size_t part = 0; part < eq->parts; part++)
        squares = add(g, squares, multiply(g, state_part(g, part), state_part(g, part)));
    eq->quantities[eq->quantity_count++] =
        (quantity){.name = "energy", .value = scale(g, 0.5, squares)};
    const statement *end = file->statements + file->count;
    for (const statement *it = file->statements; it < end; it++)
        if (gives_quantity(it->kind) && scope_holds(s, it->condition))
            read_quantity(s, it, eq);
    for (const statement *it = file->statements; it < end; it++) {
        if (it->kind == STATE_SPECTRUM)
            read_column(s, file, it, eq);
        else if (gives_cutoff(s, it))
            read_cutoff(s, it, eq);
    }
    read_guides(s, file);
}
