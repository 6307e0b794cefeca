#include "models/evaluator/text_kind.h"

#include "models/evaluator/invariants.h"
#include "models/evaluator/names.h"
#include "models/evaluator/outlook.h"
#include "models/evaluator/text_box.h"
#include "models/evaluator/text_shells.h"
#include "models/language/reader.h"
#include "models/language/syntax.h"

#include <stdlib.h>

static expint_status review_start(model *m, const double *y, double duration,
                                  warning_list *warnings, expint_error *error);

static void build(workspace *w, void *context) {
    static const size_t SMALL_GRID[] = {0, 128, 32, 16};
    text_build *b = context;
    text_model *text = b->text;
    const equations *eq = b->equations = equations_read(
        w, text->kind->text, b->request, text->purpose == TO_PROBE_SMALL ? SMALL_GRID : NULL);
    names_check(eq);
    b->tables = (table_set){.graph = eq->graph, .space = &eq->space};
    const bool is_shells = eq->space.dimensions == 0;
    for (; text->field_count < eq->field_count; text->field_count++) {
        const field *f = &eq->fields[text->field_count];
        text->fields[text->field_count] =
            (text_field){.name = f->name,
                         .kind = f->kind,
                         .first = is_shells ? text->field_count : f->first,
                         .components = is_shells ? 1 : f->parts,
                         .start_at = f->start_at};
    }
    text->model_ops.review_start = review_start;
    (is_shells ? text_shells_build : text_box_build)(b);
}

static expint_status create_for(const model_request *request, text_purpose purpose, model **m,
                                expint_error *error) {
    text_model *text = calloc(1, sizeof *text);
    if (!text)
        return XP_OUT_OF_MEMORY(error, "the model");
    text->kind = request->kind;
    text->settings = request->settings;
    text->purpose = purpose;
    text_build b = {.text = text, .request = request, .made = m};
    const expint_status status =
        workspace_run(request->kind->origin, &text->memory, build, &b, error);
    if (*m)
        (*m)->family = text;
    else
        text_release(&(model){.family = text});
    return status;
}

static expint_status create(const model_request *request, model **m, expint_error *error) {
    return create_for(request, TO_RUN, m, error);
}

expint_status text_probe_create(const model_kind *kind, settings *s, text_purpose purpose,
                                model **probe, expint_error *error) {
    const double vectors = 4;
    *probe = NULL;
    return create_for(&(model_request){kind, s, COMM_SELF, vectors, 1, 1}, purpose, probe, error);
}

static expint_status check_finite(const model *m, const double *y, expint_error *error) {
    const text_model *text = m->family;
    const xp_shape shape = model_shape(m);
    for (size_t at = 0; at < shape.length; at++) {
        if (!isfinite(y[at])) {
            const text_field *f =
                &text->fields[m->field_of[at / (shape.length / shape.components)]];
            if (f->start_at.line >= FIRST_KEY_LINE) {
                xp_describe(error, EXPINT_BAD_INPUT,
                            "the expression for %s is not finite everywhere", f->name);
                return settings_blame(text->settings, "initial.kind", error);
            }
            return XP_REFUSE(error, "%s:%d:%d: the start of %s is not finite everywhere",
                             text->kind->origin, f->start_at.line, f->start_at.column, f->name);
        }
    }
    return EXPINT_OK;
}

static expint_status warn_of_claims(model *probe, warning_list *warnings, expint_error *error) {
    const balance_set *set = &((const text_model *)probe->family)->balances;
    double changes[MOST_QUANTITIES];
    bool is_measured = false;
    for (size_t i = 0; i < set->count; i++) {
        if (!set->items[i].is_conserved || !set->items[i].has_spectrum)
            continue;
        if (!is_measured)
            XP_TRY(invariants_measure(probe, changes, error));
        is_measured = true;
        if (!isnan(changes[i]) && !invariant_holds(probe, changes[i]))
            add_warning(
                warnings,
                "the nonlinear terms do not conserve %s, so its flux and budget are wrong; see "
                "'expturb check' on the model, or write quantity for conserved",
                set->items[i].name);
    }
    return EXPINT_OK;
}

static expint_status review_start(model *m, const double *y, double duration,
                                  warning_list *warnings, expint_error *error) {
    const text_model *text = m->family;
    XP_TRY(comm_agree(m->comm, check_finite(m, y, error), error));
    if (text->ops->warn_of_losses)
        text->ops->warn_of_losses(m, m->start_time + duration * M_LOG10E, warnings);
    model *probe = NULL;
    expint_status status =
        text_probe_create(text->kind, text->settings, TO_PROBE_SMALL, &probe, error);
    if (status == EXPINT_OK)
        status = warn_of_claims(probe, warnings, error);
    if ((status = comm_agree(m->comm, status, error)) == EXPINT_OK)
        status = outlook_set_sizes(m, probe, y, duration, error);
    model_free(probe);
    return status;
}

static void find_dimensions(workspace *w, void *context) {
    model_kind *kind = context;
    const int dimensions = syntax_read(w, kind->text).dimensions;
    kind->can_spread = dimensions == 3;
    kind->natural_end = dimensions == 0 ? 0.01 : 1;
}

expint_status text_kind_create(const char *text, const char *origin, const char *name,
                               model_kind **kind, expint_error *error) {
    const size_t sizes[] = {strlen(text) + 1, strlen(origin) + 1, strlen(name) + 1};
    model_kind *made = *kind = malloc(sizeof *made + sizes[0] + sizes[1] + sizes[2]);
    if (!made)
        return XP_OUT_OF_MEMORY(error, "the model");
    char *copies = (char *)(made + 1);
    *made = (model_kind){.name = memcpy(copies + sizes[0] + sizes[1], name, sizes[2]),
                         .summary = "",
                         .create = create,
                         .text = memcpy(copies, text, sizes[0]),
                         .origin = memcpy(copies + sizes[0], origin, sizes[1])};
    arena words = {NULL, NULL, 0, 0};
    const expint_status status = workspace_run(origin, &words, find_dimensions, made, error);
    arena_release(&words);
    return status;
}
