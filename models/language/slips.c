/* Warnings of lines that are valid, but are unlikely to mean what they seem to. */
#include "models/language/scope.h"

#include "models/graph/forms.h"
#include "models/graph/sampler.h"

#include <math.h>

enum { SAMPLES_ALONG = 16, LINES_ACROSS = 3 };

/* Of a function's size. A bump that has nearly died out at the sides stays below it. */
static const double NOTABLE_JUMP = 1e-3;

static void note_names(const scope *s, const syntax *e, bool *is_named) {
    const definition *d = e && e->kind == SYNTAX_ATOM ? scope_find(s, e->word->text) : NULL;
    if (d)
        is_named[d - s->definitions] = true;
    for (size_t i = 0; e && i < e->count; i++)
        note_names(s, e->operands[i], is_named);
}

static void note_names_in(const scope *s, const statement *given, bool *is_named) {
    for (size_t i = 0; given && i < MOST_OPERANDS; i++)
        note_names(s, given->values[i], is_named);
    note_names(s, given ? given->condition : NULL, is_named);
    for (size_t i = 0; given && i < 3 && given->entry_names[i]; i++)
        is_named[scope_find(s, given->entry_names[i]) - s->definitions] = true;
}

static void warn_of_unused(const scope *s, const model_syntax *file, const equations *eq) {
    workspace *w = s->graph->workspace;
    bool *is_named = SCRATCH(w, bool, s->count);
    for (size_t i = 0; i < file->count; i++)
        note_names_in(s, &file->statements[i], is_named);
    for (size_t i = 0; i < s->count; i++) {
        note_names_in(s, s->definitions[i].force, is_named);
        note_names_in(s, s->definitions[i].key_start, is_named);
    }
    for (size_t i = 0; i < s->count; i++) {
        const statement *given = s->definitions[i].statement;
        const token *name = given->name;
        const bool is_velocity = eq->velocity_field && (is(name, "u") || is(name, "velocity"));
        if (is_named[i] || is_field(&s->definitions[i]) || is_velocity)
            continue;
        if (given->kind == STATE_PARAMETER)
            warn_at(w, name->at, "nothing uses the parameter %s", name->text);
        else
            warn_at(w, name->at, "nothing uses the helper %s; %s", name->text,
                    is_key_of_space(&s->space, name->text)
                        ? "to set the key, begin with 'default'"
                        : "to measure it, begin with 'quantity'");
    }
}

static void warn_of_own_lengths(scope *s) {
    static const char *const NAMES[] = {"Lx", "Ly", "Lz"};
    for (int d = 0; d < s->space.dimensions && d < 3; d++) {
        definition *own = scope_find(s, NAMES[d]);
        expression given = own && !is_field(own) ? scope_value(s, own, IN_ANY).entries[0].re : NULL;
        const double side = s->space.grid.length[d];
        if (given && is_constant(given) && fabs(given->value - side) > 1e-9 * side)
            warn_at(s->graph->workspace, own->statement->name->at,
                    "%s is %g here, but the box keeps its side of %g; set that with 'default "
                    "length', or the key model.length",
                    NAMES[d], given->value, side);
    }
}

static double coordinate_at(expression e, const void *point) {
    return is_coordinate(e) ? ((const double *)point)[direction_of(e)] : M_LN2;
}

static bool jumps_along(const equations *eq, expression given, int direction) {
    const sampler f = sampler_create(eq->graph, given);
    const double *sides = eq->space.grid.length;
    double largest = 0, jump = 0;
    for (int line = 0; line < LINES_ACROSS; line++) {
        const double share = (line + M_LOG10E) / LINES_ACROSS;
        double point[] = {share * sides[0], share * sides[1], share * sides[2]}, first = 0,
               last = 0;
        for (int i = 0; i <= SAMPLES_ALONG; i++) {
            /* Just inside the box, since (x < 1) does jump, but not because of its sides. */
            point[direction] =
                sides[direction] * fmin(fmax(1e-9, (double)i / SAMPLES_ALONG), 1 - 1e-9);
            last = sample(&f, coordinate_at, point);
            first = i == 0 ? last : first;
            largest = fmax(largest, fabs(last));
        }
        jump = fmax(jump, fabs(last - first));
    }
    return jump > NOTABLE_JUMP * largest;
}

/* Whether a given function in e, outside any operator on modes, jumps at the sides of the box. */
static bool holds_jump(const equations *eq, unsigned pass, expression e, int direction) {
    if (!e || e->is_kept || !(e->depends & ON_POSITION) || graph_recall(eq->graph, pass, e))
        return false;
    graph_remember(eq->graph, pass, e, e);
    if (!(e->depends & ON_FIELDS) && is_pointwise(eq->graph, e))
        return jumps_along(eq, e, direction);
    return holds_jump(eq, pass, e->a, direction) || holds_jump(eq, pass, e->b, direction);
}

static void warn_of_jumps(const equations *eq, expression e) {
    graph *g = eq->graph;
    const sampler all = e->depends & ON_POSITION ? sampler_create(g, e) : (sampler){.count = 0};
    for (const sampled_node *n = all.nodes; n && n < all.nodes + all.count; n++)
        for (int d = 0; n->e->op == OP_FILTER && d < eq->space.dimensions; d++)
            if ((n->e->a == wavenumber_along(g, d) || is_place(n->e->a, PLACE_K_SQUARED)) &&
                holds_jump(eq, graph_new_pass(g), n->e->b, d))
                warn_at(g->workspace, n->e->at,
                        "this differentiates a function that is not periodic in %c, and so its "
                        "jump at the side of the box; write out the derivative of a background",
                        'x' + d);
}

/* Whether it is a polynomial in |k| with an odd power. */
static bool has_odd_power(graph *g, expression symbol) {
    const sampler s = sampler_create(g, symbol);
    bool has_modulus = false;
    for (const sampled_node *n = s.nodes; n < s.nodes + s.count; n++) {
        expression e = n->e;
        const bool is_modulus = e->op == OP_SQRT && is_place(e->a, PLACE_K_SQUARED);
        if (e->depends & ON_WAVENUMBER && !is_modulus && !is_place(e, PLACE_K_SQUARED) &&
            e->op != OP_ADD && e->op != OP_MULTIPLY && !(e->op == OP_DIVIDE && is_constant(e->b)))
            return false;
        has_modulus = has_modulus || is_modulus;
    }
    return has_modulus;
}

/* On a line, books write k for kx. */
static void warn_of_odd_dispersion(const equations *eq, const field *f) {
    graph *g = eq->graph;
    const form_finder finder = form_finder_create(g, ON_TIME);
    const form all = form_of(&finder, eq->slope[f->first]);
    for (const term *t = all.terms; t < all.terms + all.count; t++)
        if (t->atom == state_part(g, f->first + 1) && has_odd_power(g, t->symbol))
            warn_at(g->workspace, f->dt_at,
                    "k is |kx|, so i times an odd power of it turns the modes kx and -kx alike; "
                    "write kx, or abs(kx) if that is meant");
}

void slips_warn(scope *s, const model_syntax *file, const equations *eq) {
    warn_of_unused(s, file, eq);
    if (!is_box(&eq->space))
        return;
    warn_of_own_lengths(s);
    for (size_t part = 0; part < eq->parts; part++)
        warn_of_jumps(eq, eq->slope[part]);
    for (size_t i = 0; i < eq->quantity_count; i++)
        warn_of_jumps(eq, eq->quantities[i].value);
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++)
        if (f->kind == COMPLEX_FIELD && eq->space.dimensions == 1)
            warn_of_odd_dispersion(eq, f);
}
