/* Between the state and the fields on the grid. */
#include "models/box/box_model.h"

#include "models/core/grid.h"

#include <string.h>

static void plan_projection(text_build *b, expression *parts) {
    box_model *self = (box_model *)b->text;
    const equations *eq = b->equations;
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        if (f->kind == SOLENOIDAL_FIELD) {
            project(eq->graph, eq->space.dimensions, parts + f->first);
            self->constraint = "its divergence; if the first axis of its arrays is x, set "
                               "initial.axes = xyz or xy, and else check model.length";
        } else if (f->has_zero_mean) {
            parts[f->first] = without_mean(eq->graph, parts[f->first], NULL);
            self->constraint = workspace_text(
                b->workspace,
                "its mean, which %s cannot have in a periodic box; check that it is that field",
                f->name);
        }
    }
    if (self->constraint)
        self->projection = plan_evaluator(b, GIVES_STATE, parts, eq->parts, IN_PLACE);
}

static quantity default_picture(graph *g, const field *f) {
    expression first = state_part(g, f->first);
    if (f->kind == REAL_FIELD)
        return (quantity){.name = f->name, .value = first};
    const pair both = {first, state_part(g, f->first + 1)};
    if (f->kind == COMPLEX_FIELD)
        return (quantity){.name = workspace_text(g->workspace, "abs_%s", f->name),
                          .value = pair_function(g, OP_ABS, both).re};
    return (quantity){.name = workspace_text(g->workspace, "curl_%s", f->name),
                      .value = subtract(g, partial(g, 0, both.im), partial(g, 1, both.re))};
}

static void plan_pictures(text_build *b) {
    box_model *self = (box_model *)b->text;
    const equations *eq = b->equations;
    const size_t count =
        eq->picture_count > 0 ? eq->picture_count : xp_least(eq->field_count, MOST_PICTURES);
    expression values[MOST_PICTURES];
    self->picture_columns = "x,y";
    for (size_t i = 0; i < count; i++) {
        const quantity picture =
            eq->picture_count > 0 ? eq->pictures[i] : default_picture(eq->graph, &eq->fields[i]);
        values[i] = picture.value;
        self->picture_columns =
            workspace_text(b->workspace, "%s,%s", self->picture_columns, picture.name);
    }
    self->pictures = plan_evaluator(b, GIVES_VALUES, values, count, SELDOM);
}

void box_plan_fields(text_build *b) {
    box_model *self = (box_model *)b->text;
    const equations *eq = b->equations;
    expression parts[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        parts[part] = state_part(eq->graph, part);
    self->export = plan_evaluator(b, GIVES_VALUES, parts, eq->parts, SELDOM);
    self->import = plan_evaluator(b, GIVES_IMPORT, NULL, eq->parts, SELDOM);
    plan_projection(b, parts);
    if (b->text->purpose == TO_RUN && eq->space.dimensions > 1)
        plan_pictures(b);
}

void box_run(model *m, evaluator *e, const evaluation *call) {
    box_evaluate((box_evaluator *)e, call);
    if (e->result == GIVES_VALUES)
        ((box_model *)m)->exporting = (box_evaluator *)e;
}

void box_begin_export(model *m, const double *y) {
    box_run(m, ((box_model *)m)->export, &(evaluation){.y = y});
}

const double *box_export_slab(model *m, size_t slab) {
    const box_model *self = (box_model *)m;
    box_read_slab(self->exporting, slab, self->slab);
    return self->slab;
}

void box_import_slab(model *m, size_t slab, const double *fields) {
    const work_grid *grid = ((box_evaluator *)((box_model *)m)->import)->rounds->grid;
    if (grid->transform)
        transform_write_slab(grid->transform, m->grid.field_count, slab, fields);
    for (size_t i = 0; !grid->transform && i < m->grid.field_count; i++)
        memcpy(grid->values + i * grid->line.room, fields + i * expint_stride(grid->line.points),
               grid->line.points * sizeof *fields);
}

void box_end_import(model *m, double *y) {
    box_run(m, ((box_model *)m)->import, &(evaluation){.out = y});
}

const char *box_constrain(model *m, double *y) {
    const box_model *self = (box_model *)m;
    if (self->projection)
        box_run(m, self->projection, &(evaluation){.y = y, .out = y});
    return self->constraint;
}

/* u_k becomes u_k exp(-i k . shift). */
void box_shift(model *m, const double *cells, double *y) {
    const mode_arrays *modes = &((box_model *)m)->modes;
    for (size_t i = 0; i < modes->grid.count; i++) {
        double angle = 0;
        for (size_t d = 0; d < (size_t)modes->grid.dimensions; d++)
            angle -= mode_array(modes, MODE_KX + d)[i] * cells[d] * m->grid.spacing[d];
        const double complex turn = cexp(I * angle);
        for (size_t c = 0; c < m->problem.components; c++) {
            double *re = y + 2 * c * modes->stride + i;
            const double complex moved = turn * (re[0] + I * re[modes->stride]);
            re[0] = creal(moved);
            re[modes->stride] = cimag(moved);
        }
    }
}

/* In three dimensions, on the plane z = 0. */
void box_report_state(model *m, double t, const double *y, report *r) {
    const box_model *self = (box_model *)m;
    if (!self->pictures)
        return;
    box_run(m, self->pictures, &(evaluation){{t}, y, NULL, NULL});
    if (m->comm.rank == 0)
        grid_report_picture(m, box_export_slab(m, 0),
                            self->text.kind->was_built_in ? "vorticity.csv" : "fields.csv",
                            self->picture_columns, r);
}
