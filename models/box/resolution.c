/* What the kept modes miss: of the given functions, and of the state. */
#include "models/box/box_model.h"

/* A smooth function that the grid resolves stays far below this. */
static const double NOTABLE_LOSS = 1e-4;

/* At a function that changes, over the run. */
enum { LOOKS_IN_TIME = 16 };

static expression offset_in(const equations *eq, int direction) {
    const spectral_grid *grid = &eq->space.grid;
    return constant(eq->graph, M_LOG10E / (direction + 1) * grid->length[direction] /
                                   (double)grid->points[direction]);
}

static expression move_off_grid(graph *g, expression e, const void *eq) {
    return is_coordinate(e) ? add(g, e, offset_in(eq, direction_of(e))) : NULL;
}

/* What the kept modes miss of a function. It is taken between the points, since on them a mode
 * beyond the grid looks like a lower one. */
static expression missed_part(const equations *eq, expression given) {
    graph *g = eq->graph;
    if (given->is_kept)
        return g->zero;
    expression phase = g->zero;
    for (int d = 0; d < eq->space.dimensions; d++)
        phase = add(g, phase, multiply(g, offset_in(eq, d), wavenumber_along(g, d)));
    expression even = filter(g, apply(g, OP_COS, phase, NULL), false, given),
               moved = add(g, even, filter(g, apply(g, OP_SIN, phase, NULL), true, given));
    return subtract(g, rewrite(g, given, move_off_grid, eq), moved);
}

typedef struct {
    expression squares[MOST_TRANSFORMS / 2];
    size_t count;
} loss_list;

/* Notes the squares of a field's `given` parts, and of what is `lost` of them. Without a cause, it
 * is the truncation. */
static void add_loss(text_build *b, loss_list *list, const field *f, const expression *given,
                     const expression *lost, const char *subject, const char *cause) {
    box_model *self = (box_model *)b->text;
    graph *g = b->equations->graph;
    expression all = g->zero, missed = g->zero;
    for (size_t i = 0; i < f->parts; i++) {
        all = add(g, all, multiply(g, given[i], given[i]));
        missed = add(g, missed, multiply(g, lost[i], lost[i]));
    }
    if (missed == g->zero || list->count + 2 > XP_COUNT(list->squares))
        return;
    self->loss_subjects[list->count / 2] =
        workspace_text(g->workspace, "the %s %s", subject, f->name);
    self->loss_causes[list->count / 2] = cause;
    self->losses_vary = self->losses_vary || all->depends & ON_TIME;
    list->squares[list->count++] = all;
    list->squares[list->count++] = missed;
}

static void add_truncation(text_build *b, loss_list *list, const field *f, const expression *given,
                           const char *subject) {
    expression lost[3];
    for (size_t i = 0; i < f->parts; i++)
        lost[i] = missed_part(b->equations, given[i]);
    add_loss(b, list, f, given, lost, subject, NULL);
}

/* Whether it grows with k. Other symbols leave little of the modes that are lost. */
static bool is_derivative(expression symbol) {
    if (symbol->op == OP_ADD || symbol->op == OP_MULTIPLY)
        return is_derivative(symbol->a) && is_derivative(symbol->b);
    return symbol->op == OP_SQRT || symbol->op == OP_ABS ? is_derivative(symbol->a) : !symbol->a;
}

typedef struct {
    text_build *build;
    loss_list *list;
    const field *field;
    const char *subject;
    unsigned noted; /* a pass */
} derivative_search;

/* Multiplying out could take for ever where definitions build on each other. */
enum { MOST_TERMS = 256 };

/* Notes the given functions among the terms and coefficients of `factor` times e. */
static void add_coefficients(const derivative_search *search, expression factor, expression e,
                             int *terms) {
    graph *g = search->build->equations->graph;
    const bool is_given = !(e->depends & ON_FIELDS),
               is_mixed = !is_given && e->depends & ON_POSITION;
    if (*terms >= MOST_TERMS)
        return;
    if (is_mixed && e->op == OP_MULTIPLY && !(e->a->depends & ON_FIELDS)) {
        add_coefficients(search, multiply(g, factor, e->a), e->b, terms);
    } else if (is_mixed && e->op == OP_MULTIPLY && !(e->b->depends & ON_FIELDS)) {
        add_coefficients(search, multiply(g, factor, e->b), e->a, terms);
    } else if (is_mixed && (e->op == OP_ADD || e->op == OP_MULTIPLY || e->op == OP_DIVIDE)) {
        add_coefficients(search, factor, e->a, terms);
        add_coefficients(search, factor, e->b, terms);
    } else {
        expression given = is_given ? multiply(g, factor, e) : factor;
        field one_part = *search->field;
        one_part.parts = 1;
        if (given->depends & ON_POSITION && !graph_recall(g, search->noted, given))
            add_truncation(search->build, search->list, &one_part, &given, search->subject);
        graph_remember(g, search->noted, given, e);
        ++*terms;
    }
}

/* A derivative sees only the kept modes of a given function. */
static expression add_differentiated(graph *g, expression e, const void *search) {
    if (e->op == OP_FILTER && is_derivative(e->a) && !e->b->is_kept)
        add_coefficients(search, g->one, e->b, &(int){0});
    return NULL;
}

static void add_derivatives(derivative_search search, const expression *parts) {
    graph *g = search.build->equations->graph;
    const unsigned pass = graph_new_pass(g);
    for (size_t i = 0; i < search.field->parts; i++)
        rewrite_in(g, pass, parts[search.field->first + i], add_differentiated, &search);
}

static void add_projection(text_build *b, loss_list *list, const field *f) {
    const equations *eq = b->equations;
    const expression *given = eq->given_start + f->first;
    expression lost[3];
    for (size_t i = 0; i < f->parts; i++)
        lost[i] = kept(eq->graph,
                       subtract(eq->graph, kept(eq->graph, given[i]), eq->start[f->first + i]));
    add_loss(b, list, f, given, lost, "start of", f->has_zero_mean ? "its mean" : "its divergence");
}

/* Random values are meant to be cut. */
static bool has_smooth_start(const text_build *b, size_t which) {
    const field *f = &b->equations->fields[which];
    bool is_smooth =
        b->equations->start_kind != START_FILE && !b->text->fields[which].starts_at_random;
    for (size_t part = f->first; part < f->first + f->parts; part++)
        is_smooth = is_smooth && !(b->equations->given_start[part]->depends & ON_TIME);
    return is_smooth;
}

void box_plan_losses(text_build *b) {
    const equations *eq = b->equations;
    loss_list list = {.count = 0};
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        const bool is_projected = f->kind == SOLENOIDAL_FIELD || f->has_zero_mean;
        if (has_smooth_start(b, i))
            add_truncation(b, &list, f, eq->given_start + f->first, "start of");
        if (has_smooth_start(b, i) && is_projected && f->start_at.line >= FIRST_KEY_LINE)
            add_projection(b, &list, f);
        add_truncation(b, &list, f, b->split->force + f->first, "force on");
    }
    const unsigned noted = graph_new_pass(eq->graph);
    for (size_t i = 0; i < eq->field_count; i++) {
        derivative_search search = {b, &list, &eq->fields[i],
                                    "function under a derivative in the equation of", noted};
        add_derivatives(search, eq->slope);
        search.subject = "function under a derivative in the start of";
        if (has_smooth_start(b, i))
            add_derivatives(search, eq->given_start);
    }
    if (list.count > 0)
        ((box_model *)b->text)->losses =
            plan_evaluator(b, GIVES_DENSITIES, list.squares, list.count, ROUGHLY);
}

void box_warn_of_losses(model *m, double duration, warning_list *warnings) {
    const box_model *self = (box_model *)m;
    const box_evaluator *losses = (box_evaluator *)self->losses;
    if (!losses)
        return;
    const int looks = self->losses_vary ? LOOKS_IN_TIME : 1;
    double squares[MOST_TRANSFORMS / 2] = {0}, now[MOST_TRANSFORMS / 2];
    for (int look = 0; look < looks; look++) {
        const double t = m->start_time + duration * (look + M_LOG10E) / looks;
        self->text.space->totals(m, self->losses, &(evaluation){{t}, NULL, NULL, now});
        for (size_t i = 0; i < losses->base.count; i++)
            squares[i] += now[i];
    }
    xp_discard(losses->products, losses->product_doubles);
    for (size_t i = 0; i < losses->base.count; i += 2)
        if (squares[i + 1] > NOTABLE_LOSS * squares[i])
            add_warning(warnings, "%s loses %.3g %% of its mean square with %s",
                        self->loss_subjects[i / 2], 100 * fmin(1, squares[i + 1] / squares[i]),
                        self->loss_causes[i / 2] ? self->loss_causes[i / 2]
                                                 : dropped_modes(&m->grid));
}

typedef struct {
    const mode_arrays *modes;
    const text_field *field;
    const double *y;
} field_modes;

enum { TOTAL, AT_EDGE, FROM_ROUNDING };

/* The edge is the last tenth of the ellipsoid that the cuts span, and any corners beyond it. */
static void add_enstrophies(const void *context, size_t begin, size_t end, double *restrict sums) {
    const field_modes *given = context;
    const mode_arrays *modes = given->modes;
    const text_field *f = given->field;
    const double *y = given->y;
    double per_reach[3] = {0, 0, 0};
    for (int d = 0; d < modes->grid.dimensions; d++)
        per_reach[d] = 3 * modes->grid.length[d] / (2 * M_PI * (double)(modes->grid.points[d] - 1));
    for (size_t i = begin; i < end; i++) {
        double radius = 0;
        for (size_t d = 0; d < (size_t)modes->grid.dimensions; d++) {
            const double share = mode_array(modes, MODE_KX + d)[i] * per_reach[d];
            radius += share * share;
        }
        double squares = 0;
        for (size_t plane = 2 * f->first; plane < 2 * (f->first + f->components); plane++)
            squares += y[plane * modes->stride + i] * y[plane * modes->stride + i];
        const double energy = f->weights[i] * squares,
                     enstrophy = mode_array(modes, MODE_K_SQUARED)[i] * energy;
        sums[TOTAL] += enstrophy;
        sums[AT_EDGE] += radius > 0.9 * 0.9 ? enstrophy : 0;
        sums[FROM_ROUNDING] += 1e-24 * energy / (per_reach[0] * per_reach[0]);
    }
}

double box_unresolved(model *m, const double *y) {
    const box_model *self = (box_model *)m;
    double worst = 0;
    for (size_t i = 0; i < self->text.field_count; i++) {
        double sums[MOST_MODE_SUMS];
        spectral_sum(&self->modes.grid, add_enstrophies,
                     &(field_modes){&self->modes, &self->text.fields[i], y}, sums);
        worst = fmax(worst, sums[TOTAL] > sums[FROM_ROUNDING] ? sums[AT_EDGE] / sums[TOTAL] : 0);
    }
    return worst;
}
