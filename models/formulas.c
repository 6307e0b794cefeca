#include "models/formulas.h"

#include "models/core/force.h"
#include "models/core/grid.h"
#include "models/evaluator/text_kind.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    settings *settings;
    model_kind *kind;
    model *model;
    double *state;
} stand_in;

static void release(void *context) {
    stand_in *s = context;
    if (!s)
        return;
    model_free(s->model);
    free(s->kind);
    settings_free(s->settings);
    xp_release(s->state);
    free(s);
}

static size_t field_count(const model *m) {
    return m->grid.is_complex ? 1 : m->grid.field_count;
}

static const char *field_name(const model *m, size_t i) {
    return m->grid.is_complex ? m->grid.complex_names[0] : m->grid.fields[i];
}

static void put_equations(FILE *out, const model *m, const settings *given) {
    static const char *const PARAMETERS[] = {
        "viscosity", "viscosity_order", "drag", "drag_order", "delta", "m", "d", "g", "q"};
    if (m->grid.is_periodic)
        fprintf(out, "space = periodic %d\n", m->grid.dimensions);
    else
        fputs("space = shells\n", out);
    for (size_t i = 0; i < field_count(m); i++)
        fprintf(out, "%s %s\ndt(%s) = 0\n", m->grid.is_complex ? "complex" : "real",
                field_name(m, i), field_name(m, i));
    for (size_t i = 0; i < XP_COUNT(PARAMETERS); i++) {
        char key[REPORT_NAME];
        snprintf(key, sizeof key, "model.%s", PARAMETERS[i]);
        if (settings_in_use(given, key))
            fprintf(out, "%s = %s\n", PARAMETERS[i], settings_in_use(given, key));
    }
}

static expint_status copy_formulas(const model *m, const settings *from, const char *section,
                                   settings *to, expint_error *error) {
    for (size_t i = 0; i <= field_count(m); i++) {
        char key[REPORT_NAME];
        snprintf(key, sizeof key, "%s.%s", section, i < field_count(m) ? field_name(m, i) : "kind");
        XP_TRY(settings_copy(to, from, key, error));
    }
    return EXPINT_OK;
}

/* Sets *made even if it then fails. */
static expint_status create(const model_request *request, const model *m, bool with_start,
                            stand_in **made, expint_error *error) {
    static const char *const SPACE[] = {"model.points", "model.length", "model.shells",
                                        "model.k0",     "model.ratio",  "time.start"};
    const settings *given = request->settings;
    stand_in *s = *made = calloc(1, sizeof *s);
    char text[2048] = "";
    FILE *out = s && (s->settings = settings_create(settings_origin(given)))
                    ? fmemopen(text, sizeof text, "w")
                    : NULL;
    if (!out)
        return XP_OUT_OF_MEMORY(error, "the expressions");
    put_equations(out, m, given);
    fclose(out);
    for (size_t i = 0; i < XP_COUNT(SPACE); i++)
        if (settings_in_use(given, SPACE[i]))
            XP_TRY(settings_put(s->settings, SPACE[i], settings_in_use(given, SPACE[i]),
                                FROM_COMMAND_LINE, error));
    if (m->wants_force_formulas)
        XP_TRY(copy_formulas(m, given, "forcing", s->settings, error));
    if (with_start)
        XP_TRY(copy_formulas(m, given, "initial", s->settings, error));
    XP_TRY(text_kind_create(text, request->kind->name, request->kind->name, &s->kind, error));
    const double vectors = 4;
    XP_TRY(model_create(
        &(model_request){s->kind, s->settings, m->comm, vectors, request->ranks_on_machine, 1},
        &s->model, error));
    s->state = xp_allocate(2 * model_shape(s->model).length);
    return s->state ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the expressions");
}

static double squares_of(const model *m, const double *y) {
    double sum = 0;
    for (size_t at = 0; at < model_shape(m).length; at++)
        sum += y[at] * y[at];
    comm_sum(m->comm, &sum, 1);
    return sum;
}

static void hand_over(model *from, const double *values, model *to, double *y) {
    from->ops->begin_export(from, values);
    if (!to->ops->import_slab) {
        grid_set_fields(to, from->ops->export_slab(from, 0), y);
        return;
    }
    for (size_t slab = to->grid.first_slab; slab < to->grid.first_slab + to->grid.slabs; slab++)
        to->ops->import_slab(to, slab, from->ops->export_slab(from, slab));
    to->ops->end_import(to, y);
}

static void constrain_start(model *m, double *y, warning_list *warnings) {
    const double before = squares_of(m, y);
    const char *lost = m->ops->constrain(m, y);
    if (squares_of(m, y) < (1 - 1e-6) * before && warnings)
        add_warning(warnings, "the formula of the start loses %.*s", (int)strcspn(lost, ";"), lost);
}

static void evaluate(model *m, void *context, double t, double *f) {
    const stand_in *s = context;
    double *slope = s->state + model_shape(s->model).length;
    s->model->problem.source(t, s->state, slope, s->model);
    hand_over(s->model, slope, m, f);
    if (m->ops->constrain)
        m->ops->constrain(m, f);
}

static expint_status refuse_force(const model_request *request, const char *why,
                                  expint_error *error) {
    xp_describe(error, EXPINT_BAD_INPUT, "%s", why);
    return settings_blame(request->settings, "forcing.kind", error);
}

expint_status formulas_attach(const model_request *request, model *m, expint_error *error) {
    stand_in *s = NULL;
    if (comm_agree(m->comm, create(request, m, false, &s, error), error) != EXPINT_OK || !s) {
        release(s);
        return error->status;
    }
    const unsigned depends = ((const text_model *)s->model->family)->force_depends;
    const xp_shape shape = model_shape(m);
    XP_TRY(comm_agree(m->comm,
                      force_attach(m,
                                   (force_design){.choice.kind = EXPRESSION_FORCE,
                                                  .count = shape.size,
                                                  .planes = shape.planes,
                                                  .weights = m->energy_weights,
                                                  .evaluate = depends & ON_TIME ? evaluate : NULL,
                                                  .release = release,
                                                  .context = s},
                                   error),
                      error));
    if (depends & ON_FIELDS)
        return refuse_force(
            request,
            "the force on a built-in model cannot depend on its fields; write a model file", error);
    evaluate(m, s, m->start_time, m->force->values);
    bool is_finite = true;
    for (size_t at = 0; at < shape.length; at++)
        is_finite = is_finite && isfinite(m->force->values[at]);
    if (!(depends & ON_TIME)) {
        release(s);
        m->force->design.context = NULL;
    }
    return comm_largest(m->comm, !is_finite) > 0
               ? refuse_force(request, "the expression is not finite everywhere", error)
               : EXPINT_OK;
}

expint_status formulas_start(const model_request *request, model *m, random_stream *stream,
                             double *y, double duration, warning_list *warnings,
                             expint_error *error) {
    stand_in *s = NULL;
    expint_status status =
        comm_agree(m->comm, create(request, m, m->wants_start_formulas, &s, error), error);
    if (status == EXPINT_OK && s && s->model) {
        warning_list unheard = {.count = 0};
        s->model->ops->initial(s->model, stream, s->state);
        status = s->model->ops->review_start(s->model, s->state, duration,
                                             warnings ? warnings : &unheard, error);
        m->starts_rough = s->model->starts_rough;
    }
    if (status == EXPINT_OK && s && s->model && m->wants_start_formulas)
        hand_over(s->model, s->state, m, y);
    if (status == EXPINT_OK && m->wants_start_formulas && m->ops->constrain)
        constrain_start(m, y, warnings);
    release(s);
    return status;
}
