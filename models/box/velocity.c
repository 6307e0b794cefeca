/* Shows a model's velocity to the statistics of a flow. */
#include "models/box/box_model.h"

static expression fix_wavenumber(graph *g, expression e, const void *k) {
    const double value = *(const double *)k;
    return e->op != OP_PLACE ? NULL
                             : constant(g, e->index == PLACE_K_SQUARED ? value * value : value / 2);
}

/* The terms of a rate that grow with the wavenumber; the others are a drag. */
static expression viscous_part(graph *g, expression rate, double k) {
    expression core = NULL;
    const double factor = peel(g, rate, &core), half = k / 2;
    if (core->op == OP_ADD)
        return scale(g, factor,
                     rebuild(g, core, viscous_part(g, core->a, k), viscous_part(g, core->b, k)));
    return fabs(rewrite(g, rate, fix_wavenumber, &k)->value) >
                   fabs(rewrite(g, rate, fix_wavenumber, &half)->value)
               ? rate
               : g->zero;
}

void box_plan_velocity(text_build *b) {
    box_model *self = (box_model *)b->text;
    const equations *eq = b->equations;
    graph *g = eq->graph;
    const size_t first = self->velocity_component = eq->velocity_field->first;
    const expression gradient[] = {eq->velocity[0], partial(g, 0, eq->velocity[0])};
    if (eq->velocity_field->kind != SOLENOIDAL_FIELD || eq->velocity[0] != state_part(g, first))
        self->velocity =
            plan_evaluator(b, GIVES_MODES, eq->velocity, (size_t)eq->space.dimensions, SELDOM);
    expression rate = b->split->damping_rate[first],
               viscous = viscous_part(g, rate, spectral_greatest_wavenumber(&eq->space.grid));
    self->viscous_table =
        viscous == b->split->rate[first].re ? NO_TABLE : tables_add(&b->tables, viscous);
    self->gradient = plan_evaluator(b, GIVES_VALUES, gradient, XP_COUNT(gradient), SELDOM);
}

static const double *velocity_modes(model *m, double t, const double *y) {
    const box_model *self = (box_model *)m;
    if (!self->velocity)
        return y + 2 * self->velocity_component * self->modes.stride;
    box_run(m, self->velocity, &(evaluation){{t}, y, NULL, self->velocity_modes});
    return self->velocity_modes;
}

void box_observe_numbers(model *m, double t, const double *y, double *values) {
    flow_observe(&((box_model *)m)->flow, velocity_modes(m, t, y), values);
}

void box_sample_flow(model *m, double t, const double *y, double weight, double *sums,
                     double *tallies) {
    (void)tallies;
    const box_model *self = (box_model *)m;
    if (!self->gradient)
        return;
    const double *u = velocity_modes(m, t, y);
    if (flow_samples_grid(&self->flow))
        box_run(m, self->gradient, &(evaluation){{t}, y, NULL, NULL});
    flow_sample(&self->flow, u, weight, sums);
}

void box_declare_flow(text_build *b) {
    box_model *self = (box_model *)b->text;
    const size_t stride = self->modes.stride;
    if (self->velocity)
        self->velocity_modes =
            workspace_keep_doubles(b->workspace, 2 * self->velocity->count * stride);
    model *m = self->flow.model = &b->text->base;
    self->flow.modes = &self->modes;
    self->flow.viscous_rates =
        self->viscous_table == NO_TABLE
            ? m->problem.diagonal + model_rates_of(m, self->velocity_component)
            : b->text->tables + self->viscous_table * stride;
    flow_declare(b->workspace, &self->flow);
}
