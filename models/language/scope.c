#include "models/language/scope.h"

#include "expint/base/text.h"
#include "models/expressions/numbers.h"
#include "models/graph/calculus.h"
#include "models/graph/forms.h"

#include <string.h>

enum { LONGEST_SHIFT = 8 };

typedef enum { CONSTANT, TIME, INJECTION, POSITION, WAVENUMBER, OF_SPACE } name_kind;
enum { SHELLS, K0, RATIO, LENGTH_X, LENGTH_Y, LENGTH_Z };
enum { ANY_SPACE = -1, SHELLS_ONLY = 0 };

/* Those that are not reserved give way to a name of the file's own. */
static const struct {
    const char *name;
    name_kind kind;
    int index;
    int dimensions; /* that a box needs at least, or one of the two above */
    bool is_reserved;
} NAMES[] = {{"pi", CONSTANT, 0, ANY_SPACE, true},
             {"i", CONSTANT, 0, ANY_SPACE, true},
             {"t", TIME, 0, ANY_SPACE, true},
             {"n", POSITION, PLACE_SHELL, SHELLS_ONLY, true},
             {"k", POSITION, PLACE_SHELL_K, SHELLS_ONLY, true},
             {"shells", OF_SPACE, SHELLS, SHELLS_ONLY, true},
             {"k0", OF_SPACE, K0, SHELLS_ONLY, true},
             {"ratio", OF_SPACE, RATIO, SHELLS_ONLY, true},
             {"injection", INJECTION, 0, SHELLS_ONLY, false},
             {"x", POSITION, PLACE_X, 1, true},
             {"y", POSITION, PLACE_Y, 2, true},
             {"z", POSITION, PLACE_Z, 3, true},
             {"kx", WAVENUMBER, PLACE_KX, 1, false},
             {"ky", WAVENUMBER, PLACE_KY, 2, false},
             {"kz", WAVENUMBER, PLACE_KZ, 3, false},
             {"k", WAVENUMBER, PLACE_K_SQUARED, 1, false},
             {"Lx", OF_SPACE, LENGTH_X, 1, false},
             {"Ly", OF_SPACE, LENGTH_Y, 2, false},
             {"Lz", OF_SPACE, LENGTH_Z, 3, false}};

static bool is_in_space(const scope *s, size_t name) {
    const int wanted = NAMES[name].dimensions, dimensions = s->space.dimensions;
    return wanted == SHELLS_ONLY ? !is_box(&s->space) : wanted <= dimensions;
}

static size_t find_built_in(const scope *s, const char *name) {
    size_t i = 0;
    while (i < XP_COUNT(NAMES) && !(is_in_space(s, i) && strcmp(NAMES[i].name, name) == 0))
        i++;
    return i;
}

definition *scope_find(const scope *s, const char *name) {
    for (size_t i = 0; i < s->count; i++)
        if (strcmp(s->definitions[i].statement->name->text, name) == 0)
            return &s->definitions[i];
    return NULL;
}

static const char *nearer(const char *name, const char *one, const char *other) {
    return xp_text_distance(name, other) < xp_text_distance(name, one) ? other : one;
}

static _Noreturn void refuse_unknown(const scope *s, const token *word, const char *what) {
    const char *name = word->text, *nearest = "pi";
    for (size_t i = 0; i < s->count; i++)
        nearest = nearer(name, nearest, s->definitions[i].statement->name->text);
    for (size_t i = 0; i < XP_COUNT(NAMES); i++)
        nearest = is_in_space(s, i) ? nearer(name, nearest, NAMES[i].name) : nearest;
    if (strcmp(nearest_function(name), name) == 0)
        refuse_at(s->graph->workspace, word->at, "%s is a function; write %s(...)", name, name);
    const bool is_near =
        strcmp(name, nearest) != 0 && (strlen(name) > 2 || xp_text_equal(name, nearest));
    refuse_at(s->graph->workspace, word->at, "there is no %s '%s'%s", what, name,
              is_near ? xp_text_hint(name, nearest).text : "");
}

size_t parts_of(const scope *s, const definition *d) {
    const statement_kind kind = d->statement->kind;
    if (declares_vector(kind))
        return (size_t)s->space.dimensions;
    return kind == STATE_COMPLEX ? 2 : 1;
}

static void declare(scope *s, const statement *given) {
    workspace *w = s->graph->workspace;
    const token *name = given->name;
    const definition *earlier = scope_find(s, name->text);
    const size_t built_in = find_built_in(s, name->text);
    if (earlier)
        refuse_at(w, name->at, "'%s' is already defined on line %d", name->text,
                  earlier->statement->name->at.line);
    if (built_in < XP_COUNT(NAMES) && NAMES[built_in].is_reserved)
        refuse_at(w, name->at, "'%s' already has a meaning%s", name->text,
                  NAMES[built_in].kind == OF_SPACE ? "; set it with 'default'"
                                                   : "; choose another name");
    if ((given->kind == STATE_VECTOR && s->space.dimensions < 1) ||
        (given->kind == STATE_SOLENOIDAL && s->space.dimensions < 2))
        refuse_at(w, name->at, "this kind of field needs space = periodic 2 or 3");
    if (given->kind == STATE_ZERO_MEAN && !is_box(&s->space))
        refuse_at(w, name->at, "this kind of field needs a periodic space");
    int named = 0;
    while (named < 3 && given->entry_names[named])
        named++;
    if (named > 0 && named != s->space.dimensions)
        refuse_at(w, name->at, "a vector needs a name for each of its %d entries, or for none",
                  s->space.dimensions);
    definition *d = &s->definitions[s->count++];
    *d = (definition){.statement = given, .first_part = s->parts};
    s->parts += is_field(d) ? parts_of(s, d) : 0;
}

/* Gives a field its dt, its saturation, or a start if that is the chosen one. */
static void attach(scope *s, const statement *given) {
    definition *d = scope_find(s, given->name->text);
    if (!d)
        refuse_unknown(s, given->name, "field");
    if (!is_field(d))
        refuse_at(s->graph->workspace, given->name->at,
                  "there is no field '%s': line %d makes it a parameter, a helper or an entry of a "
                  "vector",
                  given->name->text, d->statement->name->at.line);
    const statement **own = &d->start;
    const char *what = "start or exact solution";
    if (given->kind == STATE_DT) {
        own = &d->dt;
        what = "dt";
    } else if (given->kind == STATE_SATURATION) {
        own = &d->saturation;
        what = "saturation";
    } else if (!given->start) {
        own = &d->unnamed_start;
    } else if (!s->start_name || !xp_text_equal(given->start, s->start_name)) {
        return;
    }
    if (*own)
        refuse_at(s->graph->workspace, given->name->at, "'%s' already has its %s, on line %d",
                  given->name->text, what, (*own)->name->at.line);
    *own = given;
}

scope *scope_create(graph *g, const model_syntax *file, settings *s, const char *start_name) {
    scope *made = SCRATCH(g->workspace, scope, 1);
    *made = (scope){.graph = g,
                    .settings = s,
                    .space.dimensions = file->dimensions,
                    .start_name = start_name,
                    .start_time = model_read_start_time(s),
                    .definitions = SCRATCH(g->workspace, definition, file->count)};
    const statement *end = file->statements + file->count;
    for (const statement *it = file->statements; it < end; it++)
        if (declares_field(it->kind) || it->kind == STATE_PARAMETER || it->kind == STATE_HELPER)
            declare(made, it);
    for (const statement *it = file->statements; it < end; it++)
        if (it->kind == STATE_DT || it->kind == STATE_SATURATION || gives_start(it->kind))
            attach(made, it);
    for (definition *d = made->definitions; d < made->definitions + made->count; d++)
        d->start = d->start ? d->start : d->unnamed_start;
    return made;
}

static bool vanishes(graph *g, expression e) {
    const form_finder finder = form_finder_create(g, 0);
    return e == g->zero || form_of(&finder, e).count == 0;
}

void scope_parts(scope *s, const definition *d, const statement *given, value v,
                 expression *parts) {
    graph *g = s->graph;
    const statement_kind kind = d ? d->statement->kind : STATE_REAL;
    const bool is_vector = declares_vector(kind);
    if (is_vector && !v.is_vector && v.entries[0].re == g->zero && v.entries[0].im == g->zero)
        v = (value){{v.entries[0], v.entries[0], v.entries[0]}, true, true};
    if (v.is_vector != is_vector)
        refuse_at(g->workspace, given->name->at, "%s is a %s, but this gives it a %s",
                  given->name->text, is_vector ? "vector" : "scalar",
                  is_vector ? "scalar" : "vector");
    for (int i = 0; i < entry_count(s->space.dimensions, &v); i++) {
        parts[i] = v.entries[i].re;
        const bool is_real_here = kind == STATE_COMPLEX || vanishes(g, v.entries[i].im);
        if (kind == STATE_COMPLEX)
            parts[1] = v.entries[0].im;
        else if (!is_real_here &&
                 vanishes(g, without_unproven_parts(g, &s->space, v.entries[i].im)))
            warn_at(g->workspace, given->name->at,
                    "a symbol here may not keep %s real at all times, so the real part is taken",
                    given->name->text);
        else if (!is_real_here)
            refuse_at(g->workspace, given->name->at,
                      "%s is real, but this gives it a complex value; take re(...)%s",
                      given->name->text, d && !is_vector ? ", or declare it complex" : "");
    }
}

static value field_value(scope *s, const definition *d, use where) {
    graph *g = s->graph;
    const statement_kind kind = d->statement->kind;
    const statement *given = d->key_start && where == IN_START ? d->key_start : d->start;
    expression parts[3] = {g->zero, g->zero, g->zero};
    if (where == IN_START || where == IN_EXACT) {
        if (given)
            scope_parts(s, d, given, scope_evaluate(s, given->values[0], where), parts);
        if (kind == STATE_SOLENOIDAL && where == IN_START)
            project(g, s->space.dimensions, parts);
        if (kind == STATE_ZERO_MEAN && where == IN_START)
            parts[0] = without_mean(g, parts[0], NULL);
    } else {
        for (size_t i = 0; i < parts_of(s, d); i++)
            parts[i] = leaf(g, OP_FIELD, OF_STATE, (int)(d->first_part + i), 0);
    }
    if (!declares_vector(kind))
        return scalar_value((pair){parts[0], parts[1]});
    return (value){{real_pair(g, parts[0]), real_pair(g, parts[1]), real_pair(g, parts[2])},
                   true,
                   kind == STATE_SOLENOIDAL && where != IN_EXACT};
}

const char *parameter_key(const scope *s, const definition *parameter) {
    const statement *given = parameter->statement;
    return workspace_text(s->graph->workspace, "%s.%s", given->section, given->name->text);
}

static value parameter_value(scope *s, const definition *d) {
    graph *g = s->graph;
    const statement *given = d->statement;
    const value v = scope_evaluate(s, given->values[0], IN_PARAMETER);
    if (v.is_vector)
        refuse_at(g->workspace, given->name->at, "a parameter is a number, not a vector");
    const char *key = parameter_key(s, d);
    for (const definition *other = s->definitions; other < s->definitions + s->count; other++)
        if (other != d && other->statement->kind == STATE_PARAMETER &&
            xp_text_equal(other->statement->name->text, given->name->text))
            settings_mind_case(s->settings, key);
    double complex number = v.entries[0].re->value + I * v.entries[0].im->value;
    const char *text = settings_given(s->settings, key);
    /* A run.ini that says 1+0i must stay the same when the run is resumed. */
    const bool is_real_text =
        text && read_real(text, &(double){0}, NULL) == EXPINT_OK && !strstr(text, "+0i");
    if (text ? is_real_text : cimag(number) == 0)
        number = settings_real(s->settings, key, creal(number), ANY_NUMBER);
    else
        settings_complexes(s->settings, key, &number, 1, 1);
    expression re = constant(g, creal(number));
    return scalar_value((pair){re, constant(g, cimag(number))});
}

static value value_anew(scope *s, const definition *d, use where) {
    if (is_field(d))
        return field_value(s, d, where);
    if (d->statement->kind == STATE_PARAMETER)
        return parameter_value(s, d);
    if (!d->key_start || where != IN_START)
        return scope_evaluate(s, d->statement->values[0], where);
    /* A named entry whose start is a key counts as a field. The start of a field is evaluated
     * twice, so its calls of random() use up twice their numbers. */
    const int before = s->randoms;
    const value v = scope_evaluate(s, d->key_start->values[0], IN_START);
    s->randoms += s->randoms - before;
    return v;
}

value scope_value(scope *s, definition *d, use where) {
    where = d->statement->kind == STATE_PARAMETER ? IN_PARAMETER : where;
    if (d->states[where] == UNSEEN) {
        d->states[where] = IN_HAND;
        d->values[where] = value_anew(s, d, where);
        d->states[where] = KNOWN;
    }
    return d->values[where];
}

static bool needs_numbers(use where) {
    return where == IN_PARAMETER || where == IN_CUTOFF;
}

static _Noreturn void refuse_use(const scope *s, const token *word, use where) {
    workspace *w = s->graph->workspace;
    if (needs_numbers(where))
        refuse_at(w, word->at,
                  "a parameter or a default cannot depend on '%s', nor can a condition; make it a "
                  "helper, without the keyword",
                  word->text);
    if (where == IN_SYMBOL)
        refuse_at(w, word->at, "the symbol of fourier cannot depend on '%s'", word->text);
    refuse_at(w, word->at, "'%s' has a meaning only in a symbol, as in fourier(k^2, u)",
              word->text);
}

static double fact_of_space(const scope *s, const token *word, int which) {
    if (!s->knows_space)
        refuse_at(s->graph->workspace, word->at, "a default cannot depend on '%s'", word->text);
    const model_space *space = &s->space;
    return (const double[]){[SHELLS] = (double)space->shells,
                            [K0] = space->k0,
                            [RATIO] = space->ratio,
                            [LENGTH_X] = space->grid.length[0],
                            [LENGTH_Y] = space->grid.length[1],
                            [LENGTH_Z] = space->grid.length[2]}[which];
}

static pair built_in_value(const scope *s, const token *word, size_t which, use where) {
    graph *g = s->graph;
    const int index = NAMES[which].index;
    const name_kind kind = NAMES[which].kind;
    if (kind == OF_SPACE)
        return real_pair(g, constant(g, fact_of_space(s, word, index)));
    if (kind == INJECTION && where != IN_CUTOFF && where != IN_ANY)
        refuse_at(g->workspace, word->at, "'injection' has a meaning only in default cutoff");
    if (kind == INJECTION)
        return real_pair(g, injection_variable(g));
    if (needs_numbers(where) || (kind == POSITION && where == IN_SYMBOL) ||
        (kind == WAVENUMBER && where != IN_SYMBOL && where != IN_ANY))
        refuse_use(s, word, where);
    if (kind == TIME)
        return real_pair(g,
                         where == IN_START ? constant(g, s->start_time) : uniform(g, UNIFORM_TIME));
    expression e = at_place(g, (place_kind)index);
    return real_pair(g, index == PLACE_K_SQUARED ? apply(g, OP_SQRT, e, NULL) : e);
}

static value within_shells(const scope *s, value v) {
    graph *g = s->graph;
    expression n = at_place(g, PLACE_SHELL),
               inside = multiply(g, apply(g, OP_AT_MOST, g->zero, n),
                                 apply(g, OP_LESS, n, constant(g, (double)s->space.shells)));
    expression re = apply(g, OP_MASKED, v.entries[0].re, inside);
    return scalar_value((pair){re, apply(g, OP_MASKED, v.entries[0].im, inside)});
}

static void note_use(scope *s, definition *d, use where);

static void note_uses_in(scope *s, const syntax *e, use where) {
    definition *d = e->kind == SYNTAX_ATOM ? scope_find(s, e->word->text) : NULL;
    if (d)
        note_use(s, d, where);
    for (size_t i = 0; i < e->count; i++)
        note_uses_in(s, e->operands[i], where);
}

/* A parameter is worked out once, wherever it stands, so its use is handed on to its own terms. */
static void note_use(scope *s, definition *d, use where) {
    bool *is_used = where == IN_START ? &d->is_in_start : &d->is_in_equations;
    if (*is_used || (where != IN_START && where != IN_EQUATION && where != IN_SYMBOL))
        return;
    *is_used = true;
    if (d->statement->kind == STATE_PARAMETER && !settings_given(s->settings, parameter_key(s, d)))
        note_uses_in(s, d->statement->values[0], where);
}

static value named_value(scope *s, const token *word, use where) {
    definition *d = scope_find(s, word->text);
    const size_t built_in = find_built_in(s, word->text);
    const double complex known = constant_named(word->text);
    if (!d && known != 0)
        return scalar_value(
            (pair){constant(s->graph, creal(known)), constant(s->graph, cimag(known))});
    if (!d && built_in == XP_COUNT(NAMES))
        refuse_unknown(s, word, "field, parameter or helper");
    if (!d)
        return scalar_value(built_in_value(s, word, built_in, where));
    if (where == IN_SYMBOL && built_in < XP_COUNT(NAMES) && NAMES[built_in].kind == WAVENUMBER)
        refuse_at(s->graph->workspace, word->at,
                  "in a symbol, '%s' could be the wavenumber or the name of line %d; rename that",
                  word->text, d->statement->name->at.line);
    if (is_field(d) && (where == IN_SYMBOL || needs_numbers(where)))
        refuse_use(s, word, where);
    if (d->states[d->statement->kind == STATE_PARAMETER ? IN_PARAMETER : where] == IN_HAND)
        refuse_at(s->graph->workspace, word->at, "the definition of '%s' is circular", word->text);
    note_use(s, d, where);
    const value v = scope_value(s, d, where);
    const bool is_formula = is_field(d) && (where == IN_START || where == IN_EXACT);
    return is_formula && !is_box(&s->space) ? within_shells(s, v) : v;
}

static value shifted_value(scope *s, const token *word, value v, value index) {
    graph *g = s->graph;
    if (is_box(&s->space))
        refuse_at(g->workspace, word->at,
                  "[...] is for shells; the entries of a vector are u.x, u.y and u.z");
    const form_finder finder = form_finder_create(g, 0);
    const form offset =
        form_of(&finder, subtract(g, index.entries[0].re, at_place(g, PLACE_SHELL)));
    const double shells = offset.count > 0 ? offset.terms[0].coefficient : 0;
    if (!is_real(g, index.entries[0]) || offset.count > 1 ||
        (offset.count == 1 && offset.terms[0].atom != g->one) || shells != floor(shells) ||
        fabs(shells) > LONGEST_SHIFT)
        refuse_at(g->workspace, word->at,
                  "an index is n plus or minus a whole number up to %d; (n == 3) picks one shell",
                  LONGEST_SHIFT);
    v.entries[0].re = shifted(g, v.entries[0].re, (int)shells);
    v.entries[0].im = shifted(g, v.entries[0].im, (int)shells);
    return v;
}

static value entry_value(const scope *s, const token *word, value v) {
    const int direction = *word->text - 'x';
    if (!v.is_vector)
        refuse_at(s->graph->workspace, word->at, "only a vector has entries");
    if (word->text[1] || direction < 0 || direction >= s->space.dimensions)
        refuse_at(s->graph->workspace, word->at, "the entries of a vector are %.*s here",
                  3 * s->space.dimensions - 2, "x, y, z");
    return scalar_value(v.entries[direction]);
}

/* A hash of the seed and the place, so that it does not depend on the ranks. */
static value random_value(scope *s, const syntax *call, use where) {
    graph *g = s->graph;
    if (call->count > 0 || (where != IN_START && where != IN_ANY))
        refuse_at(
            g->workspace, call->word->at,
            "random() is for a start, and has no argument; for noise, set forcing.kind = white");
    expression e = apply(g, OP_SCRAMBLE, uniform(g, UNIFORM_SEED), constant(g, s->randoms++));
    for (int d = 0; d == 0 || d < s->space.dimensions; d++)
        e = apply(g, OP_SCRAMBLE, e,
                  is_box(&s->space) ? coordinate_along(g, d) : at_place(g, PLACE_SHELL));
    return scalar_value(real_pair(g, e));
}

static value evaluate(scope *s, const syntax *e, use where) {
    graph *g = s->graph;
    const token *word = e->word;
    if (e->kind == SYNTAX_ATOM && word->kind == TOKEN_NAME)
        return named_value(s, word, where);
    if (e->kind == SYNTAX_ATOM) {
        const pair number = real_pair(g, constant(g, word->number));
        return scalar_value(word->is_imaginary ? times_i(g, number) : number);
    }
    if (e->kind == SYNTAX_CHOICE) {
        note_uses_in(s, e->operands[1], where);
        return scope_evaluate(s, e->operands[scope_holds(s, e->operands[1]) ? 0 : 2], where);
    }
    if (e->kind == SYNTAX_CALL && strcmp(word->text, "random") == 0)
        return random_value(s, e, where);
    const bool has_symbol = e->kind == SYNTAX_CALL && xp_text_equal(word->text, "fourier");
    if (e->kind == SYNTAX_CALL && scope_find(s, word->text) &&
        strcmp(nearest_function(word->text), word->text) != 0)
        refuse_at(g->workspace, word->at, "'%s' is no function; a product needs *%s", word->text,
                  is_box(&s->space) ? "" : ", and a shift square brackets");
    if (e->kind == SYNTAX_CALL && xp_text_equal(word->text, "explicit")) {
        if (where == IN_SYMBOL || needs_numbers(where))
            refuse_at(g->workspace, word->at,
                      "explicit goes round a term of an equation, as in explicit(c*lap(u))");
        s->has_explicit = true;
    }
    if (has_symbol && (where == IN_SYMBOL || needs_numbers(where) || !s->knows_space))
        refuse_use(s, word, where);
    value *operands = SCRATCH(g->workspace, value, MOST_OPERANDS);
    for (size_t i = 0; i < e->count; i++)
        operands[i] = scope_evaluate(s, e->operands[i], has_symbol && i == 0 ? IN_SYMBOL : where);
    g->workspace->at = word->at;
    const application a = {g,
                           word,
                           operands,
                           e->count,
                           s->space.dimensions,
                           s->knows_space ? &s->space : NULL,
                           space_filter,
                           where == IN_SPLIT ? explicit_mark(g) : NULL};
    if (e->kind == SYNTAX_SHIFT)
        return shifted_value(s, word, operands[0], operands[1]);
    if (e->kind == SYNTAX_ENTRY)
        return entry_value(s, word, operands[0]);
    return e->kind == SYNTAX_CALL ? apply_function(&a) : apply_operator(&a);
}

value scope_evaluate(scope *s, const syntax *e, use where) {
    graph *g = s->graph;
    if (++s->depth > DEEPEST_EVALUATION)
        refuse_at(g->workspace, e->word->at,
                  "this has over %d operations in a row, helpers included", DEEPEST_EVALUATION);
    g->workspace->at = e->word->at;
    const value v = evaluate(s, e, where);
    expression core = NULL;
    for (const pair *z = v.entries; z < v.entries + entry_count(s->space.dimensions, &v); z++)
        if (where != IN_CUTOFF &&
            (!isfinite(peel(g, z->re, &core)) || !isfinite(peel(g, z->im, &core))))
            refuse_at(g->workspace, e->word->at, "this is not finite with these parameters");
    s->depth--;
    return v;
}

double scope_number(scope *s, const statement *given, const syntax *e) {
    expression number = s->graph->zero;
    scope_parts(s, NULL, given, scope_evaluate(s, e, IN_PARAMETER), &number);
    return number->value;
}

bool scope_holds(scope *s, const syntax *condition) {
    return !condition || scope_number(s, &(statement){.name = condition->word}, condition) != 0;
}
