#include "models/engine/engine_parts.h"

/* A matrix for each entry, as expint_problem has its blocks. Arrays are made as they are needed. */
typedef struct {
    const text_build *build;
    size_t size;
    double **re, **im;
} matrices;

static matrices new_matrices(const text_build *b, size_t size) {
    return (matrices){b, size, KEPT(b->workspace, double *, size *size),
                      KEPT(b->workspace, double *, size *size)};
}

static double *array_at(const matrices *a, double **arrays, size_t at) {
    if (!arrays[at])
        arrays[at] = workspace_keep_doubles(a->build->workspace,
                                            expint_stride(a->build->text->base.problem.size));
    return arrays[at];
}

static void set_diagonal(const text_build *b, model *m) {
    const equations *eq = b->equations;
    const size_t stride = expint_stride(m->problem.size);
    pair rates[MOST_PARTS];
    size_t count = 0;
    bool is_shared = true, turns = false;
    for (size_t i = 0; i < eq->field_count; i++) {
        for (size_t c = 0; c < b->text->fields[i].components; c++, count++) {
            const pair rate = rates[count] = b->split->rate[eq->fields[i].first + c];
            is_shared = is_shared && rate.re == rates[0].re && rate.im == rates[0].im;
            turns = turns || rate.im != eq->graph->zero;
            m->field_of[count] = i;
        }
    }
    const size_t diagonals = m->problem.diagonals = is_shared ? 1 : count;
    double *re = workspace_keep_doubles(b->workspace, (turns ? 2 : 1) * diagonals * stride),
           *im = re + diagonals * stride;
    for (size_t d = 0; d < diagonals && d < count; d++) {
        tables_fill_one(&b->tables, rates[d].re, re + d * stride);
        tables_fill_one(&b->tables, rates[d].im, im + d * stride);
    }
    m->problem.diagonal = re;
    m->problem.diagonal_imag = turns ? im : NULL;
}

/* v - k (k . v) / k^2, for the vector v whose arrays are a pitch apart from `first`. */
static void project_arrays(const matrices *a, double **arrays, size_t first, size_t pitch) {
    const text_model *text = a->build->text;
    const size_t dimensions = (size_t)text->base.grid.dimensions;
    bool is_zero = true;
    for (size_t d = 0; d < dimensions; d++)
        is_zero = is_zero && !arrays[first + d * pitch];
    double *v[3] = {NULL};
    for (size_t d = 0; !is_zero && d < dimensions; d++)
        v[d] = array_at(a, arrays, first + d * pitch);
    for (size_t i = 0; !is_zero && i < text->base.problem.size; i++) {
        double k[3], along = 0, squared = 0;
        text->space->wavevector(&text->base, i, k);
        for (size_t d = 0; d < dimensions; d++) {
            along += k[d] * v[d][i];
            squared += k[d] * k[d];
        }
        for (size_t d = 0; squared > 0 && d < dimensions; d++)
            v[d][i] -= k[d] * along / squared;
    }
}

/* P C P, for the coupling C and the projection P. The second P leaves the divergence, which is only
 * rounding, to itself. */
static matrices tabulate_coupling(const text_build *b) {
    const equations *eq = b->equations;
    const coupling_matrix *coupling = &b->split->coupling;
    const size_t n = eq->parts;
    const matrices c = new_matrices(b, n);
    for (size_t at = 0; at < n * n; at++) {
        const pair symbol = coupling->symbols[at];
        if (symbol.re != eq->graph->zero)
            tables_fill_one(&b->tables, symbol.re, array_at(&c, c.re, at));
        if (symbol.im != eq->graph->zero)
            tables_fill_one(&b->tables, symbol.im, array_at(&c, c.im, at));
    }
    for (size_t i = 0; i < eq->field_count; i++) {
        const size_t first = eq->fields[i].first;
        for (size_t list = 0; coupling->is_projected[i] && list < 2; list++) {
            for (size_t column = 0; column < n; column++)
                project_arrays(&c, list == 0 ? c.re : c.im, first * n + column, n);
            for (size_t row = 0; row < n; row++)
                project_arrays(&c, list == 0 ? c.re : c.im, row * n + first, 1);
        }
    }
    return c;
}

/* Where the state holds a part of the equations: it is re + i sign im, in the planes of that
 * component. */
typedef struct {
    size_t component;
    double sign;
    bool is_stored; /* and not just known by its conjugate */
} holder;

/* A shell, or the mean of a box, is its own mirror image. So a real field is real there, and the
 * conjugate of a complex one is not stored. */
static holder holder_of(const text_build *b, size_t part, bool is_own_image) {
    const field *f = field_of_part(b->equations, part);
    const size_t first = b->text->fields[f - b->equations->fields].first, own = part - f->first;
    if (!is_own_image)
        return (holder){first + own, 1, true};
    if (f->kind != COMPLEX_FIELD)
        return (holder){first + own, 0, true};
    return (holder){first, own == 0 ? 1 : -1, own == 0};
}

static matrices between_components(const matrices *c) {
    const text_build *b = c->build;
    const matrices blocks = new_matrices(b, b->text->base.problem.components);
    const bool is_own_image = !is_box(&b->equations->space);
    for (size_t at = 0; at < c->size * c->size; at++) {
        const holder row = holder_of(b, at / c->size, is_own_image),
                     column = holder_of(b, at % c->size, is_own_image);
        if (!row.is_stored || !column.is_stored)
            continue;
        blocks.re[row.component * blocks.size + column.component] = c->re[at];
        blocks.im[row.component * blocks.size + column.component] = c->im[at];
    }
    return blocks;
}

/* (x + i y)(re + i sign im) = (x re - sign y im) + i (y re + sign x im) */
static void add_between_planes(const matrices *blocks, holder row, holder column, double x,
                               double y, size_t entry) {
    const double terms[2][2] = {{x, -column.sign * y}, {y, column.sign * x}};
    for (size_t i = 0; row.is_stored && i < (row.sign == 0 ? 1 : 2); i++)
        for (size_t j = 0; j < 2; j++)
            if (terms[i][j] != 0)
                array_at(blocks, blocks->re,
                         (2 * row.component + i) * blocks->size + 2 * column.component +
                             j)[entry] += terms[i][j];
}

static matrices between_planes(const matrices *c) {
    const text_build *b = c->build;
    const model *m = &b->text->base;
    const matrices blocks = new_matrices(b, model_shape(m).planes);
    for (size_t at = 0; at < c->size * c->size; at++) {
        for (size_t i = 0; (c->re[at] || c->im[at]) && i < m->problem.size; i++) {
            const bool is_own_image = !m->grid.is_periodic || is_mean(m, i);
            add_between_planes(&blocks, holder_of(b, at / c->size, is_own_image),
                               holder_of(b, at % c->size, is_own_image),
                               c->re[at] ? c->re[at][i] : 0, c->im[at] ? c->im[at][i] : 0, i);
        }
    }
    return blocks;
}

static void set_blocks(const text_build *b, expint_problem *problem) {
    const matrices coupling = tabulate_coupling(b);
    const bool conjugates = problem->blocks_act_on_planes = b->split->coupling.conjugates;
    const matrices blocks = conjugates ? between_planes(&coupling) : between_components(&coupling);
    problem->block_size = blocks.size;
    problem->blocks = (const double *const *)blocks.re;
    if (problem->is_complex && !conjugates)
        problem->blocks_imag = (const double *const *)blocks.im;
}

static const char *name_of_part(const equations *eq, size_t part) {
    const field *f = field_of_part(eq, part);
    workspace *w = eq->graph->workspace;
    if (f->kind == VECTOR_FIELD || f->kind == SOLENOIDAL_FIELD)
        return workspace_text(w, "%s.%c", f->name, "xyz"[part - f->first]);
    return part == f->first ? f->name : workspace_text(w, "conj(%s)", f->name);
}

static void describe(const text_build *b) {
    const equations *eq = b->equations;
    const coupling_matrix *coupling = &b->split->coupling;
    graph *g = eq->graph;
    text_model *text = b->text;
    const size_t n = eq->parts;
    for (size_t i = 0; i < eq->field_count; i++) {
        const field *f = &eq->fields[i];
        text->fields[i].has_linear_source = source_has_linear_term(eq, b->split, f);
        for (size_t c = 0; c < (f->kind == VECTOR_FIELD ? f->parts : 1); c++)
            text->fields[i].rates[c] = print_symbol(g, b->split->rate[f->first + c]);
    }
    printed_coupling *printed = KEPT(b->workspace, printed_coupling, n * n);
    text->couplings = printed;
    for (size_t at = 0; coupling->symbols && at < n * n; at++) {
        const pair symbol = coupling->symbols[at];
        if ((symbol.re == g->zero && symbol.im == g->zero) || !holder_of(b, at / n, true).is_stored)
            continue;
        printed[text->coupling_count++] = (printed_coupling){
            name_of_part(eq, at / n), name_of_part(eq, at % n), print_symbol(g, symbol),
            coupling->is_projected[field_of_part(eq, at / n) - eq->fields]};
    }
}

void set_linear_part(const text_build *b) {
    model *m = &b->text->base;
    set_diagonal(b, m);
    if (b->split->coupling.symbols)
        set_blocks(b, &m->problem);
    if (b->text->purpose == TO_PROBE)
        describe(b);
}
