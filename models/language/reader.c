#include "models/language/reader.h"

#include "expint/base/text.h"
#include "models/graph/calculus.h"
#include "models/language/key_formulas.h"
#include "models/shell/ladder.h"

#include <string.h>

static const char *const SHELL_KEYS[] = {"shells", "k0", "ratio", NULL},
                         *const BOX_KEYS[] = {"points", "length", "padding", NULL},
                         *const OTHER_KEYS[] = {"name", "label", "planning", "precision", NULL};

static bool is_listed(const char *name, const char *const *list) {
    while (*list && !xp_text_equal(name, *list))
        list++;
    return *list != NULL;
}

typedef struct {
    double values[3];
    size_t count;
    const statement *given;
} key_default;

static void read_default(scope *s, const statement *given, key_default *defaults) {
    workspace *w = s->graph->workspace;
    const int dimensions = s->space.dimensions;
    const char *const *keys = dimensions == 0 ? SHELL_KEYS : BOX_KEYS;
    size_t which = 0;
    while (keys[which] && strcmp(keys[which], given->name->text) != 0)
        which++;
    if (!keys[which])
        refuse_at(w, given->name->at, "a default is for %s, %s or %s; others are parameters",
                  keys[0], keys[1], keys[2]);
    key_default *d = &defaults[which];
    if (d->given)
        refuse_at(w, given->name->at, "this default is already given on line %d",
                  d->given->name->at.line);
    if (given->count > 1 && (given->count != (size_t)dimensions || which == 2))
        refuse_at(w, given->name->at, "%s needs one value%s", keys[which],
                  dimensions > 1 && which < 2 ? ", or one for each direction" : "");
    *d = (key_default){.count = given->count, .given = given};
    const double least = which == 0 && dimensions > 0 ? 4
                         : which == 1                 ? 1e-20
                                                      : 1,
                 most = which > 0        ? 1e20
                        : dimensions > 0 ? (double)spectral_most_points(dimensions)
                                         : MAX_SHELLS;
    for (size_t i = 0; i < given->count; i++) {
        expression number = NULL;
        scope_parts(s, NULL, given, scope_evaluate(s, given->values[i], IN_PARAMETER), &number);
        const double x = d->values[i] = number->value;
        if (x < least || x > most || (which == 0 && x != floor(x)))
            refuse_at(w, given->name->at, "%s must be a %snumber from %g to %.10g, but is %g",
                      keys[which], which == 0 ? "whole " : "", least, most, x);
    }
}

static void read_space(scope *s, const model_syntax *file, const model_request *request) {
    model_space *space = &s->space;
    const int dimensions = space->dimensions;
    key_default shells[] = {{{32}, 1, NULL}, {{1}, 1, NULL}, {{2}, 1, NULL}},
                box[] = {
                    {{dimensions == 3 ? 64 : 256}, 1, NULL}, {{2 * M_PI}, 1, NULL}, {{2}, 1, NULL}};
    for (size_t i = 0; i < file->count; i++)
        if (file->statements[i].kind == STATE_DEFAULT)
            read_default(s, &file->statements[i], dimensions == 0 ? shells : box);
    if (dimensions == 0) {
        const shell_ladder ladder = shell_ladder_read(
            s->settings,
            (shell_ladder){(size_t)shells[0].values[0], shells[1].values[0], shells[2].values[0]});
        space->shells = ladder.shells;
        space->k0 = ladder.k0;
        space->ratio = ladder.ratio;
    } else {
        spectral_box wanted = {.point_count = box[0].count, .length_count = box[1].count};
        for (int d = 0; d < 3; d++) {
            wanted.points[d] = (size_t)box[0].values[d];
            wanted.length[d] = box[1].values[d];
        }
        space->grid = spectral_grid_read_box(request, dimensions, false, wanted);
        space->grid.halves_mirror_plane = true;
        space->padding = settings_real(s->settings, "model.padding", box[2].values[0], POSITIVE);
        if (space->padding < 1 || space->padding > 64)
            settings_refuse(s->settings, "model.padding", "must lie between 1 and 64");
    }
    workspace_require(s->graph->workspace,
                      settings_complaint(s->settings, s->graph->workspace->error));
    s->knows_space = true;
}

static void read_field(scope *s, definition *d, equations *eq) {
    workspace *w = s->graph->workspace;
    const token *name = d->statement->name;
    const size_t first = d->first_part;
    if (!d->dt)
        refuse_at(w, name->at, "the field '%s' has no equation; add dt(%s) = ...", name->text,
                  name->text);
    if (eq->has_exact && !d->exact)
        refuse_at(w, name->at, "another field has an exact solution, so '%s' needs one too",
                  name->text);
    const statement *start = d->key_start ? d->key_start
                             : d->exact   ? d->exact
                             : d->start   ? d->start
                                          : d->statement;
    eq->fields[eq->field_count++] = (field){name->text,     (field_kind)d->statement->kind,
                                            first,          parts_of(s, d),
                                            name->at,       d->dt->name->at,
                                            start->name->at};
    scope_parts(s, d, d->dt, scope_evaluate(s, d->dt->values[0], IN_EQUATION), eq->slope + first);
    if (d->force) {
        expression force[3];
        scope_parts(s, d, d->force, scope_evaluate(s, d->force->values[0], IN_EQUATION), force);
        for (size_t i = 0; i < parts_of(s, d); i++) {
            eq->slope[first + i] = add(s->graph, eq->slope[first + i], force[i]);
            eq->force_depends |= force[i]->depends;
        }
    }
    scope_parts(s, d, start, scope_value(s, d, IN_START), eq->start + first);
    scope_parts(s, d, start,
                start == d->statement ? scope_value(s, d, IN_START)
                                      : scope_evaluate(s, start->values[0], IN_START),
                eq->given_start + first);
    if (d->exact)
        scope_parts(s, d, d->exact, scope_value(s, d, IN_EXACT), eq->exact + first);
}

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
        refuse_at(w, name->at, "a model may have at most %zu %s", *count,
                  is_picture ? "pictures" : "quantities");
    quantity *q = &list[is_energy ? 0 : (*count)++];
    *q = (quantity){name->text, NULL, given->kind == STATE_CONSERVED, name->at};
    scope_parts(s, NULL, given, scope_evaluate(s, given->values[0], IN_EQUATION), &q->value);
}

static void read_definitions(scope *s, equations *eq) {
    workspace *w = s->graph->workspace;
    definition *end = s->definitions + s->count;
    for (definition *d = s->definitions; d < end; d++) {
        const token *name = d->statement->name;
        if (is_field(d) && d->first_part + parts_of(s, d) > MOST_PARTS)
            refuse_at(w, name->at, "the fields may have at most %d real parts", MOST_PARTS);
        if (d->statement->kind == STATE_PARAMETER &&
            (is_listed(name->text, OTHER_KEYS) ||
             is_listed(name->text, s->space.dimensions == 0 ? SHELL_KEYS : BOX_KEYS)))
            refuse_at(w, name->at,
                      "model.%s is a key already; choose another name, or write 'default'",
                      name->text);
        eq->has_exact = eq->has_exact || d->exact;
        if (!is_field(d))
            scope_value(s, d, IN_ANY);
    }
    for (definition *d = s->definitions; d < end; d++)
        if (is_field(d))
            read_field(s, d, eq);
    if (eq->field_count == 0)
        refuse_at(w, (text_place){1, 1}, "there is no field; declare one, as in: real u");
}

static const field *first_field_in(const equations *eq, expression e) {
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        expression rates[MOST_PARTS];
        for (size_t part = 0; part < eq->parts; part++)
            rates[part] = part >= f->first && part < f->first + f->parts
                              ? state_part(eq->graph, part)
                              : eq->graph->zero;
        if (derivative_along(eq->graph, e, rates) != eq->graph->zero)
            return f;
    }
    return NULL;
}

/* A real vector of that name that is free of divergence, and linear in the fields. */
static void find_velocity(scope *s, const char *name, equations *eq) {
    for (definition *d = s->definitions; d < s->definitions + s->count; d++) {
        if (eq->velocity_field || strcmp(d->statement->name->text, name) != 0)
            continue;
        const value v = scope_value(s, d, IN_ANY);
        bool serves = v.is_vector && v.is_solenoidal && s->space.dimensions > 1;
        for (int i = 0; serves && i < s->space.dimensions; i++) {
            expression entry = eq->velocity[i] = v.entries[i].re;
            serves = is_real(s->graph, v.entries[i]) && entry->powers == 2 &&
                     !(entry->depends & (ON_POSITION | ON_TIME));
        }
        eq->velocity_field = serves ? first_field_in(eq, eq->velocity[0]) : NULL;
    }
}

equations *equations_read(workspace *w, const char *text, const model_request *request,
                          const size_t *most_points) {
    const model_syntax file = syntax_read(w, text);
    graph *g = graph_create(w);
    scope *s = scope_create(g, &file, request->settings);
    read_space(s, &file, request);
    if (most_points && file.dimensions > 0) {
        size_t points[3];
        for (int d = 0; d < 3; d++)
            points[d] = xp_least(s->space.grid.points[d], most_points[file.dimensions]);
        s->space.grid = spectral_grid_resized(s->space.grid, points);
    }
    equations *eq = SCRATCH(w, equations, 1);
    *eq = (equations){.graph = g, .space = s->space, .parts = s->parts, .quantity_count = 1};
    key_formulas_read(s);
    read_definitions(s, eq);
    find_velocity(s, "velocity", eq);
    find_velocity(s, "u", eq);
    expression squares = g->zero;
    for (size_t part = 0; part < eq->parts; part++)
        squares = add(g, squares, multiply(g, state_part(g, part), state_part(g, part)));
    eq->quantities[0] = (quantity){.name = "energy", .value = scale(g, 0.5, squares)};
    for (size_t i = 0; i < file.count; i++)
        if (file.statements[i].kind >= STATE_QUANTITY && file.statements[i].kind <= STATE_PICTURE)
            read_quantity(s, &file.statements[i], eq);
    return eq;
}
