#include "expint/operators/plan.h"

static expint_status add_weight(xp_plan *plan, const xp_form *form, bool on_slope,
                                expint_error *error) {
    plan->weights[plan->weight_count++] =
        (xp_plan_weight){plan->terms + plan->term_count, form->count, on_slope};
    for (const xp_term *term = form->terms; term < form->terms + form->count; term++) {
        int index = 0;
        while (index < plan->scale_count &&
               !xp_nearly_equal(plan->scales[index].scale, term->scale))
            index++;
        if (index == XP_MAX_SCALES)
            return XP_REFUSE(error, "the method takes phi functions at more than %d arguments",
                             XP_MAX_SCALES);
        if (index == plan->scale_count)
            plan->scales[plan->scale_count++].scale = term->scale;
        if (term->order > plan->scales[index].order)
            plan->scales[index].order = term->order;
        plan->terms[plan->term_count++] = (xp_plan_term){index, term->order, term->coefficient};
    }
    return EXPINT_OK;
}

/* Takes the slopes for which `forms` or `also` has a weight. */
static expint_status add_row(xp_plan *plan, int index, double node, const xp_form *forms,
                             const xp_form *also, expint_error *error) {
    xp_plan_row *row = &plan->rows[index];
    const xp_form exponential = xp_form_of(1, 0, node);
    row->first = plan->weight_count;
    row->inputs[row->count++] = XP_START;
    XP_TRY(add_weight(plan, &exponential, false, error));
    for (int j = 0; j < index; j++) {
        if (forms[j].count == 0 && also[j].count == 0)
            continue;
        row->inputs[row->count++] = XP_SLOPES + j;
        XP_TRY(add_weight(plan, &forms[j], true, error));
    }
    return EXPINT_OK;
}

static expint_status add_error_row(xp_plan *plan, const xp_form *advancing, const xp_form *other,
                                   expint_error *error) {
    const xp_plan_row *result = &plan->rows[plan->result_row];
    xp_plan_row *row = &plan->rows[plan->error_row];
    row->first = plan->weight_count;
    for (int i = 1; i < result->count; i++) {
        const int j = result->inputs[i] - XP_SLOPES;
        xp_form difference = advancing[j];
        if (!xp_form_add(&difference, -1, &other[j]))
            return XP_REFUSE(error, "b and e differ by more than %d phi terms in column %d",
                             XP_MAX_TERMS, j + 1);
        row->inputs[row->count++] = result->inputs[i];
        XP_TRY(add_weight(plan, &difference, true, error));
    }
    return EXPINT_OK;
}

expint_status xp_plan_init(xp_plan *plan, const expint_method *method, int advancing_row,
                           int other_row, xp_system *system) {
    expint_error *error = &system->error;
    const int stages = method->info.stages;
    const size_t most_weights = (size_t)(stages + 1) * (size_t)(stages + 4) / 2;
    plan->weights = xp_arena_take(&system->arena, most_weights, sizeof *plan->weights);
    plan->terms = xp_arena_take(&system->arena, most_weights * XP_MAX_TERMS, sizeof *plan->terms);
    if (!plan->weights || !plan->terms)
        return XP_OUT_OF_MEMORY(error, "a tableau");
    plan->result_row = stages;
    plan->error_row = stages + 1;
    for (int i = 1; i < stages; i++)
        XP_TRY(add_row(plan, i, method->nodes[i], xp_forms(method, i), xp_forms(method, i), error));
    const xp_form *advancing = xp_forms(method, advancing_row);
    const xp_form *other = other_row >= 0 ? xp_forms(method, other_row) : advancing;
    XP_TRY(add_row(plan, plan->result_row, 1, advancing, other, error));
    XP_TRY(add_error_row(plan, advancing, other, error));
    for (int i = 0; i < plan->scale_count; i++) {
        plan->scales[i].first = plan->function_count;
        plan->function_count += plan->scales[i].order + 1;
    }
    return EXPINT_OK;
}

xp_plan_request xp_plan_whole_step(const xp_plan *plan, double h) {
    return (xp_plan_request){0, plan->weight_count, h, 1};
}

xp_plan_request xp_plan_inside(const xp_plan *plan, double h, double theta) {
    const xp_plan_row *row = &plan->rows[plan->result_row];
    return (xp_plan_request){row->first, row->count, h, theta};
}

bool xp_plan_uses_scale(const xp_plan *plan, const xp_plan_request *request, int scale_index) {
    for (int i = request->first; i < request->first + request->count; i++)
        for (int j = 0; j < plan->weights[i].count; j++)
            if (plan->weights[i].terms[j].scale_index == scale_index)
                return true;
    return false;
}
