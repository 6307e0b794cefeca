#include "models/evaluator/text_model.h"

#include "expint/base/text.h"
#include "models/graph/calculus.h"
#include "models/graph/printing.h"

#include <stdlib.h>
#include <string.h>

static model_budget budget(const model *m, size_t which, const double *sums) {
    const text_model *text = m->family;
    return balances_budget(&text->balances, which == 0 ? 0 : m->budgets[which] - 1, sums);
}

void text_set_ops(const text_build *b, model_ops ops) {
    ops.review_start = b->text->model_ops.review_start;
    ops.budget = budget;
    b->text->model_ops = ops;
}

bool text_energy_holds(const text_build *b, size_t which) {
    const equations *eq = b->equations;
    const field *f = &eq->fields[which];
    expression rates[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        rates[part] = part >= f->first && part < f->first + f->parts ? other_part(eq->graph, part)
                                                                     : eq->graph->zero;
    return derivative_along(eq->graph, eq->quantities[0].value, rates) != eq->graph->zero;
}

static size_t find_field(const text_build *b, const char *key, const char *name) {
    const equations *eq = b->equations;
    char names[512] = "";
    for (size_t i = 0; i < eq->field_count; i++) {
        if (strcmp(name, eq->fields[i].name) == 0)
            return i;
        xp_text_list(names, sizeof names, eq->fields[i].name);
    }
    settings_refuse(b->request->settings, key, "'%.80s' is not one of the fields %s", name, names);
    return 0;
}

size_t text_read_field(const text_build *b, const char *key) {
    return find_field(b, key,
                      settings_text(b->request->settings, key, b->equations->fields[0].name));
}

void text_read_random_fields(const text_build *b, bool is_random) {
    settings *s = b->request->settings;
    const char *list = settings_text(s, "initial.fields", NULL);
    char copy[2048], *cursor = list ? copy : NULL;
    snprintf(copy, sizeof copy, "%s", list ? list : "");
    for (size_t i = 0; i < b->equations->field_count; i++)
        b->text->fields[i].starts_at_random = is_random && !list;
    for (const char *name; cursor && (name = xp_text_item(&cursor, ','));)
        b->text->fields[find_field(b, "initial.fields", name)].starts_at_random = is_random;
    if (!is_random)
        SETTINGS_UNUSED(s, "initial.kind", "initial.fields");
}

bool text_wants_tangents(const text_build *b) {
    const char *exponents = settings_given(b->request->settings, "lyapunov.exponents");
    return b->text->purpose == TO_RUN && exponents && strcmp(exponents, "0") != 0;
}

static expression along_other(const equations *eq, expression e) {
    expression other[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        other[part] = other_part(eq->graph, part);
    return derivative_along(eq->graph, e, other);
}

const expression *text_tangents(const text_build *b) {
    const equations *eq = b->equations;
    expression *all = SCRATCH(eq->graph->workspace, expression, eq->parts);
    for (size_t part = 0; part < eq->parts; part++)
        all[part] = along_other(eq, b->split->source[part]);
    return all;
}

const expression *text_rates(const text_build *b) {
    const equations *eq = b->equations;
    expression *all = SCRATCH(eq->graph->workspace, expression, eq->quantity_count);
    for (size_t i = 0; i < eq->quantity_count; i++)
        all[i] = eq->quantities[i].is_conserved ? along_other(eq, eq->quantities[i].value)
                                                : eq->graph->zero;
    return all;
}

static bool is_one_complex_field(const equations *eq) {
    return eq->field_count == 1 && eq->fields->kind == COMPLEX_FIELD;
}

static const char *part_name(const equations *eq, const field *f, size_t i) {
    static const char *const OF_COMPLEX[] = {"re", "im"}, *const OF_VECTOR[] = {"x", "y", "z"};
    return f->kind == REAL_FIELD
               ? f->name
               : workspace_text(eq->graph->workspace, "%s_%s", f->name,
                                f->kind == COMPLEX_FIELD ? OF_COMPLEX[i % 2] : OF_VECTOR[i % 3]);
}

const char *const *text_part_names(const text_build *b) {
    const equations *eq = b->equations;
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

/* A model of one field also reads the files of the built-in model that has such a field. */
static void name_parts(const equations *eq, model_grid *grid) {
    static const char *const VELOCITY[] = {"u", "v", "w"};
    grid->is_complex = is_one_complex_field(eq);
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++)
        grid->complex_names[f->first] = f->kind == COMPLEX_FIELD ? f->name : NULL;
    for (size_t part = 0; eq->field_count == 1 && part < eq->parts; part++)
        grid->aliases[part] = grid->is_complex                 ? part_name(eq, eq->fields, part)
                              : eq->fields->kind != REAL_FIELD ? VELOCITY[part % 3]
                              : eq->space.dimensions == 2      ? "vorticity"
                                                               : "u";
}

static void set_linear_part(const text_build *b, model *m) {
    const equations *eq = b->equations;
    graph *g = eq->graph;
    const size_t stride = expint_stride(m->problem.size);
    pair rates[MOST_PARTS];
    size_t count = 0;
    bool is_shared = true, turns = false;
    for (size_t i = 0; i < eq->field_count; i++) {
        text_field *own = &b->text->fields[i];
        for (size_t c = 0; c < own->components; c++, count++) {
            const pair rate = rates[count] = b->split->rate[eq->fields[i].first + c];
            is_shared = is_shared && rate.re == rates[0].re && rate.im == rates[0].im;
            turns = turns || rate.im != g->zero;
            m->field_of[count] = i;
            if (b->text->purpose == TO_PROBE && (c == 0 || own->kind == VECTOR_FIELD))
                own->rates[c] = print_symbol(g, rate.re, rate.im);
        }
    }
    const size_t diagonals = m->problem.diagonals = is_shared ? 1 : count;
    double *re = workspace_keep_doubles(g->workspace, (turns ? 2 : 1) * diagonals * stride),
           *im = re + diagonals * stride;
    for (size_t d = 0; d < diagonals && d < count; d++) {
        tables_fill_one(&b->tables, rates[d].re, re + d * stride);
        tables_fill_one(&b->tables, rates[d].im, im + d * stride);
    }
    m->problem.diagonal = re;
    m->problem.diagonal_imag = turns ? im : NULL;
}

void text_describe(const text_build *b, model *m) {
    const equations *eq = b->equations;
    text_model *text = b->text;
    m->family = text;
    name_parts(eq, &m->grid);
    set_linear_part(b, m);
    text->force_depends = eq->force_depends;
    text->is_polynomial = true;
    for (size_t part = 0; part < eq->parts; part++) {
        m->is_forced = m->is_forced || b->split->force[part] != eq->graph->zero;
        m->follows_time =
            m->follows_time || (b->split->force[part]->depends & ON_TIME && !eq->has_exact);
        text->is_polynomial =
            text->is_polynomial && !(b->split->source[part]->depends & ON_FIELDS_BY_FUNCTION);
    }
    for (size_t i = 0; i < eq->quantity_count; i++)
        if (eq->quantities[i].is_conserved &&
            eq->quantities[i].value->depends & ON_FIELDS_BY_FUNCTION)
            text->is_polynomial = false;
}

const expression *text_noisy_quantities(const text_build *b, size_t *count) {
    const equations *eq = b->equations;
    const balance_set *set = &b->text->balances;
    if (!set->items[0].has_spectrum)
        refuse_at(eq->graph->workspace, eq->quantities[0].at,
                  "this forcing.kind needs a quadratic energy to measure its injection; give this "
                  "another name");
    expression *all = SCRATCH(eq->graph->workspace, expression, eq->quantity_count);
    *count = 0;
    for (size_t i = 0; i < eq->quantity_count; i++)
        if (set->items[i].has_budget)
            all[(*count)++] = eq->quantities[i].value;
    return all;
}

static void work(const model *m, size_t first, size_t end, const double *y, const double *f,
                 double *rates) {
    const noise_ledger *ledger = &((const text_model *)m->family)->ledger;
    const force_design *d = &m->force->design;
    const size_t stride = expint_stride(m->problem.size);
    for (size_t i = first * d->planes; i < end * d->planes; i++) {
        const double push =
            f[(d->first_plane + i % d->planes) * stride + d->entries[i / d->planes]];
        for (size_t c = ledger->firsts[i]; c < ledger->firsts[i + 1]; c++)
            rates[ledger->couplings[c].budget] +=
                ledger->couplings[c].coefficient * push * y[ledger->couplings[c].offset];
    }
}

void text_account_for_force(const text_build *b, model *m, size_t which) {
    const bool is_held = text_energy_holds(b, which);
    m->noise_injection = is_held ? m->noise_injection : 0;
    if (m->force) {
        m->force->design.work = work;
        m->force->design.feeds_first_budget = is_held;
    }
}

void text_release(model *m) {
    text_model *text = m->family;
    if (text)
        arena_release(&text->memory);
    free(text);
    m->family = NULL;
}
